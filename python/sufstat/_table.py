"""Answers in columns."""

from __future__ import annotations

import html
import importlib
import importlib.util
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, overload

from . import _native

if TYPE_CHECKING:
    import pandas
    import polars

ROWS_SHOWN = 20
WIDEST_CELL = 60
CELLS_AT_A_TIME = 4096


class Column(Sequence[Any]):
    """One column of a `Table`: a sequence of int, float or str, with None for a missing value.

    >>> counts = sufstat.build({"r": "GATTACA"}).stats(["A", "TT"])["count"]
    >>> counts[0], sum(counts), counts.to_list()
    (3, 4, [3, 1])
    """

    def __init__(self, cells: _native.Column) -> None:
        self._cells = cells

    @property
    def name(self) -> str:
        """Its heading."""
        return self._cells.name

    def to_list(self) -> list[Any]:
        """All its values."""
        return self._cells.values(0, len(self))

    def __len__(self) -> int:
        return len(self._cells)

    @overload
    def __getitem__(self, rows: int) -> Any: ...
    @overload
    def __getitem__(self, rows: slice) -> list[Any]: ...
    def __getitem__(self, rows: int | slice) -> Any:
        chosen = range(len(self))[rows]
        if isinstance(chosen, int):
            return self._cells.values(chosen, chosen + 1)[0]
        if chosen.step == 1:
            return self._cells.values(chosen.start, chosen.stop)
        return [self[row] for row in chosen]

    def __iter__(self) -> Iterator[Any]:
        for start in range(0, len(self), CELLS_AT_A_TIME):
            yield from self._cells.values(start, start + CELLS_AT_A_TIME)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Column | list):
            return NotImplemented
        return self.to_list() == list(other)

    def __arrow_c_array__(self, requested_schema: object | None = None) -> tuple[object, object]:
        return self._cells.array(requested_schema)

    def __getstate__(self) -> tuple[str, str, list[Any]]:
        return self.name, self._cells.kind, self.to_list()

    def __setstate__(self, state: tuple[str, str, list[Any]]) -> None:
        self._cells = _native.Column(*state)

    def __repr__(self) -> str:
        more = f" and {len(self) - ROWS_SHOWN:,} more" if len(self) > ROWS_SHOWN else ""
        return f"<sufstat.Column {self.name!r}: {self[:ROWS_SHOWN]}{more}>"


def _shown(value: object) -> str:
    if value is None:
        return "NA"
    text = f"{value:.6g}" if isinstance(value, float) else str(value)
    return text if len(text) <= WIDEST_CELL else text[: WIDEST_CELL - 3] + "..."


def _module(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as cause:
        raise ImportError(f"to_{name}() needs {name}: pip install {name}", name=name) from cause


class Table:
    """Rows of answers. `pyarrow.table` and `polars.DataFrame` take it without copying.

    >>> table = sufstat.build({"r": "GATTACA"}).stats(["A", "CC"], "count,first")
    >>> len(table), table.columns, table["count"][0]
    (2, ['query', 'count', 'first'], 3)
    >>> list(table)[1]
    {'query': 'CC', 'count': 0, 'first': None}
    """

    def __init__(self, columns: Sequence[_native.Column]) -> None:
        self._columns = [Column(cells) for cells in columns]

    @property
    def columns(self) -> list[str]:
        """The headings."""
        return [column.name for column in self._columns]

    def to_pandas(self) -> pandas.DataFrame:
        """As a data frame of pandas. This is much faster where pyarrow is installed."""
        library = _module("pandas")
        if importlib.util.find_spec("pyarrow"):
            return _module("pyarrow").table(self).to_pandas()
        types = {"int": "int64", "float": "float64", "str": None}
        series = [
            library.Series(column.to_list(), name=column.name, dtype=types[column._cells.kind])
            for column in self._columns
        ]
        return library.concat(series, axis="columns")

    def to_polars(self) -> polars.DataFrame:
        """As a data frame of polars."""
        frame: polars.DataFrame = _module("polars").DataFrame(self)
        return frame

    def __len__(self) -> int:
        return len(self._columns[0])

    def __getitem__(self, name: str) -> Column:
        if name not in self:
            raise KeyError(f"no column is named {name!r}; there are {', '.join(self.columns)}")
        return self._columns[self.columns.index(name)]

    def __contains__(self, name: object) -> bool:
        return name in self.columns

    def __iter__(self) -> Iterator[dict[str, Any]]:
        names = self.columns
        for values in zip(*self._columns, strict=True):
            yield dict(zip(names, values, strict=True))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Table):
            return NotImplemented
        return self.columns == other.columns and self._columns == other._columns

    def __arrow_c_stream__(self, requested_schema: object | None = None) -> object:
        return _native.stream([column._cells for column in self._columns], requested_schema)

    def _first_cells(self) -> list[list[str]]:
        return [[_shown(value) for value in column[:ROWS_SHOWN]] for column in self._columns]

    def _size(self) -> str:
        cut = f", the first {ROWS_SHOWN} shown" if len(self) > ROWS_SHOWN else ""
        return f"{len(self):,} row{'' if len(self) == 1 else 's'}{cut}"

    def __repr__(self) -> str:
        padded = []
        for column, cells in zip(self._columns, self._first_cells(), strict=True):
            texts = [column.name, *cells]
            width = max(map(len, texts))
            pad = str.ljust if column._cells.kind == "str" else str.rjust
            padded.append([pad(text, width) for text in texts])
        lines = ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]
        return "\n".join([*lines, f"[{self._size()}]"])

    def _repr_html_(self) -> str:
        def row(tag: str, texts: Sequence[str]) -> str:
            cells = "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)
            return f"<tr>{cells}</tr>"

        body = "".join(row("td", texts) for texts in zip(*self._first_cells(), strict=True))
        head = row("th", self.columns)
        # The classes keep MathJax from reading dollar signs in names.
        return (
            '<table class="tex2jax_ignore mathjax_ignore">'
            f"<thead>{head}</thead><tbody>{body}</tbody></table><p>{self._size()}</p>"
        )
