#!/usr/bin/env bash
# datasets/haplotypes.sh PEOPLE DIR: writes a FASTA file into DIR for each of that many people, at most 300.
# Each has the person's two haplotypes of 3 Mbp of chromosome 20. Needs apt, bcftools and samtools.
set -euo pipefail

people=${1:?usage: datasets/haplotypes.sh PEOPLE DIR}
folder=${2:?usage: datasets/haplotypes.sh PEOPLE DIR}
mkdir -p "$folder"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

(cd "$work" && apt-get -qq download vt-examples shapeit4-example)
for package in "$work"/*.deb; do
  dpkg-deb --extract "$package" "$work"
done
docs=$work/usr/share/doc
gzip --decompress --stdout "$docs/vt/examples/ref/20.fa.gz" >"$work/20.fa"
samtools faidx "$work/20.fa" 20:1000001-4000000 >"$work/region.fa"
# Structural variants come without their letters.
bcftools view --exclude 'ALT ~ "<"' --output-type b --output "$work/variants.bcf" \
  "$docs/shapeit4/examples/test/reference.vcf.gz"
bcftools index "$work/variants.bcf"

for person in $(bcftools query --list-samples "$work/variants.bcf" | sed -n "1,${people}p"); do
  for haplotype in 1 2; do
    echo ">$person#$haplotype#chr20"
    bcftools consensus --fasta-ref "$work/region.fa" --sample "$person" --haplotype "$haplotype" \
      "$work/variants.bcf" 2>"$work/log" | tail -n +2 || { cat "$work/log" >&2; exit 1; }
  done >"$folder/$person.fa"
done
