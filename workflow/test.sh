#!/usr/bin/env bash
# workflow/test.sh SUFSTAT: runs the workflow locally on pieces of the shipped genome.
set -euo pipefail
sufstat=$(realpath "${1:?usage: workflow/test.sh SUFSTAT}")
project=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# piece NUMBER: a FASTA file of one stretch of the genome. All are of one size.
piece() {
  echo ">contig"
  sed -n "$(($1 * 100)),+99p" "$project/datasets/lambda.fa"
}
for strain in 1 2 3 4; do
  mkdir -p "my genomes/$strain"
  piece "$strain" >"my genomes/$strain/contigs.fa"
done
printf 'A\nGATC\nAAAA\nGAATTC\n' >patterns.txt
printf 'my genomes/%s/contigs.fa\n' 1 2 3 >list.txt
build_options=(--gap 1:50 --qualify-names)
count_options=(--stats 'count,gapped,last,files')

# run WHAT BUILDS [SETTING...]: checks the answers against one index, and the number of builds.
run() {
  snakemake --snakefile "$project/workflow/Snakefile" --cores 2 --config sequences=list.txt memory=32M threads=1 \
    patterns=patterns.txt sufstat="$sufstat" build_options="${build_options[*]}" \
    count_options="${count_options[*]}" "${@:3}" >log 2>&1 || { cat log; exit 1; }
  "$sufstat" -q build --input-list list.txt "${build_options[@]}" -o one.sfs
  "$sufstat" -q count one.sfs -f patterns.txt "${count_options[@]}" | cmp - results/answers.tsv
  "$sufstat" -q count results/all.sfs -f patterns.txt "${count_options[@]}" | cmp - results/answers.tsv
  [ "$(grep -c 'rule build:' log)" = "$2" ] || { echo "$1: expected $2 builds"; cat log; exit 1; }
  echo "workflow: $1"
}

run "a first run" 3
rm results/shards/2_*.sfs
echo "my genomes/4/contigs.fa" >>list.txt
touch "my genomes/1/contigs.fa"
run "a lost shard and a new file, but not a touched one" 2

piece 5 >other.fa
touch -r "my genomes/3/contigs.fa" other.fa
cp -p other.fa "my genomes/3/contigs.fa"
run "a file replaced by one of the same size and date" 1

rm -r .snakemake
count_options=(--per-file --mismatches 1 --format jsonl)
run "other options for the answers, without Snakemake's records" 0
rm -r .snakemake
count_options=(--stats 'count,gapped,last,files')
sed -i 1d list.txt
run "the first options again, on a shorter list" 0

rm -r .snakemake
build_options=(--gap 2:9 --qualify-names)
count_options=(--at '2/contigs#contig:1-5')
run "other options for the build, two files a shard, and a region" 2 files_per_shard=2

# refused WORDS SETTING: checks that the setting is refused, with those words.
refused() {
  if snakemake --snakefile "$project/workflow/Snakefile" --dry-run --config sequences=list.txt memory=32M \
    sufstat="$sufstat" "$2" >log 2>&1 || ! grep -q "$1" log; then
    echo "$2 was not refused with: $1" && cat log && exit 1
  fi
}
refused "no setting 'count_option'" count_option=--iupac
refused "read as 202401" out=2024_01

printf 'sample,fasta\none,my genomes/1/contigs.fa\n' >samples.csv
printf 'sequences: samples.csv\nmemory: 32M\npatterns: patterns.txt\nbuild_options:\n' >settings.yaml
printf 'count_options: [--per-file, --mismatches, 1, --stats count]\n' >>settings.yaml
snakemake --snakefile "$project/workflow/Snakefile" --cores 2 --configfile settings.yaml \
  --config sufstat="$sufstat" out=2024 threads=1 >log 2>&1 || { cat log; exit 1; }
"$sufstat" -q build --input-list samples.csv -o one.sfs
"$sufstat" -q count one.sfs -f patterns.txt --per-file --mismatches 1 --stats count | cmp - 2024/answers.tsv
echo "workflow: settings in YAML, and a list with commas and a header"
