#!/usr/bin/env bash
# benches/against.sh COMMIT [FASTA]: this tree's query times as a share of an older commit's, on one
# thread. The programs take turns for five rounds, the best time counts, and their answers must agree.
# The columns are this tree on the older index, on its own, and on its own with --keep-text.
set -euo pipefail
cd "$(dirname "$0")/.."
project=$PWD
commit=$(git rev-parse --short "${1:?usage: benches/against.sh COMMIT [FASTA]}")
fasta=$(realpath "${2:-${SUFSTAT_DATA:-datasets/large}/chrX.fa}")
work=$project/target/against
mkdir -p "$work/$commit"
git archive "$commit" | tar -x -C "$work/$commit"

# compile NAME TREE: the tree's command line, and timings.rs over its library.
compile() {
  mkdir -p "$work/$1"
  cat >"$work/$1/Cargo.toml" <<END
[package]
name = "timings-$1"
edition = "2024"
[[bin]]
name = "timings-$1"
path = "$project/benches/timings.rs"
[dependencies]
sufstat = { path = "$2" }
[profile.release]
lto = "thin"
codegen-units = 1
[workspace]
END
  cp "$2/Cargo.lock" "$work/$1"
  cargo build --quiet --release --manifest-path "$work/$1/Cargo.toml" --target-dir "$work/target" \
    -p "timings-$1" -p sufstat
  cp "$work/target/release/sufstat" "$work/sufstat-$1"
  cp "$work/target/release/timings-$1" "$work"
}
compile old "$work/$commit"
compile new "$project"
cd "$work"
./sufstat-old build -q "$fasta" -o old.sfs
./sufstat-new build -q "$fasta" -o new.sfs
./sufstat-new build -q "$fasta" -o kept.sfs --keep-text

for _ in 1 2 3 4 5; do
  for pair in old:old new:old new:new new:kept; do
    RAYON_NUM_THREADS=1 "./timings-${pair%:*}" "${pair#*:}.sfs" "$fasta" | sed "s/^/$pair\t/"
  done
done | awk -F '\t' '
  !($1 in seen) { seen[$1]; pairs[++columns] = $1 }
  !($2 in sum) { sum[$2] = $4; works[++rows] = $2 }
  sum[$2] != $4 { print "the answers differ: " $0; exit 1 }
  !(($1, $2) in best) || $3 < best[$1, $2] { best[$1, $2] = $3 }
  END {
    printf "%-26s%12s", "program:index", "old, ns"
    for (column = 2; column <= columns; column++) printf "%12s", pairs[column]
    for (row = 1; row <= rows; row++) {
      old = best[pairs[1], works[row]]
      printf "\n%-26s%12.1f", works[row], old
      for (column = 2; column <= columns; column++) printf "%12.2f", best[pairs[column], works[row]] / old
    }
    print ""
  }'
