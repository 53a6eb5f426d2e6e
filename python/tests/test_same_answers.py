"""Seeded comparisons with the command line."""

import json
import random
from pathlib import Path

import numpy
import pytest

import sufstat

STORED = {"gap": (2, 30), "weights": "weights.txt", "within": {"genes": "genes.bed"}}
MATCHINGS = [
    {},
    {"both_strands": True},
    {"merge_strands": True, "mismatches": 1},
    {"mismatches": 2, "exact_end": 2, "exact_start": 1},
    {"iupac": True, "both_strands": True},
    {"circular": True},
    {"within": "genes"},
]


def letters(chance, length):
    return "".join(chance.choices("ACGT", k=length))


def write_genomes(chance):
    """Two files of near copies, with a tandem repeat and a gap. Gives the records."""
    ancestor = letters(chance, 300) + letters(chance, 3) * 60 + "NNN" + letters(chance, 200)
    records = {}
    for file in "xy":
        for number in range(2):
            place = chance.randrange(len(ancestor))
            text = ancestor[:place] + letters(chance, 2) + ancestor[place + 1 :]
            records[f"{file}{number}"] = text
            with open(f"{file}.fa", "a") as fasta:
                fasta.write(f">{file}{number}\n{text}\n")
    weights = [chance.randrange(40) / 4 for text in records.values() for _ in text]
    Path("weights.txt").write_text("\n".join(map(str, weights)))
    Path("genes.bed").write_text("x0\t10\t400\tg\t0\t-\ny1\t250\t600\tg\t0\t+\n")
    return records


def patterns_of(chance, records):
    patterns = ["A", letters(chance, 20)]
    for _ in range(25):
        text = chance.choice(list(records.values())).replace("N", "") * 2
        start = chance.randrange(len(text) // 2)
        patterns.append(text[start : start + chance.choice([3, 6, 12, 40])])
    return patterns


def bed_of(table):
    return "".join("\t".join(map(str, row.values())) + "\n" for row in table)


@pytest.mark.parametrize("kind", [{}, {"repetitive": True}, {"keep_text": True, "no_lcp": True}])
@pytest.mark.parametrize("seed", range(2))
def test_every_call_agrees(program, seed, kind):
    chance = random.Random(seed)
    records = write_genomes(chance)
    options = {**STORED, **kind, "tau": 2, "sample": 8, "moments": 3}
    index = sufstat.build(["x.fa", Path("y.fa")], "ours.sfs", **options)
    program("build", "x.fa", "y.fa", output="theirs.sfs", **options)
    assert Path("ours.sfs").read_bytes() == Path("theirs.sfs").read_bytes()
    assert index.info == json.loads(program("info", "theirs.sfs", json=True))
    index.verify()

    patterns = patterns_of(chance, records)
    for matching in MATCHINGS:
        asked = [*patterns, "GNAY"] if "iupac" in matching else patterns
        for rows in ({}, {"per_record": True}, {"per_file": True, "per_distance": True}):
            expected = program.rows("count", "theirs.sfs", *asked, stats="all", **matching, **rows)
            table = index.stats(asked, "all", **matching, **rows)
            assert list(table) == expected
            assert table.columns == list(expected[0])
        assert bed_of(index.locate(asked, **matching)) == program(
            "locate", "theirs.sfs", *asked, **matching
        )
        counts = program.rows("count", "theirs.sfs", asked[5], stats="count", **matching)
        assert index.count(asked[5], **matching) == sum(row["count"] for row in counts)

    assert bed_of(index.locate(patterns, nonoverlapping=True)) == program(
        "locate", "theirs.sfs", *patterns, nonoverlapping=True
    )
    listing = {"by": "covered", "top": 40, "min_length": 2, "max_length": 9, "gap": (1, 5)}
    assert list(index.frequent("count,gapped", **listing)) == program.rows(
        "frequent", "theirs.sfs", stats="count,gapped", **listing
    )
    places = {"at": "x1:5-9", "at_file": "genes.bed"}
    assert list(index.stats(**places)) == program.rows("count", "theirs.sfs", **places)
    fasta = program("extract", "theirs.sfs", at_file="genes.bed", stranded=True)
    extracted = index.extract(at_file="genes.bed", stranded=True)
    assert "".join(f">{name}{text}" for name, text in extracted) == fasta.replace("\n", "")
    assert {name: index.extract(name) for name in index.records} == records
    assert index.lengths == tuple(map(len, records.values()))


def test_pairs_on_a_joined_index_agree(program):
    records = write_genomes(random.Random(5))
    shards = [sufstat.build(f"{file}.fa", f"{file}.sfs") for file in "xy"]
    index = sufstat.join([shards[0], "y.sfs"], "all.sfs")
    reverse = records["x0"][100:112][::-1].translate(str.maketrans("ACGT", "TGCA"))
    pair = (records["x0"][20:32], reverse)
    options = {"amplicons": (50, 200), "mismatches": 1}
    expected = program.rows("count", "all.sfs", ",".join(pair), **options)
    assert expected[0]["count"] == index.count(pair, **options) > 0
    for patterns in (pair, [pair], [list(pair)], ",".join(pair)):
        assert list(index.stats(patterns, **options)) == expected
    assert index.stats({"assay": pair}, **options)["query"] == ["assay"]
    assert bed_of(index.locate(pair, **options)) == program(
        "locate", "all.sfs", ",".join(pair), **options
    )


def test_a_weighted_sequence_agrees(program):
    Path("r.fa").write_text(">r\nGATTACAGATTACA\n")
    header = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
    Path("r.vcf").write_text(header + "r\t3\t.\tT\tC\t.\t.\tAF=0.25\n")
    index = sufstat.build("r.fa", "r.sfs", variants="r.vcf", z=8)
    assert list(index.stats(["GAT", "GAC"])) == program.rows("count", "r.sfs", "GAT", "GAC")
    assert index.count("GAC") == 1


@pytest.mark.filterwarnings("ignore:.*missing")
def test_weights_may_be_any_array_of_numbers():
    records = {"a": "ACGAC", "b": "AC"}
    plain = [1, 2, 9, 4, 3, 0, 5]
    for weights in (
        plain,
        bytes(plain),
        numpy.array(plain, dtype=">i2"),
        numpy.repeat(numpy.array(plain, dtype="float32"), 2)[::2],
        numpy.array([1, 2, 9, 4, 3, numpy.nan, 5]),
        numpy.ma.masked_equal([1, 2, 9, 4, 3, 77, 5], 77),
        {"b": plain[5:], "a": numpy.array(plain[:5])},
    ):
        assert sufstat.build(records, weights=weights).stats("AC", "utility")["utility"] == [15]


def test_tokens_agree_with_a_scan():
    text = numpy.random.default_rng(1).choice([0, 7, 2**32 - 1], 500)
    index = sufstat.build({"story": text})
    patterns = [text[start : start + 3] for start in range(20)]
    windows = numpy.lib.stride_tricks.sliding_window_view(text, 3)
    counts = [int((windows == pattern).all(axis=1).sum()) for pattern in patterns]
    assert index.stats(patterns)["count"] == counts
    assert index.stats(numpy.array(patterns))["count"] == counts
    assert index.stats(patterns[0].tolist())["count"] == counts[:1]
    assert index.count(patterns[0]) == counts[0]
    assert index.extract("story", 3, 9) == text[3:9].tolist()
