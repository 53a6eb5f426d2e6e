"""What a call asks: patterns in their many forms, files of them, and regions."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ._native import Supply
from ._values import as_bytes, as_list, as_name, as_path, is_letters, token_array


def _letters_of(pattern: Any, number: int) -> bytes:
    if is_letters(pattern):
        return as_bytes(pattern)
    # Data frames have NaN or NA for a missing string.
    if pattern is None or isinstance(pattern, float) or type(pattern).__name__ == "NAType":
        raise ValueError(f"pattern {number} is missing")
    advice = "; a pair of primers needs `amplicons=(A, B)`" if _is_pair(pattern) else ""
    raise TypeError(f"pattern {number} is {type(pattern).__name__}, not str or bytes{advice}")


def _is_pair(pattern: object) -> bool:
    """A string with a comma is a whole pair, as on the command line."""
    if not isinstance(pattern, tuple | list) or len(pattern) != 2:
        return False
    return all(is_letters(primer) and b"," not in as_bytes(primer) for primer in pattern)


def _primers_of(pattern: Any, number: int) -> bytes:
    if not isinstance(pattern, tuple | list):
        return _letters_of(pattern, number)
    if len(pattern) != 2:
        raise ValueError(f"pattern {number} has {len(pattern)} primers, not 2")
    return b",".join(_letters_of(primer, number) for primer in pattern)


def _tokens_of(pattern: Any, number: int) -> list[int]:
    if is_letters(pattern):
        raise TypeError(f"the index is over tokens, and pattern {number} is letters")
    return token_array(pattern, f"pattern {number}").tolist()


def _token_patterns(patterns: Iterator[Any]) -> Iterator[Any]:
    """Numbers are one pattern."""
    first = list(itertools.islice(patterns, 1))
    everything = itertools.chain(first, patterns)
    is_one = bool(first) and not isinstance(first[0], Iterable)
    return iter([everything]) if is_one else everything


def _add_as_column(supply: Supply, patterns: object) -> bool:
    """False if Arrow cannot give it as strings, as pandas cannot without pyarrow."""
    if not hasattr(patterns, "__arrow_c_array__") and not hasattr(patterns, "__arrow_c_stream__"):
        return False
    try:
        supply.add_column(patterns)
    except (TypeError, ImportError):
        return False
    return True


def _add(supply: Supply, patterns: Any, are_tokens: bool, are_pairs: bool) -> None:
    convert = _tokens_of if are_tokens else _primers_of if are_pairs else _letters_of
    if isinstance(patterns, os.PathLike):
        supply.add_file(as_path(patterns))
    elif is_letters(patterns) or (are_pairs and _is_pair(patterns)):
        supply.add_items(iter([patterns]), None, convert, are_tokens)
    elif isinstance(patterns, Mapping):
        names = map(as_name, patterns.keys())
        supply.add_items(iter(patterns.values()), names, convert, are_tokens)
    elif hasattr(type(patterns), "columns"):
        raise TypeError("`patterns` is a whole table; give one of its columns")
    elif are_tokens or not _add_as_column(supply, patterns):
        if hasattr(patterns, "to_pylist"):
            patterns = patterns.to_pylist()
        if not isinstance(patterns, Iterable):
            raise TypeError(f"`patterns` cannot be {type(patterns).__name__}")
        items = _token_patterns(iter(patterns)) if are_tokens else iter(patterns)
        supply.add_items(items, None, convert, are_tokens)


def supply_of(patterns: object, options: dict[str, Any], are_tokens: bool) -> Supply:
    """Takes out of `options` those that give patterns."""
    given = {name: options.pop(name, None) for name in ("file", "at", "at_file")}
    if patterns is None and all(value is None for value in given.values()):
        raise TypeError("there is no query: give patterns, `file`, `at` or `at_file`")
    supply = Supply()
    if patterns is not None:
        _add(supply, patterns, are_tokens, options.get("amplicons") is not None)
    for path in as_list(given["file"]):
        supply.add_file(as_path(path))
    for region in as_list(given["at"]):
        if not is_letters(region):
            raise TypeError(f'`at` takes regions such as "chr1:1-50", not {region!r}')
        supply.add_region(as_bytes(region))
    for path in as_list(given["at_file"]):
        supply.add_region_file(as_path(path))
    options["pattern_column"] = [str(column) for column in as_list(options.get("pattern_column"))]
    if options.get("name_column") is not None:
        options["name_column"] = str(options["name_column"])
    return supply
