#!/usr/bin/env bash
# .fuzz/run.sh SECONDS [TARGET...]: fuzzes each target, starting from the inputs that the tests keep.
# Needs `cargo install cargo-fuzz`. Findings land in .fuzz/artifacts; once one is fixed, keep it in
# tests/fuzz/inputs as TARGET.accepted.NAME or TARGET.refused.NAME.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:?usage: .fuzz/run.sh SECONDS [TARGET...]}
shift
[ $# -gt 0 ] || set -- index sequences two_bit flat patterns primers bed gff track bigwig vcf matrix part
for target in "$@"; do
  mkdir -p ".fuzz/corpus/$target"
  cp tests/fuzz/inputs/"$target".* ".fuzz/corpus/$target"
  [ "$target" != index ] || cp tests/golden/*/*.sfs .fuzz/corpus/index
  # The readers are safe Rust, so overflow checks find more than a sanitizer would.
  FUZZ_TARGET=$target cargo fuzz run --fuzz-dir .fuzz --sanitizer none --debug-assertions any ".fuzz/corpus/$target" -- \
    -max_total_time="$seconds" -timeout=10 -rss_limit_mb=1024 -print_final_stats=1
done
