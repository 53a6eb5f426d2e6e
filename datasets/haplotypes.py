"""haplotypes.py REFERENCE.fa.gz PHASED.vcf.gz PEOPLE DIR: a FASTA file in DIR for each person.

Each has the person's two haplotypes of positions 1,000,001 to 4,000,000. fetch.sh calls this.
"""

import gzip
import sys
from dataclasses import dataclass, field
from pathlib import Path

FIRST = 1_000_000
LAST = 4_000_000
FIXED_COLUMNS = 9


@dataclass
class Haplotype:
    pieces: list[memoryview | bytes] = field(default_factory=list)
    # The reference is spelled up to here.
    reached: int = FIRST

    def substitute(self, reference: memoryview, start: int, end: int, allele: bytes) -> None:
        """Of two variants that overlap, the first counts."""
        if self.reached <= start and end <= LAST:
            self.pieces += [reference[self.reached : start], allele]
            self.reached = end

    def letters(self, reference: memoryview) -> bytes:
        return b"".join([*self.pieces, reference[self.reached : LAST]])


def read_reference(path: str) -> memoryview:
    with gzip.open(path) as fasta:
        fasta.readline()
        return memoryview(fasta.read().replace(b"\n", b"").upper())


def read_people(path: str, reference: memoryview, most: int) -> dict[str, list[Haplotype]]:
    people: dict[str, list[Haplotype]] = {}
    with gzip.open(path) as vcf:
        for line in vcf:
            cells = line.split(maxsplit=FIXED_COLUMNS + most)
            samples = cells[FIXED_COLUMNS : FIXED_COLUMNS + most]
            if line.startswith(b"#CHROM"):
                people = {name.decode(): [Haplotype(), Haplotype()] for name in samples}
            # A structural variant comes without its letters.
            if line.startswith(b"#") or b"<" in cells[4]:
                continue
            start = int(cells[1]) - 1
            end = start + len(cells[3])
            alleles = cells[4].split(b",")
            for pair, genotype in zip(people.values(), samples, strict=True):
                if genotype == b"0|0":
                    continue
                for haplotype, number in zip(pair, map(int, genotype.split(b"|")), strict=True):
                    if number > 0:
                        haplotype.substitute(reference, start, end, alleles[number - 1])
    return people


def main() -> None:
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    fasta, vcf, most, folder = sys.argv[1:]
    reference = read_reference(fasta)
    for name, pair in read_people(vcf, reference, int(most)).items():
        with Path(folder, f"{name}.fa").open("wb") as file:
            for number, haplotype in enumerate(pair, start=1):
                file.write(f">{name}#{number}#chr20\n".encode())
                file.write(haplotype.letters(reference) + b"\n")


main()
