"""python benches/python_speed.py INDEX SUFSTAT: times the installed package against the program.

A call in Rust is timed by `cargo bench -p benches --bench timings`.
"""

import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import sufstat

ROUNDS = 9
PATTERNS = 1_000_000
LENGTH = 32


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def pieces_of(index: sufstat.Index) -> list[str]:
    text = index.extract(index.records[0]).replace("N", "")
    chance = random.Random(1)
    starts = (chance.randrange(len(text) - LENGTH) for _ in range(PATTERNS))
    return [text[start : start + LENGTH] for start in starts]


def compare_batches(path: str, program: str, patterns: list[str], stats: str, threads: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "patterns.txt")
        file.write_text("\n".join(patterns))
        command = [program, "count", path, "-f", str(file), f"--stats={stats}"]
        command.append(f"--threads={threads}")
        ratios = []
        for _ in range(ROUNDS):
            ours = seconds(lambda: sufstat.open(path).stats(patterns, stats, threads=threads))
            theirs = seconds(lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True))
            ratios.append(ours / theirs)
    print(f"{stats} on {threads} thread(s): {statistics.median(ratios):.2f} of the program's time")


def time_calls(index: sufstat.Index, patterns: list[str]) -> None:
    def count_each(asked: list[str]) -> None:
        for pattern in asked:
            index.count(pattern)

    def nanoseconds(asked: list[str]) -> float:
        times = [seconds(lambda: count_each(asked)) for _ in range(ROUNDS)]
        return 1e9 * statistics.median(times) / len(asked)

    print(f"count of {LENGTH} letters: {nanoseconds(patterns):.0f} ns a call")
    print(f"count of one letter, nearly all in Python: {nanoseconds(['A'] * len(patterns)):.0f} ns")


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    path, program = sys.argv[1:]
    index = sufstat.open(path)
    patterns = pieces_of(index)
    for stats in ("count", "count,nonoverlapping,covered"):
        for threads in (1, 2):
            compare_batches(path, program, patterns, stats, threads)
    time_calls(index, patterns[:200_000])


main()
