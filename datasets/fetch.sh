#!/usr/bin/env bash
# datasets/fetch.sh [DIR]: brings the benchmark texts, which README.md here lists, into DIR.
# They are unpacked from Debian's packages, so this needs apt, but installs nothing.
set -euo pipefail

folder=${1:-$(dirname "$0")/large}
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
for source in "${sources[@]}"; do
  read -r file package path <<<"$source"
  [ -s "$file" ] && continue
  if [ ! -d "$work/$package" ]; then
    echo "fetching $package" >&2
    (cd "$work" && apt-get -qq download "$package") || {
      echo "cannot download $package; try \`apt-get update\` first" >&2
      exit 1
    }
    dpkg-deb --extract "$work/$package"_*.deb "$work/$package"
  fi
  gzip --decompress --force --stdout "$work/$package/usr/share/$path" >"$file.part"
  mv "$file.part" "$file"
done
