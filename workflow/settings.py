"""Reads and checks the workflow's settings."""

import hashlib
import math
import re
import shlex
import sys
from collections.abc import Mapping
from pathlib import Path


def megabytes(size: str) -> int:
    """Turns a size such as 3G, in powers of 1024, into millions of bytes, rounded up."""
    found = re.fullmatch(r"(\d+(?:\.\d+)?) ?([MGT])(?:I?B)?", size.strip().upper())
    if not found:
        sys.exit(f"memory is {size!r}; expected a size such as 96M or 3G")
    return math.ceil(float(found[1]) * (1 << (20 + 10 * "MGT".index(found[2]))) / 1e6)


def listed_files(listing: Path) -> list[str]:
    """One path a line, relative to the list's folder. Blank lines and comments are skipped."""
    raw = listing.read_bytes()
    text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    lines = [line.strip() for line in text.splitlines()]
    files = [str(listing.parent / line) for line in lines if line and line[0] != "#"]
    if not files or len(set(files)) < len(files):
        sys.exit(f"{listing}: expected one or more files, each listed once")
    return files


def shard_name(file: str) -> str:
    """Depends on the path alone, so that adding a file renames no other shard."""
    stem = re.sub(r"[^\w-]", "_", Path(file).name.split(".")[0])
    return f"{stem}-{hashlib.sha256(file.encode()).hexdigest()[:8]}"


class Settings:
    """What `--config` gives; docs/shards.md lists the keys."""

    def __init__(self, config: Mapping[str, object]) -> None:
        text = {key: str(value) for key, value in config.items()}
        if "sequences" not in text or "memory" not in text:
            sys.exit("give --config sequences=LIST memory=SIZE [patterns=FILE]")
        self.shards = {shard_name(file): file for file in listed_files(Path(text["sequences"]))}
        self.memory_mb = megabytes(text["memory"])
        self.patterns = [text["patterns"]] if "patterns" in text else []
        self.threads = int(text.get("threads", "2"))
        self.out = Path(text.get("out", "results"))
        self.sufstat = text.get("sufstat", "sufstat")
        self.build_options = shlex.split(text.get("build_options", ""))
        self.count_options = shlex.split(text.get("count_options", ""))

    def sequence_file(self, wildcards: Mapping[str, str]) -> str:
        return self.shards[wildcards["shard"]]
