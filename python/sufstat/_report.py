"""Where the notes, warnings and progress of one call go."""

from __future__ import annotations

import inspect
import logging
import os
import sys
import time
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from typing_extensions import Self

# Work that ends sooner shows no progress.
PATIENCE_SECONDS = 1.0
SECONDS_BETWEEN_UPDATES = 0.2
BAR_WIDTH = 30


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook's cell."""
    if type(sys.stderr).__module__.startswith(("ipykernel", "marimo")):
        return True
    is_terminal = getattr(sys.stderr, "isatty", bool)()
    return is_terminal and os.environ.get("TERM") != "dumb"


def _depth_of_caller() -> int:
    """The `stacklevel` of the nearest frame outside this package."""
    depth = 0
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        depth += 1
        frame = frame.f_back
    return depth


class Report:
    """The native module calls its methods. Leaving its `with` block clears the progress line."""

    def __init__(self, quiet: bool = False) -> None:
        self._quiet = quiet
        self._next_update = time.monotonic() + PATIENCE_SECONDS
        self._width_shown = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._show("")

    def note(self, text: str) -> None:
        if not self._quiet:
            logging.getLogger("sufstat").info("%s", text)

    def warn(self, text: str) -> None:
        if not self._quiet:
            self._show("")
            warnings.warn(text, stacklevel=_depth_of_caller())

    def progress(self, phase: str, done: int, overall: float | None) -> None:
        if self._quiet or time.monotonic() < self._next_update or not _is_watched():
            return
        self._next_update = time.monotonic() + SECONDS_BETWEEN_UPDATES
        if overall is None:
            self._show(f"{phase:>10} {done:,}")
        else:
            bar = "=" * int(overall * BAR_WIDTH)
            self._show(f"{phase:>10} [{bar:<{BAR_WIDTH}}] {overall:4.0%}")

    def _show(self, line: str) -> None:
        if line or self._width_shown:
            sys.stderr.write(f"\r{line:<{self._width_shown}}" + ("" if line else "\r"))
            sys.stderr.flush()
        self._width_shown = len(line)
