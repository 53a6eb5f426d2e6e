"""An open index."""

from __future__ import annotations

import functools
import json
import operator
import os
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, overload

from . import _native
from ._patterns import supply_of
from ._report import Report
from ._table import Table
from ._values import as_list, as_name, as_path

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

    from ._types import (
        CountOptions,
        FrequentOptions,
        LocateOptions,
        Path,
        Pattern,
        Patterns,
        StatsOptions,
    )

_NOT_FOR_COUNT = ("per_record", "per_file", "per_distance", "file", "at_file")


def _names_of(stats: str | Iterable[str] | None) -> list[str]:
    return stats.split(",") if isinstance(stats, str) else as_list(stats)


def _position(name: str, value: int | None) -> int | None:
    if value is not None and not 0 <= operator.index(value) < 2**64:
        raise ValueError(f"`{name}` cannot be {value}: it is negative or too large")
    return value


def _tables(batches: _native.Batches, report: Report) -> Iterator[Table]:
    while True:
        with report:
            columns = batches.take()
        if columns is None:
            return
        yield Table(columns)


class Index:
    """A compressed index, from `sufstat.build` or `sufstat.open`. Threads may share it.

    One that has a file pickles as its path. Leaving a `with` block closes it.
    """

    def __init__(self, native: _native.Index, path: str | None) -> None:
        self._opened: _native.Index | None = native
        self._path = None if path is None else os.path.abspath(path)
        self._alphabet = native.alphabet

    @property
    def _native(self) -> _native.Index:
        if self._opened is None:
            raise ValueError("the index is closed")
        return self._opened

    def count(self, pattern: Pattern | None = None, **options: Unpack[CountOptions]) -> int:
        """The number of occurrences of one pattern. Many are faster through `stats`.

        The options are those of `stats`. With `both_strands`, the two counts are added.

        >>> index = sufstat.build({"r": "GATTACATAAT"})
        >>> index.count("TTA"), index.count("TTA", both_strands=True), index.count(at="r:2-3")
        (1, 2, 3)
        """
        if not options and self._opened is not None:
            count = self._opened.count(pattern)
            if count is not None:
                return count
        for name in _NOT_FOR_COUNT:
            if name in options:
                raise TypeError(f"count() has no option `{name}`; stats() gives several rows")
        patterns = [] if pattern is None else [pattern]
        regions = as_list(options.get("at"))
        if len(patterns) + len(regions) != 1:
            raise TypeError("count() takes one pattern, or one region as `at`")
        table = self._stats("count", patterns, "count", {**options, "at": regions})
        return sum(table["count"])

    def stats(
        self,
        patterns: Patterns | None = None,
        stats: str | Iterable[str] | None = None,
        **options: Unpack[StatsOptions],
    ) -> Table:
        """Statistics over the occurrences of patterns: the rows and columns of `sufstat count`.

        Args:
            patterns: One pattern, an iterable of them, a dict from name to pattern, a column of
                strings from Arrow, pandas or polars, or a `pathlib.Path` to a file of them.
            stats: The columns, or "all". The default is count, nonoverlapping and covered.
            file, pattern_column, name_column: Files of patterns, and the columns to read there.
            at, at_file: Take patterns from the text, at regions such as "chr1:1-50" or from BED.
            mismatches: The most letters that may differ.
            exact_start, exact_end: How many of the first or last letters may not differ.
            iupac: Read codes such as N and R as sets of bases.
            both_strands, merge_strands: Search the other strand too, in its own row or the same.
            circular: Take every record as a circle.
            amplicons: (A, B). A pattern is then two primers, and finds products of A to B letters.
            within: Take only the occurrences inside the stored set of intervals of this name.
            gap: (A, B), the distances that consecutive and gapped count.
            per_record, per_file, per_distance: A row for each record, file or number of mismatches.
            threads: The default is all cores.
            quiet: Show no notes, warnings or progress.

        >>> index = sufstat.build({"a": "GATTACATAAT", "b": "TTATTA"})
        >>> index.stats({"probe": "TTA"}, ["count", "first"], per_record=True)
        query  record  count  first
        probe  a           1  a:3-5
        probe  b           2  b:1-3
        [2 rows]
        """
        return self._stats("stats", patterns, stats, dict(options))

    def _stats(
        self,
        function: str,
        patterns: object,
        stats: str | Iterable[str] | None,
        options: dict[str, Any],
    ) -> Table:
        supply = supply_of(patterns, options, self._alphabet == "tokens")
        with Report(options.pop("quiet", False)) as report:
            names = _names_of(stats)
            return Table(_native.stats(function, self._native, supply, names, options, report))

    def locate(self, patterns: Patterns | None = None, **options: Unpack[LocateOptions]) -> Table:
        """Every occurrence: by pattern, then strand, then in text order.

        Positions count from 0 and are half-open. Patterns and matching are as for `stats`, and
        `nonoverlapping=True` keeps the greedy leftmost occurrences that do not overlap.

        >>> sufstat.build({"r": "GATTACATAAT"}).locate("TTA", both_strands=True)
        record  start  end  query  mismatches  strand
        r           2    5  TTA             0  +
        r           7   10  TTA             0  -
        [2 rows]
        """
        [table] = self._locate(patterns, sys.maxsize, dict(options))
        return table

    def locate_batches(
        self,
        patterns: Patterns | None = None,
        batch_size: int = 65536,
        **options: Unpack[LocateOptions],
    ) -> Iterator[Table]:
        """The rows of `locate`, at most `batch_size` at a time. Only a few batches are held.

        >>> [len(batch) for batch in sufstat.build({"r": "AAAAA"}).locate_batches("A", 2)]
        [2, 2, 1]
        """
        if operator.index(batch_size) < 1:
            raise ValueError("`batch_size` must be at least 1")
        return filter(len, self._locate(patterns, min(batch_size, sys.maxsize), dict(options)))

    def _locate(
        self, patterns: object, batch_size: int, options: dict[str, Any]
    ) -> Iterator[Table]:
        supply = supply_of(patterns, options, self._alphabet == "tokens")
        report = Report(options.pop("quiet", False))
        return _tables(_native.locate(self._native, supply, batch_size, options, report), report)

    def frequent(
        self, stats: str | Iterable[str] | None = None, **options: Unpack[FrequentOptions]
    ) -> Table:
        """The substrings with more than tau occurrences for each of their letters.

        Args:
            stats, gap, within, threads, quiet: As for `stats`.
            by: List the largest values of this statistic first. The default is count.
            top: List only this many.
            min_length, max_length: The fewest and the most letters.

        >>> sufstat.build({"r": "ACACACACA"}, tau=1).frequent("count", top=1)
        query  count
        A          5
        [1 row]
        """
        rest: dict[str, Any] = dict(options)
        with Report(rest.pop("quiet", False)) as report:
            return Table(_native.frequent(self._native, _names_of(stats), rest, report))

    @overload
    def extract(
        self,
        record: str | bytes,
        start: int | None = None,
        end: int | None = None,
        *,
        circular: bool = False,
    ) -> Any: ...
    @overload
    def extract(
        self, *, at_file: Path, stranded: bool = False, circular: bool = False
    ) -> list[tuple[str, Any]]: ...
    def extract(
        self,
        record: str | bytes | None = None,
        start: int | None = None,
        end: int | None = None,
        *,
        at_file: Path | None = None,
        stranded: bool = False,
        circular: bool = False,
    ) -> Any:
        """The letters of a record, from 0 and half-open: str, or else bytes or a list of tokens.

        Args:
            record: Its name. Without `start` and `end`, it may be a region such as "chr1:1-50".
            at_file: A BED file instead. The result is then a list of (region, letters).
            stranded: Give the reverse complement for that file's rows on strand -.
            circular: Let a region run over its record's origin.

        >>> index = sufstat.build({"r": "GATTACA"})
        >>> index.extract("r", 1, 4), index.extract("r:2-4")
        ('ATT', 'ATT')
        >>> index.extract("r", 5, 9, circular=True)
        'CAGA'
        """
        if at_file is not None and (record, start, end) == (None, None, None):
            rows = self._native.extract_file(as_path(at_file), stranded, circular, Report())
            return [(name, self._decoded(letters)) for name, letters in rows]
        if record is None or at_file is not None:
            raise TypeError("extract() takes either a record or `at_file`")
        if stranded:
            raise ValueError("`stranded` needs `at_file`")
        start, end = _position("start", start), _position("end", end)
        return self._decoded(self._native.extract(as_name(record), start, end, circular, Report()))

    def _decoded(self, letters: bytes | list[int]) -> str | bytes | list[int]:
        if isinstance(letters, list) or self._alphabet == "bytes":
            return letters
        return letters.decode("ascii", errors="surrogateescape")

    @property
    def info(self) -> dict[str, Any]:
        """Its settings, sizes and files, as `sufstat info --json` prints them.

        >>> sufstat.build({"r": "GATTACA"}).info["letters"]
        7
        """
        info: dict[str, Any] = json.loads(self._info_text)
        return info

    @functools.cached_property
    def _info_text(self) -> str:
        return self._native.info(Report())

    @functools.cached_property
    def records(self) -> tuple[str, ...]:
        """The names of the records, in order."""
        return tuple(self._native.records())

    @functools.cached_property
    def lengths(self) -> tuple[int, ...]:
        """The lengths of the records, in order."""
        return tuple(self._native.lengths())

    @property
    def path(self) -> str | None:
        """Its file, or None if it was not saved."""
        return self._path

    def verify(self) -> None:
        """Checks every byte against its checksum, and raises `sufstat.Error` if one is wrong."""
        self._native.verify(Report())

    def close(self) -> None:
        """Gives up its memory and its file, once running work has ended."""
        self._opened = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[object, tuple[str]]:
        if self._path is None:
            raise TypeError("an index pickles as its path, and this one has none: give `output`")
        return open, (self._path,)

    def __repr__(self) -> str:
        place = "in memory" if self._path is None else repr(self._path)
        if self._opened is None:
            return f"<sufstat.Index {place}, closed>"
        info = self.info
        return (
            f"<sufstat.Index {place}: {self._alphabet}, {info['letters']:,} letters"
            f" in {info['records']:,} record(s), {info['bytes']:,} bytes>"
        )


def open(path: Path, *, load: bool = False) -> Index:
    """Opens a saved index at once, by mapping it. With `load`, it is read into memory instead.

    >>> _ = sufstat.build({"r": "GATTACA"}, "small.sfs")
    >>> sufstat.open("small.sfs").count("A")
    3
    """
    return Index(_native.Index(as_path(path), load, Report()), as_path(path))
