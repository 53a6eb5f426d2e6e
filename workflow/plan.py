"""Names each output after all that it is made from.

Dates and Snakemake's own records do not survive copying. A name does: whatever changes, the old
output has the wrong name, and a new one is made.
"""

import hashlib
import json
import os
import re
import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path

from inputs import Input, read_list
from settings import Settings


@dataclass
class Plan:
    # The sequence files of each shard, by its name, in order.
    shards: dict[str, list[str]]
    # Keys for the list of shards, for the patterns and their options, and for both.
    joined: str
    asked: str
    answers: str


def key_of(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16]


def write_if_changed(path: Path, text: str) -> None:
    content = os.fsencode(text)
    if not path.is_file() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_name(f"{path.name}.{os.getpid()}")
        unfinished.write_bytes(content)
        unfinished.replace(path)


def checksums_of(files: Iterable[Path], cache: Path) -> dict[Path, str]:
    """A file is read again only if the system says that it has been touched in any way."""
    known: dict[str, str] = json.loads(cache.read_text()) if cache.is_file() else {}
    marks = {}
    for file in files:
        about = file.stat()
        times = (about.st_mtime_ns, about.st_ctime_ns)
        marks[file] = key_of(str(file), about.st_ino, about.st_size, times)

    def checksum(file: Path) -> str:
        if marks[file] in known:
            return known[marks[file]]
        digest = hashlib.sha256()
        with file.open("rb") as content:
            while block := content.read(1 << 20):
                digest.update(block)
        return digest.hexdigest()

    with ThreadPoolExecutor(4) as threads:
        checksums = dict(zip(marks, threads.map(checksum, marks), strict=True))
    write_if_changed(cache, json.dumps({marks[file]: checksums[file] for file in marks}))
    return checksums


def files_in(options: list[str]) -> list[Path]:
    """Those that options name, also as in `--within=NAME=FILE:TYPE` or `-fFILE`."""
    files = []
    for word in options:
        starts = [0, 2] + [at + 1 for at, sign in enumerate(word) if sign == "="]
        ends = [len(word)] + [at for at, sign in enumerate(word) if sign == ":"]
        pieces = [word[start:end] for start in starts for end in ends]
        files += [Path(piece) for piece in pieces if os.path.isfile(piece)]
    return files


def list_of(inputs: list[Input]) -> str:
    """For `--input-list`. The quotes keep a name that starts with # from being a comment."""
    return "".join(f'"{one.name}"\t{one.path.absolute()}\n' for one in inputs)


def make_plan(settings: Settings) -> Plan:
    """Also writes the plan, and each shard's list of inputs."""
    inputs = read_list(settings.sequences, settings.sufstat)
    for patterns in settings.patterns:
        if not os.path.isfile(patterns):
            sys.exit(f"patterns is {patterns!r}, and there is no such file")
    for_build = files_in(settings.build_options)
    for_count = [*map(Path, settings.patterns), *files_in(settings.count_options)]
    files = [one.path for one in inputs] + for_build + for_count
    checksums = checksums_of(files, settings.out / "checksums.json")
    built = key_of(settings.build_options, [checksums[file] for file in for_build])
    shards = {}
    for first in range(0, len(inputs), settings.files_per_shard):
        group = inputs[first : first + settings.files_per_shard]
        # A plain file's record is named by its base name.
        key = key_of(built, [(one.name, one.path.name, checksums[one.path]) for one in group])
        shard = re.sub(r"[^\w-]", "_", group[0].name, flags=re.ASCII)[:80] + "-" + key
        if shard in shards:
            sys.exit(f"{settings.sequences}: {group[0].name} is listed twice")
        shards[shard] = [str(one.path) for one in group]
        write_if_changed(settings.out / f"lists/{shard}.txt", list_of(group))
    joined = key_of(list(shards))
    asked = key_of(settings.count_options, [checksums[file] for file in for_count])
    plan = Plan(shards, joined, asked, key_of(joined, asked, settings.format_options))
    write_if_changed(settings.out / "plan.json", json.dumps(asdict(plan), indent=1))
    return plan


def read_plan(settings: Settings) -> Plan:
    """For a job on a cluster, which need not look at every file again."""
    return Plan(**json.loads((settings.out / "plan.json").read_text()))
