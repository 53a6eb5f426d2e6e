#!/usr/bin/env bash
# workflow/test.sh SUFSTAT: runs the workflow locally on pieces of the shipped genome.
set -euo pipefail
sufstat=$(realpath "${1:?usage: workflow/test.sh SUFSTAT}")
project=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

mkdir "my genomes"
for part in 1 2 3 4; do
  { echo ">part$part"; sed -n "$((part * 150)),+149p" "$project/datasets/lambda.fa"; } >"my genomes/$part.fa"
done
printf 'A\nGATC\nAAAA\nGAATTC\n' >patterns.txt

# Runs the workflow on the first $1 files, checks its answers, and checks that $2 shards were built.
run() {
  local files=("my genomes"/[1-"$1"].fa)
  printf '%s\n' "${files[@]}" >list.txt
  snakemake --snakefile "$project/workflow/Snakefile" --cores 2 --config sequences=list.txt memory=32M \
    patterns=patterns.txt sufstat="$sufstat" build_options="--gap 1:50" count_options="--stats all" \
    >log 2>&1 || { cat log; exit 1; }
  cat "${files[@]}" | "$sufstat" -q count - -f patterns.txt --gap 1:50 --stats all | cmp - results/answers.tsv
  "$sufstat" -q verify results/all.sfs
  [ "$(grep -c 'rule build:' log)" = "$2" ] || { echo "expected $2 builds"; cat log; exit 1; }
}

run 3 3
kept=$(stat -c '%i %y' results/shards/[13]-*.sfs)
rm results/shards/2-*.sfs
run 3 1
run 4 1
[ "$(stat -c '%i %y' results/shards/[13]-*.sfs)" = "$kept" ]
echo "workflow: built, rebuilt a lost shard alone, and added a shard"
