"""The types of arguments and options. Only type checkers import this module."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Protocol, SupportsBytes, SupportsFloat, SupportsIndex, TypeAlias, TypedDict


class ArrowArray(Protocol):
    def __arrow_c_array__(self) -> object: ...


class ArrowStream(Protocol):
    def __arrow_c_stream__(self) -> object: ...


Path: TypeAlias = str | PathLike[str]
Pair: TypeAlias = tuple[int, int]
Letters: TypeAlias = str | bytes | bytearray | SupportsBytes
Text: TypeAlias = Letters | Iterable[SupportsIndex]
Pattern: TypeAlias = Text | tuple[Letters, Letters]
Patterns: TypeAlias = (
    Pattern | Iterable[Pattern] | Mapping[str, Pattern] | ArrowArray | ArrowStream | PathLike[str]
)
Weights: TypeAlias = Iterable[SupportsFloat]


class BuildOptions(TypedDict, total=False):
    input_list: Path | None
    qualify_names: bool
    ungap: bool
    alphabet: str | None
    input_format: str | None
    gap: Pair | Sequence[Pair] | None
    weights: Path | Weights | Mapping[str, Weights] | None
    weights_from_quality: bool
    quality_offset: int | None
    moments: int | None
    within: Mapping[str, Path] | None
    split: bool
    z: float | None
    variants: Path | None
    tau: int | None
    sample: int | None
    repetitive: bool
    keep_text: bool
    no_lcp: bool
    max_memory: int | str | None
    threads: int | None
    temp_dir: Path | None
    quiet: bool


class QueryOptions(TypedDict, total=False):
    within: str | None
    threads: int | None
    quiet: bool


class CountOptions(QueryOptions, total=False):
    mismatches: int
    exact_start: int
    exact_end: int
    iupac: bool
    both_strands: bool
    merge_strands: bool
    circular: bool
    amplicons: Pair | None
    at: str | Iterable[str] | None


class PatternOptions(CountOptions, total=False):
    file: Path | Iterable[Path] | None
    pattern_column: str | int | Sequence[str | int] | None
    name_column: str | int | None
    at_file: Path | Iterable[Path] | None


class StatsOptions(PatternOptions, total=False):
    gap: Pair | None
    per_record: bool
    per_file: bool
    per_distance: bool


class LocateOptions(PatternOptions, total=False):
    nonoverlapping: bool


class FrequentOptions(QueryOptions, total=False):
    gap: Pair | None
    by: str | None
    top: int | None
    min_length: int | None
    max_length: int | None
