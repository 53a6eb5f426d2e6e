"""Threads, forks, Ctrl-C and progress."""

import io
import itertools
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import sufstat

MANY = ["TTA", "GATTACA"] * 5000


def answer(index):
    return index.stats(MANY), index.count("TTA"), index.info["letters"]


def test_threads_share_an_index(small):
    with ThreadPoolExecutor(12) as pool:
        assert list(pool.map(answer, [small] * 24)) == [answer(small)] * 24


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_use_an_index_that_was_used_before(small, method):
    expected = answer(small)
    begun = small.locate_batches(itertools.repeat("A"), 1)
    next(begun)
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(answer, [small] * 4).get(timeout=60) == [expected] * 4
    assert len(next(begun)) == 1


def test_an_index_pickles_as_its_path(small):
    pickled = pickle.dumps(small)
    os.chdir("..")
    assert pickle.loads(pickled).path == small.path
    with pytest.raises(TypeError, match="`output`"):
        pickle.dumps(sufstat.build({"r": "A"}))


def test_batches_take_patterns_only_as_they_are_needed(small):
    numbers = itertools.count()
    batches = small.locate_batches("A" for _ in numbers)
    next(batches)
    time.sleep(0.2)
    assert next(numbers) < 200_000


def interrupted(work):
    """The timer's thread can run only if the work has released the interpreter's lock."""
    # A shell starts background jobs with this signal ignored, and Python leaves it so.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    try:
        work()
    except KeyboardInterrupt:
        return True
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, earlier)
    return False


def test_ctrl_c_stops_a_build_and_leaves_nothing(long_text):
    records = {str(number): long_text[number:] for number in range(20)}
    assert interrupted(lambda: sufstat.build(records, "long.sfs", threads=1))
    assert os.listdir() == []


def test_ctrl_c_stops_endless_batches(small):
    assert interrupted(lambda: small.locate(itertools.repeat("CC")))
    assert interrupted(lambda: small.stats(itertools.repeat("CC"), per_record=True))
    assert small.count("TTA", mismatches=0) == 4


@pytest.mark.parametrize(
    ("module", "is_terminal", "is_shown"),
    [("io", True, True), ("ipykernel.iostream", False, True), ("io", False, False)],
)
def test_progress_shows_where_someone_watches(
    long_text, monkeypatch, module, is_terminal, is_shown
):
    stream = type("Stream", (io.StringIO,), {"__module__": module, "isatty": lambda _: is_terminal})
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr("sufstat._report.PATIENCE_SECONDS", 0)
    monkeypatch.setattr("sufstat._report.SECONDS_BETWEEN_UPDATES", 0)
    monkeypatch.setenv("TERM", "xterm")
    sufstat.build({"r": long_text})
    assert ("indexing [=" in sys.stderr.getvalue()) == is_shown
