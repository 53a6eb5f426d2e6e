"""Reads and checks the workflow's settings."""

import math
import re
import shlex
import sys
from collections.abc import Mapping
from pathlib import Path

# Under a scheduler a job also holds up to three processes of Snakemake, of about 125 MB each.
SNAKEMAKE_MB = 400
# No build fits in less.
LEAST_CAP_MB = 26
# The schema: every setting, and what it takes.
KINDS = {
    "sequences": "path",
    "memory": "size",
    "patterns": "path",
    "files_per_shard": "number",
    "threads": "number",
    "out": "path",
    "sufstat": "path",
    "build_options": "flags",
    "count_options": "flags",
}


def megabytes(size: str) -> int:
    """Turns a size such as 3G, in powers of 1024, into millions of bytes, rounded up."""
    found = re.fullmatch(r"(\d+(?:\.\d+)?) ?([MGT])(?:I?B)?", size.strip().upper())
    if not found:
        sys.exit(f"memory is {size!r}; expected a size such as 96M or 3G")
    return math.ceil(float(found[1]) * (1 << (20 + 10 * "MGT".index(found[2]))) / 1e6)


def cap_in_bytes(job_mb: int) -> int:
    """What a job of this memory leaves for a build. A scheduler's megabyte may be 10^6 bytes."""
    left = job_mb - SNAKEMAKE_MB
    return (left if left >= LEAST_CAP_MB else job_mb) * 1_000_000


def positive(settings: Mapping[str, str], key: str, default: int) -> int:
    text = settings.get(key, str(default))
    if not text.isdecimal() or int(text) == 0:
        sys.exit(f"{key} is {text!r}; expected a whole number from 1")
    return int(text)


def take_format(options: list[str]) -> list[str]:
    """Takes `--format` out of the options of `count`, since it goes to whatever prints last."""
    for at, word in enumerate(options):
        if word.partition("=")[0] == "--format":
            end = at + (1 if "=" in word else 2)
            taken = options[at:end]
            del options[at:end]
            return taken
    return []


def as_text(key: str, value: object, command: list[str] | None) -> str:
    """Snakemake reads a value as a number where it can, which turns 2024_01 into 202401."""
    if KINDS[key] == "flags" and isinstance(value, list):
        if not all(isinstance(word, (str, int)) and not isinstance(word, bool) for word in value):
            sys.exit(f"{key} is {value!r}; expected a list of words, so put each in quotes")
        # An item is one word, unless it is a flag with its value.
        words = [str(word) for word in value]
        return " ".join(word if word.startswith("-") else shlex.quote(word) for word in words)
    is_as_typed = command is None or f"{key}={value}" in command
    if isinstance(value, str) or (type(value) is int and (KINDS[key] != "path" or is_as_typed)):
        return str(value)
    advice = "; start it with ./" if KINDS[key] == "path" else ""
    sys.exit(f"{key} was read as {value!r}, which is no {KINDS[key]}{advice}")


def checked(config: Mapping[str, object], command: list[str] | None) -> dict[str, str]:
    """The settings as text. An empty one counts as not given."""
    for key in config:
        if key not in KINDS:
            sys.exit(f"there is no setting {key!r}; the settings are {', '.join(KINDS)}")
    given = {key: value for key, value in config.items() if value not in (None, "")}
    return {key: as_text(key, value, command) for key, value in given.items()}


class Settings:
    """What `--config` gives; docs/shards.md lists the keys."""

    def __init__(self, config: Mapping[str, object], command: list[str] | None) -> None:
        """`command` is the user's command line; a job on a cluster has none to check."""
        text = checked(config, command)
        if "sequences" not in text or "memory" not in text:
            sys.exit("give --config sequences=LIST memory=SIZE [patterns=FILE]")
        self.sequences = Path(text["sequences"])
        self.job_mb = megabytes(text["memory"]) + SNAKEMAKE_MB
        self.patterns = [text["patterns"]] if "patterns" in text else []
        self.files_per_shard = positive(text, "files_per_shard", 1)
        self.threads = positive(text, "threads", 2)
        self.out = Path(text.get("out", "results"))
        self.sufstat = text.get("sufstat", "sufstat")
        self.build_options = shlex.split(text.get("build_options", ""))
        self.count_options = shlex.split(text.get("count_options", ""))
        self.format_options = take_format(self.count_options)
        # Only one shard has the letters of a region, so those are asked of the joined index.
        flags = {word.partition("=")[0] for word in self.count_options}
        self.asks_regions = bool(flags & {"--at", "--at-file"})
