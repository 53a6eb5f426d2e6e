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


class Settings:
    """What `--config` gives; docs/shards.md lists the keys."""

    def __init__(self, config: Mapping[str, object]) -> None:
        text = {key: str(value) for key, value in config.items()}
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
