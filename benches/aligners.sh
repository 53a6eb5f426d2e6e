#!/usr/bin/env bash
# benches/aligners.sh FASTA [GUIDES]: builds and mismatches against bowtie, bwa and MUMmer, on one thread.
#
# The patterns are GUIDES (by default 3,000) seeded pieces of the text, and fewer where a peer is slow.
# Pieces in repeats have most of the places, so those with at most 50 are also timed alone.
# Each program is first checked to find the same places. They then take turns for seven rounds, and
# the median counts, less that of a run with one pattern, which is the time to load the index.
# Needs bowtie, bwa, mummer and GNU time. SUFSTAT names the program, if it is built already.
set -euo pipefail
fasta=$(realpath "${1:?usage: benches/aligners.sh FASTA [GUIDES]}")
guides=${2:-3000}
cd "$(dirname "$0")/.."
source benches/common.sh
[ -n "${SUFSTAT:-}" ] || cargo build --quiet --release
sufstat=$(realpath "${SUFSTAT:-target/release/sufstat}")
work=$PWD/target/aligners/$(basename "$fasta")
mkdir -p "$work"
cd "$work"
export LC_ALL=C
# Huge pages for the peers, as `--load` gives sufstat.
export GLIBC_TUNABLES=glibc.malloc.hugetlb=1

# built NAME COMMAND...: a row of seconds and peak memory.
built() {
  measure "${@:2}" >/dev/null
  awk -v name="$1" '{ printf "| %s | %.1f | %.0f |\n", name, $1, $2 / 1024 }' time.txt
}

echo "| Building on $(basename "$fasta"), one thread | Seconds | Peak, MiB |"
echo "|---|--:|--:|"
built sufstat env -u GLIBC_TUNABLES "$sufstat" build "$fasta" -o x.sfs --threads 1
# These take minutes, and SUFSTAT_KEEP=1 uses those of the last run.
if [ -z "${SUFSTAT_KEEP:-}" ] || [ ! -e bwa.sa ]; then
  built bowtie-build bowtie-build --quiet "$fasta" bowtie
  built "bwa index" bwa index -p bwa "$fasta"
  printf '>q\nACGT\n' >query.fa
  built "MUMmer's suffix tree" mummer -mum "$fasta" query.fa
fi
echo

# draw LENGTH COUNT: writes patterns.fa, and one.fa with a pattern that is quick to give up.
draw() {
  local record letters
  record=$(sed -n '1s/^>\([^ ]*\).*/\1/p' "$fasta")
  letters=$("$sufstat" extract x.sfs "$record" | tail -n +2 | tr -d '\n' | wc -c)
  awk -v record="$record" -v letters="$letters" -v size="$1" -v count="$2" 'BEGIN { srand(1)
    while (count-- > 0) { start = int(rand() * (letters - size)); print record, start, start + size } }' |
    "$sufstat" extract x.sfs --at-file - |
    awk '/^>/ { printf "\n"; next } { printf "%s", $0 }' |
    awk '/^[ACGT]+$/ { print ">" NR; print }' >patterns.fa
  printf '>none\n%s\n' NNNNNNNNNNNNNNNNNNNN >one.fa
}

# Each takes the mismatches and a pattern file.
our_locate() { "$sufstat" locate -q x.sfs --load -f "$2" --mismatches "$1" --both-strands --threads 1; }
our_count() { "$sufstat" count -q x.sfs --load -f "$2" --mismatches "$1" --both-strands --stats count --threads 1; }
plain_count() { "$sufstat" count -q x.sfs --load -f "$2" --stats count --threads 1; }
merged_count() { "$sufstat" count -q x.sfs --load -f "$2" --merge-strands --stats count --threads 1; }
bowtie_all() { bowtie --quiet -f -v "$1" -a --suppress 5,6,7,8 -x bowtie "$2" 2>/dev/null; }
bwa_all() { bwa aln -N -o 0 -n "$1" -l 1000 -k "$1" -m 1000000000 bwa "$2" 2>/dev/null; }

microseconds() {
  local start=${EPOCHREALTIME/./}
  "$@" >out.txt
  echo $((${EPOCHREALTIME/./} - start))
}

# race WHAT MISMATCHES OURS PEER: a row of the table.
race() {
  local contender
  rm -f ./*.times
  for _ in {1..7}; do
    for contender in "$3" "$4"; do
      echo $(($(microseconds "$contender" "$2" patterns.fa) - $(microseconds "$contender" "$2" one.fa))) >>"$contender.times"
    done
  done
  awk -v what="$1" -v peer="${4%_*}" -v count="$(grep -c '>' patterns.fa)" \
    -v ours="$(sort -n "$3.times" | sed -n 4p)" -v theirs="$(sort -n "$4.times" | sed -n 4p)" \
    'BEGIN { printf "| %s | %.2f | %s | %.2f | %.3f |\n", what, ours / count, peer, theirs / count, ours / theirs }'
}

against_bowtie() {
  draw "$1" "$3"
  our_locate "$2" patterns.fa | awk '{ print $4, $6, $1, $2 }' | sort >ours.txt
  bowtie_all "$2" patterns.fa | awk '{ print $1, $2, $3, $4 }' | sort | cmp - ours.txt
  race "Locate $1 letters, K = $2 ($(wc -l <ours.txt) places)" "$2" our_locate bowtie_all
  awk 'NR == FNR { places[">" $1]++; next } /^>/ { is_rare = places[$1] <= 50 } is_rare' ours.txt patterns.fa >rare.fa
  mv rare.fa patterns.fa
  race "The $(grep -c '>' patterns.fa) of them with at most 50 places" "$2" our_locate bowtie_all
}

# bwa draws bases for the gaps, so its places there are left out.
against_bwa() {
  draw 20 "$2"
  our_locate "$1" patterns.fa | awk '{ print $4, $6, $1, $2 }' | sort >ours.txt
  bwa_all "$1" patterns.fa >found.sai
  bwa samse -n 100000000 bwa found.sai patterns.fa 2>/dev/null | awk '!/^@/ {
    print $1, ($2 == 16 ? "-" : "+"), $3, $4 - 1
    for (others = split($NF ~ /^XA/ ? substr($NF, 6) : "", hits, ";") - 1; others > 0; others--) {
      split(hits[others], hit, ",")
      print $1, substr(hit[2], 1, 1), hit[1], substr(hit[2], 2) - 1
    } }' | sort -u >theirs.txt
  comm -23 ours.txt theirs.txt | cmp - /dev/null
  comm -13 ours.txt theirs.txt | awk -v record="$(sed -n '1s/^>\([^ ]*\).*/\1/p' "$fasta")" \
    'BEGIN { print record, 0, 1 } { print $3, $4, $4 + 20 }' |
    "$sufstat" extract x.sfs --at-file - | awk 'NR > 2 && /^[ACGT]+$/ { exit 1 }'
  race "Count 20 letters, K = $1 ($(wc -l <ours.txt) places)" "$1" our_count bwa_all
}

echo "| Both strands of $(basename "$fasta") | sufstat, µs a pattern | Peer | Its µs | Ratio |"
echo "|---|--:|---|--:|--:|"
for mismatches in 1 2 3; do
  against_bowtie 20 "$mismatches" "$guides"
done
against_bowtie 100 3 "$guides"
race "Count 100 letters, K = 3" 3 our_count bowtie_all
against_bwa 4 $((guides / 10))
against_bwa 5 $((guides / 20))
for letters in 12 20 32; do
  draw "$letters" 300000
  race "Count $letters letters, strands merged" 0 merged_count plain_count
done
