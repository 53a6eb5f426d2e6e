#!/usr/bin/env bash
# benches/figures.sh SECTION...: measures the figures of the docs that compare.sh does not.
#
#   caps       chrX and contigs with and without a cap
#   letters    the time a letter of each file in SUFSTAT_TEXTS beside chrX's, with no cap and the least
#   floors     the least cap for each kind of text, and the peak under it
#   periodic   chrX as bytes, and runs of one letter
#   queries    opening an index; regions of 100 b and 100 kb
#   shards     contigs in 8 shards through the workflow; queries on 1, 8 and 64
#   collection contigs as one file and as 2,000; records against covered
#   assays     pairs of primers beside locating and seqkit; counts on 10,000 circles
#   runs       statistics in synthetic runs with weights, and in synthetic weighted sequences
#   scale      synthetic genomes of 300 Mbp and 3.1 Gbp (a quarter of an hour, and 15 GB of disk)
#   wide       one of 4.4 Gbp, whose positions need more than 32 bits (as long again, and 20 GB)
#   weighted   the matrix that SUFSTAT_MATRIX names, at z from 8 to 256
#
# Needs GNU time. Every line gives seconds of wall clock and peak resident MiB.
set -euo pipefail
cd "$(dirname "$0")/.."
source benches/common.sh
project=$PWD
data=${SUFSTAT_DATA:-$project/datasets/large}
datasets/fetch.sh "$data"
cargo build --quiet --release
work=$(mktemp -d "$project/target/figures.XXXX")
trap 'rm -rf "$work"' EXIT
# Copies, so that a rebuild during a long run changes nothing.
cp target/release/sufstat "$work"
cp "$(cargo bench --quiet -p benches --bench genome --no-run --message-format json |
  sed -n 's/.*"executable":"\([^"]*\/genome-[^"]*\)".*/\1/p')" "$work/genome"
cd "$work"
PATH=$work:$PATH

timed() {
  measure "${@:2}" >out.txt
  awk -v what="$1" '{ printf "%-44s %8.2f s %8.1f MiB\n", what, $1, $2 / 1024 }' time.txt
}

build() {
  timed "$1" sufstat build "${@:2}" -o x.sfs
  sufstat info x.sfs | awk '/^(letters|frequent|bytes|bits_per_letter) / { printf "  %s %s", $1, $2 } END { print "" }'
}

caps() {
  for pair in chrX:68M contigs:100M; do
    build "${pair%:*}" "$data/${pair%:*}.fa"
    mv x.sfs free.sfs
    build "${pair%:*} under ${pair#*:}" "$data/${pair%:*}.fa" --max-memory "${pair#*:}"
    cmp x.sfs free.sfs
  done
}

# Prints the nanoseconds that a build takes for each letter.
pace() {
  timed build sufstat build "$@" -o x.sfs >/dev/null
  sufstat info x.sfs | awk -v seconds="$(cut -d ' ' -f 1 time.txt)" '/^letters / { print seconds * 1e9 / $2 }'
}

median() {
  sort -g | awk '{ values[NR] = $1 } END { printf "%.2f", values[int((NR + 1) / 2)] }'
}

# Each build follows one of chrX, since the machine's speed drifts.
letters() {
  for file in ${SUFSTAT_TEXTS:?name some files, with their whole paths}; do
    for cap in "" "$(least_cap sufstat build "$file")"; do
      ratio=$(for _ in $(seq "${SUFSTAT_ROUNDS:-3}"); do
        echo "$(pace "$data/chrX.fa") $(pace "$file" ${cap:+--max-memory "$cap"})" | awk '{ print $2 / $1 }'
      done | median)
      bits=$(sufstat info x.sfs | awk '/^bits_per_letter / { print $2 }')
      awk -v what="$(basename "$file") ${cap:+under $cap}" -v ratio="$ratio" -v bits="$bits" \
        '{ printf "%-36s %s of chrX a letter, %s bits; last %.1f s, %.0f MiB\n", what, ratio, bits, $1, $2 / 1024 }' time.txt
    done
  done
}

run_of_a() {
  { echo '>a'; head -c "$1" /dev/zero | tr '\0' A; } >a.fa
}

floors() {
  run_of_a 20000000
  cat "$data/ecoli.fa"{,,,,,,,} >copies.fa
  grep -v '>' "$data/chr2R.fa" | awk '{ print ">" NR; print substr($0, 1, 10); print ">" NR "b"; print substr($0, 11, 15)
    print ">" NR "c"; print substr($0, 26) }' >reads.fa
  head -c 30000000 /dev/urandom >random.bin
  for file in "$data"/{chrX.fa,proteins.fa,english.txt} random.bin copies.fa reads.fa a.fa; do
    cap=$(least_cap sufstat build "$file")
    build "$(basename "$file") under $cap" "$file" --max-memory "$cap"
  done
}

periodic() {
  build "chrX as dna" "$data/chrX.fa"
  build "chrX as bytes" "$data/chrX.fa" --alphabet bytes
  for letters in 2000000 20000000; do
    run_of_a "$letters"
    build "$letters letters A" a.fa
  done
}

queries() {
  build "chrX without the LCP array" "$data/chrX.fa" --no-lcp
  timed "1,000 times: open chrX, answer one pattern" bash -c 'for _ in {1..1000}; do sufstat count x.sfs ATATATAT; done'
  timed "locate A in chrX" sufstat locate x.sfs A
  build ecoli "$data/ecoli.fa"
  name=$(sed -n '1s/^>\([^ ]*\).*/\1/p' "$data/ecoli.fa")
  for length in 100 100000; do
    awk -v name="$name" -v size="$length" 'BEGIN { srand(1)
      for (i = 0; i < 50000; i++) { start = int(rand() * 4800000); print name, start, start + size } }' >loci.bed
    timed "50,000 regions of $length" sufstat count x.sfs --at-file loci.bed --threads 1
  done
}

shards() {
  awk '!/>/ && length($0) >= 32 && NR % 9 == 0 { print substr($0, 1, 8 + NR % 25) }' "$data/contigs.fa" | grep -v N >patterns.txt
  echo "$(wc -l <patterns.txt) patterns of 8 to 32 letters"
  records=$(grep -c '>' "$data/contigs.fa")
  for count in 1 8 64; do
    mkdir "$count"
    awk -v count="$count" -v records="$records" '/>/ { file = sprintf("%d/%02d.fa", count, seen++ * count / records) }
      { print >file }' "$data/contigs.fa"
    printf '%s\n' "$count"/*.fa >list.txt
    timed "workflow, $count shard(s)" snakemake --snakefile "$project/workflow/Snakefile" --cores 2 \
      --config sequences=list.txt memory=140M patterns=patterns.txt count_options="--stats all" out="$count"
    cmp "$count/answers.tsv" 1/answers.tsv
    for stats in count all; do
      timed "  --stats $stats on two threads" sufstat count "$count/all.sfs" -f patterns.txt --stats "$stats"
    done
  done
}

collection() {
  mkdir many
  awk -v records="$(grep -c '>' "$data/contigs.fa")" '/>/ { next_file = sprintf("many/%04d.fa", seen++ * 2000 / records)
    if (next_file != file) close(file); file = next_file } { print >file }' "$data/contigs.fa"
  printf '%s\n' many/*.fa >list.txt
  build "contigs in 2,000 files" --input-list list.txt
  build "contigs in one" "$data/contigs.fa"
  awk 'BEGIN { for (i = 0; i < 6e6; i++) printf "%s%s", substr("ACGT", 1 + 4 * rand(), 1), i % 6 == 5 ? "\n" : "" }' >patterns.txt
  ask covered records
}

# ask STAT...: times each statistic of patterns.txt on x.sfs.
ask() {
  for stat in "$@"; do
    timed "  $stat of $(wc -l <patterns.txt) patterns" sufstat count x.sfs -f patterns.txt --stats "$stat" --threads 1
  done
}

# pairs FASTA COUNT: writes pairs.tsv, with primers of 20 letters around stretches of 200, and primers.txt.
pairs() {
  seqkit sliding --window 200 --step 997 "$1" | seqkit seq --seq --upper-case --line-width 0 | grep -v N >stretches.txt
  shuf --head-count "$2" --random-source "$data/chrX.fa" stretches.txt >chosen.txt
  cut -c 1-20 chosen.txt >forward.txt
  cut -c 181-200 chosen.txt | rev | tr ACGT TGCA >reverse.txt
  seq "$2" | paste - forward.txt reverse.txt >pairs.tsv
  cat forward.txt reverse.txt >primers.txt
}

# beside_seqkit FASTA...: 100 pairs from the first file, in all of them.
beside_seqkit() {
  pairs "$1" 100
  build "build $(basename "$1") and $(($# - 1)) more" "$@"
  timed "  100 pairs" sufstat locate x.sfs -f pairs.tsv --amplicons 70:300
  timed "  the same by seqkit" seqkit amplicon --primer-file pairs.tsv --bed --threads 2 "$@"
  timed "  100 pairs with two mismatches" sufstat locate x.sfs -f pairs.tsv --amplicons 70:300 --mismatches 2
}

# Needs seqkit. SUFSTAT_STRAINS may name a folder of FASTA files.
assays() {
  [ -z "${SUFSTAT_STRAINS:-}" ] || beside_seqkit "$SUFSTAT_STRAINS"/*.fa
  beside_seqkit "$data/chrX.fa"
  pairs "$data/chrX.fa" 3000
  timed "  locate the primers of 3,000 pairs" sufstat locate x.sfs -f primers.txt --mismatches 2 --both-strands
  timed "  count their products" sufstat count x.sfs -f pairs.tsv --mismatches 2 --amplicons 70:300
  for records in 1000 10000; do
    seqkit head --number "$records" "$data/contigs.fa" >circles.fa
    build "$records contigs" circles.fa
    seqkit sliding --window 20 --step $((records / 200)) circles.fa | seqkit seq --seq | grep -v N >patterns.txt
    for flag in "" --circular; do
      timed "  count $(wc -l <patterns.txt) patterns $flag" sufstat count x.sfs -f patterns.txt --stats count ${flag:+"$flag"}
    done
  done
}

# repeats UNIT SHORTEST LONGEST: writes patterns.txt, which are repeats of UNIT.
repeats() {
  awk -v unit="$1" -v least="$2" -v most="$3" 'BEGIN { while (length(run) < most) run = run unit
    for (i = 0; i < 500000; i++) print substr(run, 1, least + i % (most - least + 1)) }' >patterns.txt
}

# Turns a FASTA file over A and C into a matrix that is nearly sure of each letter.
nearly() {
  grep -v '>' "$1" | tr -d '\n' | fold -w 1 >letters.txt
  awk 'END { print NR; print "ACGT" }' letters.txt
  awk '{ print $0 == "A" ? "0.99999 0 0.00001 0" : "0 0.99999 0.00001 0" }' letters.txt
}

runs() {
  awk 'BEGIN { print ">r"; for (i = 0; i < 100000; i++) printf "AT"; print "" }' >at.fa
  awk 'BEGIN { for (i = 0; i < 200000; i++) print int(64 * rand()) }' >weights.txt
  build "200 kb of AT with weights" at.fa --weights weights.txt --moments 3
  repeats AT 30 120
  ask utility heaviest variance moment3
  tr T C <at.fa >ac.fa
  nearly ac.fa >ac.matrix
  build "200,000 positions, nearly ACAC" ac.matrix --z 2
  repeats AC 6 6
  ask count
  repeats AC 30 120
  ask count
  for positions in 25000 100000; do
    genome fibonacci "$positions" fibonacci.fa
    nearly fibonacci.fa >fibonacci.matrix
    build "$positions positions, nearly a Fibonacci word" fibonacci.matrix --z 2
  done
}

# synthetic LETTERS CAP
synthetic() {
  genome generate "$data/chrX.fa" "$1" 1 synthetic.fa
  build "$1 letters under $2" synthetic.fa --max-memory "$2"
  echo "  FASTA: $(stat -c %s synthetic.fa) bytes; $(genome check x.sfs synthetic.fa)"
  rm x.sfs
}

scale() {
  synthetic 3e8 210M
  synthetic 3.1e9 1946M
}

wide() {
  synthetic 4.4e9 2752M
}

weighted() {
  for z in 8 16 32 64 128 256; do
    build "z = $z" "${SUFSTAT_MATRIX:?name a matrix file}" --z "$z"
  done
}

for section in "$@"; do
  echo "== $section"
  "$section"
done
