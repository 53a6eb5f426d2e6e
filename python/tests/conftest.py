import json
import os
import random
import subprocess
from pathlib import Path

import pytest

import sufstat


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def project():
    return Path(os.environ["PROJECT"])


class Program:
    """The command line, called with Python's options."""

    def __call__(self, *words, **options):
        command = [os.environ["SUFSTAT"], *map(str, words)]
        for name, value in options.items():
            flag = "--" + name.replace("_", "-")
            if isinstance(value, tuple):
                value = f"{value[0]}:{value[1]}"
            if isinstance(value, dict):
                [(key, path)] = value.items()
                value = f"{key}={path}"
            command.append(flag if value is True else f"{flag}={value}")
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout

    def rows(self, *words, **options):
        return [json.loads(line) for line in self(*words, format="jsonl", **options).splitlines()]


@pytest.fixture
def program():
    return Program()


@pytest.fixture
def small():
    return sufstat.build({"a": "GATTACATAATNNGATTACA", "b": "TTATTA"}, "small.sfs")


@pytest.fixture(scope="session")
def long_text():
    """Synthetic, and long enough that work on it takes seconds."""
    bases = bytes(b"ACGT"[byte % 4] for byte in range(256))
    return random.Random(1).randbytes(4_000_000).translate(bases)
