#!/usr/bin/env bash
# python/test.sh WHEEL SUFSTAT: installs the wheel into a fresh environment, and tests it from outside
# the checkout against the command line program SUFSTAT. Then it lints the package and checks its types.
set -euo pipefail
wheel=$(realpath "${1:?usage: python/test.sh WHEEL SUFSTAT}")
SUFSTAT=$(realpath "${2:?usage: python/test.sh WHEEL SUFSTAT}")
export SUFSTAT PYTHONDONTWRITEBYTECODE=1
project=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
python3 -m venv environment
PATH=$work/environment/bin:$PATH
export PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_NO_COMPILE=1

pip install --no-index "$wheel"
python -c 'import sufstat; assert sufstat.build({"r": "GATTACA"}).stats("A")["count"] == [3]'

pip install pytest numpy pyarrow pandas polars matplotlib mypy ruff
cp -r "$project/python/tests" tests
PROJECT=$project pytest --quiet tests
python -m mypy.stubtest --mypy-config-file "$project/pyproject.toml" sufstat._native

cd "$project"
ruff check --no-cache .
ruff format --no-cache --check python datasets benches
mypy --strict --cache-dir "$work/mypy" python/sufstat benches/python_speed.py datasets/haplotypes.py
