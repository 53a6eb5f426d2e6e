"""Columns in, and tables out."""

import pickle
import sys
from pathlib import Path

import numpy
import pandas
import polars
import pyarrow
import pytest

import sufstat

PATTERNS = ["GATTACA", "TTA", "CCC"]


@pytest.mark.parametrize(
    "form",
    [
        tuple,
        iter,
        numpy.array,
        pyarrow.array,
        pandas.Series,
        polars.Series,
        lambda patterns: [pattern.encode() for pattern in patterns],
        lambda patterns: pyarrow.array(["x", *patterns])[1:],
        lambda patterns: pyarrow.array(patterns).dictionary_encode(),
        lambda patterns: pyarrow.chunked_array([patterns[:1], [], patterns[1:]], "large_string"),
        lambda patterns: pandas.Series(patterns, index=[7, 3, 5], dtype="category"),
        lambda patterns: polars.Series(patterns, dtype=polars.Categorical),
    ],
)
def test_patterns_in_any_form(small, form):
    table = small.stats(form(PATTERNS))
    assert (table["query"], table["count"]) == (PATTERNS, [2, 4, 0])
    assert small.stats(table["query"]) == table


def test_patterns_from_files(small):
    Path("probes.csv").write_text("one,two,three\np,TTA,CC\n")
    assert small.stats(file="probes.csv", pattern_column=2, name_column="one")["query"] == ["p"]
    Path("probes.txt").write_text("\n".join(PATTERNS))
    assert small.stats(Path("probes.txt")) == small.stats(PATTERNS)


def test_names_stay_with_their_patterns_across_shares(small):
    named = {number: PATTERNS[number % 3] for number in range(140_001)}
    table = small.stats(named, "count")
    assert table["query"] == list(map(str, named))
    assert table["count"] == [2, 4, 0] * 46_667


@pytest.mark.parametrize("form", [list, pyarrow.array, pandas.Series, polars.Series])
def test_a_missing_pattern_is_named(small, form):
    with pytest.raises(ValueError, match="pattern 1 is missing"):
        small.stats(form(["A", None]))


def test_arrow_takes_a_table_as_often_as_asked():
    index = sufstat.build({"r": "ACGAC"}, weights=[1, 2, 9, 4, 3])
    table = index.stats(["AC", "TT"], "count,mean,first")
    rows = [
        {"query": "AC", "count": 2, "mean": 5.0, "first": "r:1-2"},
        {"query": "TT", "count": 0, "mean": None, "first": None},
    ]
    for _ in range(2):
        assert pyarrow.table(table).to_pylist() == rows
        assert polars.DataFrame(table).to_dicts() == rows
    assert table.to_polars().to_dicts() == rows
    assert table.to_pandas()["count"].tolist() == [2, 0]
    assert pyarrow.array(table["count"]).type == pyarrow.int64()
    assert list(pickle.loads(pickle.dumps(table))) == rows
    assert (table["count"][-1], table["count"][::-1]) == (0, [0, 2])
    with pytest.raises(KeyError, match="query, count"):
        table["covered"]


def test_a_table_without_rows_has_its_types(small):
    assert pyarrow.table(small.stats([])).schema == pyarrow.table(small.stats("A")).schema
    assert pyarrow.table(small.locate("CC")).schema == pyarrow.table(small.locate("A")).schema
    assert list(small.locate_batches("CC")) == []


def test_batches_add_up(small):
    batches = list(small.locate_batches(iter(["A", "T"]), batch_size=4))
    assert [row for batch in batches for row in batch] == list(small.locate(["A", "T"]))
    assert {len(batch) for batch in batches[:-1]} == {4}


def test_a_missing_package_is_named(small, monkeypatch):
    table = small.stats("A")
    monkeypatch.setitem(sys.modules, "polars", None)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install polars"):
        table.to_polars()
    with pytest.raises(ImportError, match="pip install pandas"):
        table.to_pandas()


def test_pandas_needs_no_pyarrow(small, monkeypatch):
    table = small.stats(["A", "CC"], "count,first")
    expected = table.to_pandas()
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    pandas.testing.assert_frame_equal(table.to_pandas(), expected)


def test_users_text_stays_text():
    index = sufstat.build({"<b>\t": b"\xff\x00<i>"}, alphabet="bytes")
    table = index.locate([b"\xff\x00", "<i>"])
    assert table["query"] == [r"\xff\x00", "<i>"]
    assert "<i>" not in table._repr_html_() and "&lt;b&gt;" in table._repr_html_()
    assert index.extract(table["record"][0], 0, 2) == b"\xff\x00"
    assert "5 letters" in repr(index)
