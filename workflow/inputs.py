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


def parse_line(line: str, listing: Path, place: str) -> Input:
    cells = [cell.strip().strip('"') for cell in line.split("\t") if cell.strip()]
    if not 1 <= len(cells) <= 2:
        sys.exit(f"{place}: expected a path, or a name, a tab and a path")
    listed = Path(cells[-1])
    path = next((path for path in (listing.parent / listed, listed) if path.is_file()), None)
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
    """A path a line, or a name, a tab and a path. Blank lines and comments are skipped."""
    raw = listing.read_bytes()
    encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    inputs = []
    for number, line in enumerate(raw.decode(encoding, "surrogateescape").splitlines(), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            inputs.append(parse_line(line, listing, f"{listing}:{number}"))
    if not inputs or len({one.path for one in inputs}) < len(inputs):
        sys.exit(f"{listing}: expected one or more files, each listed once")
    give_names(inputs, sufstat)
    return inputs
