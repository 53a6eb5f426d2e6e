#!/usr/bin/env bash
# datasets/fetch.sh [DIR [PEOPLE]]: brings the benchmark texts, which README.md here lists, into DIR,
# and the haplotypes of at least that many people, at most 300, into DIR/people.
# They are unpacked from Debian's packages, so this needs apt, and Python for the people. It installs nothing.
set -euo pipefail

here=$(realpath "$(dirname "$0")")
folder=${1:-$here/large}
people=${2:-0}
mkdir -p "$folder"
cd "$folder"

# file, package, path under usr/share in the package
sources=(
  "chrX.fa smalt-examples doc/smalt/test/data/hs37chrXtrunc.fa.gz"
  "pfal.fa smalt-examples doc/smalt/test/data/genome_1.fa.gz"
  "contigs.fa smalt-examples doc/smalt/test/data/contigs.fa.gz"
  "ecoli.fa bowtie-examples doc/bowtie/examples/genomes/NC_008253.fna.gz"
  "proteins.fa mmseqs2-examples doc/mmseqs2/example-data/DB.fasta.gz"
  "chr2R.fa augustus-doc doc/augustus/tutorial/data/chr2R.fa"
  "chr2R.wig augustus-doc doc/augustus/tutorial/data/chr2R.7M-8M.wig"
  "english.txt dict-gcide dictd/gcide.dict.dz"
)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

unpack() {
  [ ! -d "$work/$1" ] || return 0
  echo "fetching $1" >&2
  (cd "$work" && apt-get -qq download "$1") || {
    echo "cannot download $1; try \`apt-get update\` first" >&2
    exit 1
  }
  dpkg-deb --extract "$work/$1"_*.deb "$work/$1"
}

for source in "${sources[@]}"; do
  read -r file package path <<<"$source"
  [ -s "$file" ] && continue
  unpack "$package"
  gzip --decompress --force --stdout "$work/$package/usr/share/$path" >"$file.part"
  mv "$file.part" "$file"
done

if [ "$(find . -path './people/*.fa' | wc -l)" -lt "$people" ]; then
  unpack vt-examples
  unpack shapeit4-example
  mkdir -p people people.part
  python3 "$here/haplotypes.py" "$work/vt-examples/usr/share/doc/vt/examples/ref/20.fa.gz" \
    "$work/shapeit4-example/usr/share/doc/shapeit4/examples/test/reference.vcf.gz" "$people" people.part
  mv people.part/*.fa people
  rmdir people.part
fi
