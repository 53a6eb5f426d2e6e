"""A compressed index of genomes, or any text, that says how a pattern occurs.

>>> import sufstat
>>> index = sufstat.build({"chr1": "ACGACGACGANNacga"})
>>> index.count("ACGA")
4
>>> index.stats(["ACGA", "TTT"])
query  count  nonoverlapping  covered
ACGA       4               3       14
TTT        0               0        0
[2 rows]

An option is the command line's flag, with underscores. Warnings go through `warnings`, and notes,
such as the alphabet that a build chose, to the logger "sufstat".
"""

from ._building import build, join
from ._errors import Error
from ._index import Index, open
from ._native import VERSION
from ._table import Column, Table

__version__ = VERSION
__all__ = ["Column", "Error", "Index", "Table", "build", "join", "open"]

# Pickles and tracebacks then name nothing private.
for _public in (Column, Error, Index, Table, build, join, open):
    _public.__module__ = __name__
