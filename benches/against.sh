#!/usr/bin/env bash
# benches/against.sh COMMIT [FASTA]: this tree's query times as a share of an older commit's, on one
# thread. The programs take turns, the median round counts, and their answers must agree.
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
./timings-new "$fasta" ./timings-old:old.sfs ./timings-new:{old,new,kept}.sfs
