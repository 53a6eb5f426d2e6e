"""Runs the examples of the docstrings, the README and the manual."""

import doctest
import re
from pathlib import Path

import matplotlib
import pytest

import sufstat


def test_the_docstrings():
    runner = doctest.DocTestRunner()
    for example in doctest.DocTestFinder().find(sufstat, module=False, globs={"sufstat": sufstat}):
        runner.run(example)
    assert runner.failures == 0 and runner.tries > 20


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_page(project, page, capsys):
    """A `text` block shows what the `python` block before it prints."""
    matplotlib.use("agg")
    Path("datasets").symlink_to(project / "datasets")
    text = (project / page).read_text()
    blocks = re.findall(r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?", text, re.DOTALL)
    assert blocks
    names = {}
    for code, shown in blocks:
        exec(code, names)  # noqa: S102
        printed = capsys.readouterr().out
        assert not shown or printed.split() == shown.split()
    for picture in re.findall(r'savefig\("(.*?)"', text):
        assert Path(picture).stat().st_size > 0
