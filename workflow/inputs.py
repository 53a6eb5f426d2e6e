"""The listed sequence files, named as one index of them all would name them."""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ESCAPED = {b"t": b"\t", b"n": b"\n", b"r": b"\r", b"\\": b"\\"}


@dataclass
class Input:
    path: Path
    # Empty until it has one.
    name: str


def find(listed: str, listing: Path) -> Path | None:
    return next((path for path in (listing.parent / listed, Path(listed)) if path.is_file()), None)


def cells_of(line: str, listing: Path) -> list[str]:
    has_commas = "\t" not in line and not find(line.strip().strip('"'), listing)
    cells = line.split("," if has_commas else "\t")
    return [cell.strip().strip('"') for cell in cells if cell.strip()]


def is_header(line: str, listing: Path) -> bool:
    names_a_file = any(find(cell, listing) for cell in cells_of(line, listing))
    return not names_a_file and not re.search("[/.]", line)


def parse_line(line: str, listing: Path, place: str) -> Input:
    cells = cells_of(line, listing)
    if not 1 <= len(cells) <= 2:
        sys.exit(f"{place}: expected a path, or a name, a tab or comma, and a path")
    listed = cells[-1]
    path = find(listed, listing)
    if path is None:
        sys.exit(f"{place}: there is no file {listed}, beside the list or in the working directory")
    return Input(path, cells[0] if len(cells) == 2 else "")


def unescaped(line: bytes) -> str:
    """The text behind a line of sufstat's output."""

    def byte_of(found: re.Match[bytes]) -> bytes:
        return ESCAPED.get(found[1]) or bytes([int(found[1][1:], 16)])

    return os.fsdecode(re.sub(rb"\\(x..|.)", byte_of, line))


def give_names(inputs: list[Input], sufstat: str) -> None:
    lines = [f'"{one.name}"\t"{one.path}"\n' for one in inputs]
    listed = os.fsencode("".join(lines))
    try:
        names = subprocess.check_output([sufstat, "names", "-"], input=listed)
    except (OSError, subprocess.CalledProcessError) as cause:
        sys.exit(f"cannot name the inputs with {sufstat}: {cause}")
    for one, name in zip(inputs, names.splitlines(), strict=True):
        one.name = unescaped(name)


def read_list(listing: Path, sufstat: str) -> list[Input]:
    """A path a line, or a name and a path. A header, blank lines and comments are skipped."""
    raw = listing.read_bytes()
    encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    lines = []
    for number, line in enumerate(raw.decode(encoding, "surrogateescape").splitlines(), 1):
        if line.strip(", \t") and not line.lstrip().startswith("#"):
            lines.append((number, line))
    if lines and is_header(lines[0][1], listing):
        del lines[0]
    inputs = [parse_line(line, listing, f"{listing}:{number}") for number, line in lines]
    if not inputs or len({one.path for one in inputs}) < len(inputs):
        sys.exit(f"{listing}: expected one or more files, each listed once")
    give_names(inputs, sufstat)
    return inputs
