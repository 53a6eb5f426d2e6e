#!/usr/bin/env bash
# python/dist.sh [DIR]: makes the source distribution, and from it a wheel for Python 3.10 and later
# on manylinux2014, in DIR or target/dist. Needs Rust and Python; it installs its tools under target/.
# SUFSTAT_PROFILE names another of Cargo's profiles than release.
set -euo pipefail
dist=$(realpath --canonicalize-missing "${1:-$(dirname "$0")/../target/dist}")
cd "$(dirname "$0")/.."
tools=$PWD/target/dist-tools
python3 -m venv "$tools"
"$tools/bin/pip" install --quiet --disable-pip-version-check 'maturin>=1.9,<2' ziglang auditwheel abi3audit
PATH=$tools/bin:$PATH

rm -f "$dist"/sufstat-*.whl "$dist"/sufstat-*.tar.gz
# Zig links against the old glibc, so no container is needed.
maturin build --profile "${SUFSTAT_PROFILE:-release}" --sdist --zig --compatibility manylinux2014 --out "$dist"
auditwheel show "$dist"/sufstat-*.whl | tr '\n' ' ' | grep --only-matching 'tag: *"manylinux_2_17[a-z0-9_]*"'
abi3audit --strict --summary "$dist"/sufstat-*.whl
