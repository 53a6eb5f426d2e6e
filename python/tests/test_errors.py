"""Each fault has its exception, and its message names Python's options."""

import re
import warnings
from pathlib import Path

import numpy
import pandas
import pyarrow
import pytest

import sufstat

TEXT = {"r": "GATTACA"}
FAULTS = [
    (FileNotFoundError, "none.sfs", lambda _: sufstat.open("none.sfs")),
    (FileNotFoundError, "none.fa", lambda _: sufstat.build("none.fa")),
    (FileNotFoundError, "none.bed", lambda _: sufstat.build(TEXT, within={"x": "none.bed"})),
    (FileNotFoundError, "none.bed", lambda _: sufstat.build(TEXT, within={"x": "none.bed:gene"})),
    (FileNotFoundError, "none.txt", lambda _: sufstat.build(input_list="none.txt")),
    (FileNotFoundError, "none.txt", lambda index: index.stats(file="none.txt")),
    (FileNotFoundError, "none.sfs", lambda _: sufstat.join(["none.sfs"], "all.sfs")),
    (ValueError, "`tau`", lambda _: sufstat.build(TEXT, tau=0)),
    (ValueError, "`tau`", lambda _: sufstat.build(TEXT, tau=-1)),
    (ValueError, "`threads`", lambda _: sufstat.build(TEXT, threads=0)),
    (ValueError, "`gap`", lambda _: sufstat.build(TEXT, gap=(9, 2))),
    (ValueError, "`max_memory`", lambda _: sufstat.build(TEXT, max_memory="much")),
    (ValueError, "klingon", lambda _: sufstat.build(TEXT, alphabet="klingon")),
    (ValueError, "weights", lambda _: sufstat.build(TEXT, weights=[1, 2])),
    (ValueError, "one dimension", lambda _: sufstat.build(TEXT, weights=numpy.ones((7, 1)))),
    (ValueError, "token", lambda _: sufstat.build({"r": numpy.array([-1])})),
    (ValueError, "`mismatches`", lambda index: index.count("A", mismatches=-1)),
    (ValueError, "`threads`", lambda index: index.stats("A", threads=0)),
    (ValueError, "`per_file`", lambda index: index.stats("A", per_record=True, per_file=True)),
    (ValueError, "`gap=(A, B)`", lambda index: index.stats("A", "gapped")),
    (ValueError, "cuont", lambda index: index.stats("A", "cuont")),
    (ValueError, "empty", lambda index: index.count("")),
    (ValueError, "`file`", lambda index: index.stats("small.sfs")),
    (ValueError, "20 letters", lambda index: index.extract("a", 5, 21)),
    (ValueError, "20 letters", lambda index: index.extract("a", 5, 26, circular=True)),
    (ValueError, "20 letters", lambda index: index.extract("a", 5, 4)),
    (ValueError, "`start`", lambda index: index.extract("a", -1)),
    (ValueError, "`batch_size`", lambda index: index.locate_batches("A", 0)),
    (TypeError, "`tua`", lambda _: sufstat.build(TEXT, tua=3)),
    (TypeError, "`tau`", lambda _: sufstat.build(TEXT, tau="3")),
    (TypeError, "count() has no option `top`", lambda index: index.count("A", top=1)),
    (TypeError, "`per_file`", lambda index: index.locate_batches("A", per_file=True)),
    (TypeError, "pattern 1 is int", lambda index: index.stats(["A", 5])),
    (TypeError, "pattern 0 is int", lambda index: index.stats(pyarrow.array([65]))),
    (TypeError, "amplicons", lambda index: index.count(("GAT", "TGT"))),
    (TypeError, "columns", lambda index: index.stats(pandas.DataFrame({"ACGT": ["A"]}))),
    (KeyError, "chr9", lambda index: index.extract("chr9")),
    (KeyError, "chr9", lambda index: index.extract("chr9", 0, 1)),
    (KeyError, "chr9", lambda index: index.stats(at="chr9:1-2")),
    (sufstat.Error, "`max_memory`", lambda _: sufstat.build(TEXT, max_memory="1M")),
]


@pytest.mark.parametrize(("exception", "words", "call"), FAULTS)
def test_a_fault_has_its_exception(small, exception, words, call):
    with pytest.raises(exception, match=re.escape(words)) as raised:
        call(small)
    assert not re.search("--|::", str(raised.value))


def test_every_setting_has_a_name(project):
    settings = re.findall(r'(\w+) => "', (project / "src/setting.rs").read_text())
    named = re.findall(r"Setting::(\w+)", (project / "python/src/names.rs").read_text())
    assert settings and sorted(named) == sorted(settings)


def test_a_damaged_index_is_an_error(small):
    whole = Path("small.sfs").read_bytes()
    for place in range(0, len(whole), 23):
        path = Path(f"{place}.sfs")
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0xFF]) + whole[place + 1 :])
        with pytest.raises(sufstat.Error):
            sufstat.open(path).verify()


def test_a_warning_points_at_the_call(small):
    with pytest.warns(UserWarning, match="`iupac=True`") as caught:
        assert small.count("GANTACA") == 0
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert small.count("GANTACA", quiet=True) == 0
        assert small.count("5'-GAT TACA-3'") == 2
        with pytest.raises(UserWarning):
            small.stats("N")


def test_an_exception_of_the_patterns_comes_through(small):
    def patterns():
        yield from ["A"] * 200_000
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        small.stats(patterns())


def test_a_closed_index_says_so(small):
    with small as index:
        assert index.count("TTA") == 4
    with pytest.raises(ValueError, match="closed"):
        small.count("TTA")
