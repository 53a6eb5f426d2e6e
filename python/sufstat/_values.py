"""Python's many forms of a text, a path or an array, in the one that the native module takes."""

from __future__ import annotations

import os
import sys
from array import array
from collections.abc import Iterable
from typing import Any, NamedTuple


class Record(NamedTuple):
    name: bytes
    content: bytes
    are_tokens: bool


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def is_letters(value: object) -> bool:
    """Also Biopython's `Seq`, and whatever else can be made bytes."""
    return isinstance(value, str | bytes | bytearray) or hasattr(type(value), "__bytes__")


def as_path(value: Any) -> str:
    return os.path.expanduser(os.fsdecode(value))


def as_bytes(letters: Any) -> bytes:
    if isinstance(letters, str):
        return letters.encode(errors="surrogateescape")
    return bytes(letters)


def as_name(name: object) -> bytes:
    return as_bytes(name if is_letters(name) else str(name))


def as_list(value: Any) -> list[Any]:
    """Nothing, one value or several."""
    if value is None:
        return []
    if is_path(value) or is_letters(value) or not isinstance(value, Iterable):
        return [value]
    return list(value)


def _numpy_array(values: object, what: str) -> Any:
    """`None` unless it is an array, whose numbers are then best left to NumPy."""
    numpy = sys.modules.get("numpy")
    if numpy is None or not hasattr(values, "__array__"):
        return None
    numbers = numpy.asanyarray(values)
    if numbers.ndim != 1:
        raise ValueError(f"{what} must have one dimension, not {numbers.ndim}")
    return numbers


def weight_bytes(weights: Any) -> bytes:
    numbers = _numpy_array(weights, "`weights`")
    try:
        if numbers is None:
            return array("d", iter(weights)).tobytes()
        floats = numbers.astype("float64", copy=False)
    except (TypeError, ValueError, OverflowError) as cause:
        raise ValueError(f"`weights` must be a path or numbers: {cause}") from None
    is_masked = hasattr(floats, "filled")
    return bytes((floats.filled(float("nan")) if is_masked else floats).tobytes())


def token_array(tokens: Any, what: str) -> array[int]:
    out_of_range = ValueError(f"{what}: a token must be from 0 to {2**32 - 1}")
    numbers = _numpy_array(tokens, what)
    if numbers is not None and numbers.dtype.kind in "iu":
        narrow = numbers.astype("uint32")
        if (narrow != numbers).any():
            raise out_of_range
        return array("I", narrow.tobytes())
    try:
        return array("I", iter(tokens))
    except OverflowError:
        raise out_of_range from None
    except TypeError as cause:
        raise TypeError(f"{what} is neither letters nor whole numbers: {cause}") from None


def as_record(name: object, text: object) -> Record:
    # Biopython's `SeqRecord` keeps its letters there.
    text = getattr(text, "seq", text)
    if is_letters(text):
        return Record(as_name(name), as_bytes(text), are_tokens=False)
    tokens = token_array(text, f"record {name!r}")
    return Record(as_name(name), tokens.tobytes(), are_tokens=True)
