"""The listed sequence files, named as one index of them all would name them."""

import os
import re
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

COMPRESSED = "gz|bgz|rz|bz2|xz|lzma|zst|zstd"
FORMATS = (
    "fa|fasta|fna|faa|fas|ffn|fsa|fq|fastq|2bit|gb|gbk|gbff|embl"
    "|mfa|frn|pep|seq|genbank|gpff|dat|txt|matrix"
)
EXTENSIONS = re.compile(rf"(?<=.)(\.({FORMATS}))?(\.({COMPRESSED}))*$", re.IGNORECASE)


@dataclass
class Input:
    path: Path
    # The folders and the base name that its name may be made of.
    folders: tuple[str, ...]
    base: str
    # The part of those that it has: the last folders, and the base name or its stem.
    kept: int
    last: str

    @property
    def name(self) -> str:
        return "/".join([*self.folders[len(self.folders) - self.kept :], self.last])


def parse_line(line: str, listing: Path, place: str) -> Input:
    cells = [cell.strip().strip('"') for cell in line.split("\t") if cell.strip()]
    if not 1 <= len(cells) <= 2:
        sys.exit(f"{place}: expected a path, or a name, a tab and a path")
    listed = Path(cells[-1])
    path = next((path for path in (listing.parent / listed, listed) if path.is_file()), None)
    if path is None:
        sys.exit(f"{place}: there is no file {listed}, beside the list or in the working directory")
    if len(cells) == 2:
        return Input(path, (), cells[0], 0, cells[0])
    folders = tuple(part for part in path.parent.parts if part != os.sep)
    return Input(path, folders, path.name, 0, EXTENSIONS.sub("", path.name, count=1))


def tell_apart(inputs: list[Input]) -> bool:
    """Gives those that share a name one more folder or, failing that, their extensions."""
    sharing = defaultdict(list)
    for one in inputs:
        sharing[one.name].append(one)
    changed = False
    for group in sharing.values():
        with_more = [one for one in group if one.kept < len(one.folders)]
        if with_more and len({one.folders for one in group}) > 1:
            for one in with_more:
                one.kept += 1
            changed = True
        elif len({one.base for one in group}) > 1:
            for one in group:
                one.last = one.base
            changed = True
    return changed


def read_list(listing: Path) -> list[Input]:
    """A path a line, or a name, a tab and a path. Blank lines and comments are skipped."""
    raw = listing.read_bytes()
    encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    inputs = []
    for number, line in enumerate(raw.decode(encoding, "surrogateescape").splitlines(), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            inputs.append(parse_line(line, listing, f"{listing}:{number}"))
    if not inputs or len({one.path for one in inputs}) < len(inputs):
        sys.exit(f"{listing}: expected one or more files, each listed once")
    while tell_apart(inputs):
        pass
    return inputs
