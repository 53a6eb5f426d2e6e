#!/usr/bin/env bash
# Compares sufstat with other indexes, and writes results.md and plots to target/compare.
#
#   benches/compare.sh            fetch the data and run everything (about half an hour, 16 GB)
#   benches/compare.sh --quick    only the shipped genome, with nothing to fetch
#   benches/compare.sh TEXT...    only these files
#
# sdsl joins in where libsdsl-dev is installed, and the aligners where bowtie, bwa, mummer and GNU time
# are. SUFSTAT_CONTENDERS=a,b runs only those peers, and SUFSTAT_WORK=a,b only the workloads whose names
# hold those words.
set -euo pipefail
texts=()
for word in "$@"; do
  [ "$word" = --quick ] || texts+=("$(realpath "$word")")
done
cd "$(dirname "$0")/.."
out=$PWD/target/compare
data=${SUFSTAT_DATA:-$PWD/datasets/large}
mkdir -p "$out"

if [ "${1:-}" = --quick ]; then
  texts+=("$PWD/datasets/lambda.fa")
elif [ $# = 0 ]; then
  datasets/fetch.sh "$data"
  cargo bench --quiet -p benches --bench genome -- fibonacci 1e6 "$out/fibonacci.fa"
  texts=("$data"/{chrX.fa,ecoli.fa,pfal.fa,proteins.fa,english.txt} "$out/fibonacci.fa")
fi

# The peers get the host's instructions; sufstat is built as `cargo install` would build it, and the
# peers' program does not run it.
native=$(RUSTFLAGS="-C target-cpu=native" CFLAGS=-march=native \
  cargo bench -p benches --bench compare --no-run --target-dir target/native --message-format json \
    --config profile.release.package.sufstat.opt-level=0 |
  sed -n 's/.*"executable":"\([^"]*\/compare-[^"]*\)".*/\1/p')
if ! [ "$out/sdsl" -nt benches/compare/sdsl.cpp ]; then
  c++ -std=c++17 -O3 -march=native -DNDEBUG benches/compare/sdsl.cpp -o "$out/sdsl" \
    -lsdsl -ldivsufsort -ldivsufsort64 2>"$out/sdsl.log" || echo "leaving out sdsl: see $out/sdsl.log" >&2
fi
cargo build --quiet --release
cargo bench --quiet -p benches --bench compare -- run "$out" "$PWD/target/release/sufstat" "$native" "$out/sdsl" "${texts[@]}"

if [ $# = 0 ] || [ "$1" = --quick ]; then
  if type bowtie bwa mummer /usr/bin/time >/dev/null 2>&1; then
    printf '\n## Aligners\n\n' >>"$out/results.md"
    benches/aligners.sh "${texts[0]}" >>"$out/results.md"
  else
    echo "leaving out the aligners: bowtie, bwa, mummer or GNU time is missing" >&2
  fi
fi
echo "results are in $out/results.md" >&2
