#!/usr/bin/env bash
# benches/collections.sh [COPIES | FASTA]...: both kinds of index beside ropebwt3, on real collections.
#
# A number stands for that many haplotypes, and the default is 1 10 100 600. Builds take two threads,
# and queries one. The programs must agree, then take turns, and the median of three rounds counts,
# without loading. Rows go to target/compare/collections.tsv, and a plot beside it.
# Needs GNU time, and over an hour and 10 GB for 600 haplotypes. ropebwt3 is taken from the PATH, and
# left out if it is not there.
set -euo pipefail
texts=()
for word in "$@"; do
  [[ $word =~ ^[0-9]+$ ]] || word=$(realpath "$word")
  texts+=("$word")
done
[ $# -gt 0 ] || texts=(1 10 100 600)
cd "$(dirname "$0")/.."
source benches/common.sh
project=$PWD
data=${SUFSTAT_DATA:-$project/datasets/large}
out=$project/target/compare
cargo build --quiet --release
sufstat=$project/target/release/sufstat
mkdir -p "$out"
work=$(mktemp -d "$out/collections.XXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"
mkfifo probes.pipe
export LC_ALL=C
probe_letters=32

# Huge pages for the peer, as `--load` gives sufstat.
peer=(env GLIBC_TUNABLES=glibc.malloc.hugetlb=1 ropebwt3)

# row CONTENDER MEASURE VALUE
row() {
  printf '%s\t%s\t%s\t%s\n' "$name" "$@" | tee -a "$out/collections.tsv"
}

# timed CONTENDER MEASURE COMMAND...
timed() {
  measure "${@:3}"
  row "$1" "$2 s" "$(awk '{ print $1 }' time.txt)"
  row "$1" "$2 MiB" "$(awk '{ print int($2 / 1024) }' time.txt)"
}

# built CONTENDER FILE COMMAND...: the command writes FILE.
built() {
  timed "$1" build "${@:3}"
  row "$1" MB "$(stat -c %s "$2" | awk '{ print $1 / 1e6 }')"
}

# Seeded pieces of the text, under their numbers. There are a million to count, and 100,000 for genomes.
# Those to locate have about a million occurrences.
draw() {
  awk '/^>/ { name = substr($1, 2); next } { letters[name] += length($0) }
    END { for (name in letters) print name, letters[name] }' "$fasta" | sort |
    awk -v size="$probe_letters" '{ names[NR] = $1; letters[NR] = $2 } END { srand(1)
      for (i = 0; i < 1000000; i++) { record = 1 + int(rand() * NR); start = int(rand() * (letters[record] - size))
        print names[record], start, start + size } }' |
    "$sufstat" extract default.sfs --at-file - | awk '/^[ACGT]+$/ { print ">" NR; print }' >count.fa
  head -n 200000 count.fa >genomes.fa
  "$sufstat" count default.sfs -f genomes.fa --stats count --merge-strands |
    awk 'NR > 1 && total < 1000000 { total += $2; probes++ } END { print 2 * probes }' >lines.txt
  head -n "$(cat lines.txt)" count.fa >locate.fa
}

# Each takes an index and a file of probes.
our_count() { "$sufstat" count -q "$1" --load -f "$2" --stats count --threads 1; }
our_locate() { "$sufstat" locate -q "$1" --load -f "$2" --both-strands --threads 1; }
our_genomes() { "$sufstat" count -q "$1" --load -f "$2" --both-strands --stats records --threads 1; }
peer_count() { "${peer[@]}" suffix "$1" "$2" 2>/dev/null; }
peer_locate() { "${peer[@]}" mem -t 1 -l "$probe_letters" -p 1000000 "$1" "$2" 2>/dev/null; }

# microseconds FUNCTION INDEX PROBES
# Loading varies by more than the answers take. Both programs open their probes once they have loaded
# the index, and opening a pipe waits for its reader, so the clock starts there.
microseconds() {
  {
    echo "${EPOCHREALTIME/./}" >start.txt
    cat "$3"
  } >probes.pipe &
  if ! "$1" "$2" probes.pipe >out.txt; then
    echo "$1 failed on $2" >&2
    kill $! 2>/dev/null
    exit 1
  fi
  echo $((${EPOCHREALTIME/./} - $(<start.txt)))
}

# race MEASURE PROBES "CONTENDER:FUNCTION:INDEX"...: microseconds a probe.
race() {
  local entry contender function index
  rm -f ./*.times
  for _ in 1 2 3; do
    for entry in "${@:3}"; do
      IFS=: read -r contender function index <<<"$entry"
      microseconds "$function" "$index" "$2" >>"$contender.times"
    done
  done
  for entry in "${@:3}"; do
    contender=${entry%%:*}
    row "$contender" "$1" "$(sort -n "$contender.times" | awk -v probes="$(grep -c '>' "$2")" 'NR == 2 { print $1 / probes }')"
  done
}

build_ours() {
  local build=("$sufstat" build -q --threads 2 "$fasta") least
  built default default.sfs "${build[@]}" -o default.sfs
  built repetitive repetitive.sfs "${build[@]}" -o repetitive.sfs --repetitive
  least=$(least_cap "${build[@]}" --repetitive)
  timed repetitive "lean build" "${build[@]}" -o lean.sfs --repetitive --max-memory "$least"
  cmp lean.sfs repetitive.sfs
}

# Its locating needs both strands, and the records' names and lengths.
build_peer() {
  # Sorting a batch takes 5 bytes a letter, and merging it with the earlier ones 9.
  built "ropebwt3" one.fmd "${peer[@]}" build -t 2 -m 2G -R -d -o one.fmd "$fasta"
  our_count default.sfs count.fa | awk 'NR > 1 { print $1, $2 }' >ours.txt
  peer_count one.fmd count.fa | awk '{ print $1, $4 }' | cmp - ours.txt
  counters+=("ropebwt3:peer_count:one.fmd")
  timed "ropebwt3" "lean build" "${peer[@]}" build -t 2 -m 10M -R -d -o lean.fmd "$fasta"
  built "ropebwt3, two strands" two.fmd "${peer[@]}" build -t 2 -m 1G -d -o two.fmd "$fasta"
  built "its sampled suffix array" two.fmd.ssa "${peer[@]}" ssa -t 2 -o two.fmd.ssa two.fmd
  row "ropebwt3 with samples" MB "$(stat -c %s two.fmd two.fmd.ssa | awk '{ bytes += $1 } END { print bytes / 1e6 }')"
  awk '/^>/ { if (name) print name "\t" letters; name = substr($1, 2); letters = 0; next } { letters += length($0) }
    END { print name "\t" letters }' "$fasta" | gzip >two.fmd.len.gz
  our_locate default.sfs locate.fa | awk '{ print $4, $1 ":" $6 ":" $2 }' | sort >ours.txt
  peer_locate two.fmd locate.fa | awk '{ for (i = 6; i <= NF; i++) print $1, $i }' | sort | cmp - ours.txt
  counters+=("ropebwt3 with samples:peer_count:two.fmd")
  locators+=("ropebwt3 with samples:peer_locate:two.fmd")
}

: >"$out/collections.tsv"
for text in "${texts[@]}"; do
  fasta=$text
  name=$(basename "$text")
  if [[ $text =~ ^[0-9]+$ ]]; then
    "$project/datasets/fetch.sh" "$data" $(((text + 1) / 2))
    fasta=$work/haplotypes.fa
    awk -v most="$text" '/^>/ && ++records > most { exit } { print }' "$data"/people/*.fa >"$fasta"
  fi
  build_ours
  draw
  cmp <(our_genomes default.sfs genomes.fa) <(our_genomes repetitive.sfs genomes.fa)
  counters=(default:our_count:default.sfs repetitive:our_count:repetitive.sfs)
  locators=(default:our_locate:default.sfs repetitive:our_locate:repetitive.sfs)
  if type ropebwt3 >/dev/null 2>&1; then
    build_peer
  fi
  race "count µs" count.fa "${counters[@]}"
  race "locate µs" locate.fa "${locators[@]}"
  race "genomes µs" genomes.fa default:our_genomes:default.sfs repetitive:our_genomes:repetitive.sfs
done
cd "$project"
cargo bench --quiet -p benches --bench compare -- collections "$out"
