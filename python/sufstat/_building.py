"""Making an index."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._index import Index
from ._report import Report
from ._values import Record, as_list, as_name, as_path, as_record, is_path, weight_bytes

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._types import BuildOptions, Path, Text

BYTES_A_WEIGHT = 8
BYTES_A_TOKEN = 4


def _weights_by_record(weights: Mapping[Any, Any], records: list[Record]) -> bytes:
    by_name = {as_name(name): values for name, values in weights.items()}
    if by_name.keys() != {record.name for record in records}:
        raise ValueError("a dict of `weights` needs a dict of inputs with the same names")
    pieces = []
    for record in records:
        pieces.append(weight_bytes(by_name[record.name]))
        given = len(pieces[-1]) // BYTES_A_WEIGHT
        length = len(record.content) // (BYTES_A_TOKEN if record.are_tokens else 1)
        if given != length:
            name = record.name.decode(errors="replace")
            raise ValueError(f"record {name!r} has {length} letters, but {given} `weights`")
    return b"".join(pieces)


def _native_options(given: Mapping[str, Any], records: list[Record]) -> dict[str, Any]:
    """Each option in the one form that the native module takes."""
    options = dict(given)
    for name in ("input_list", "weights", "variants", "temp_dir"):
        if is_path(options.get(name)):
            options[name] = as_path(options[name])
    weights = options.get("weights")
    if isinstance(weights, Mapping):
        options["weights"] = _weights_by_record(weights, records)
    elif weights is not None and not is_path(weights):
        options["weights"] = weight_bytes(weights)
    gaps = as_list(options.get("gap"))
    is_one_pair = bool(gaps) and not isinstance(gaps[0], Iterable)
    options["gap"] = [gaps] if is_one_pair else gaps
    within = options.get("within") or {}
    if not isinstance(within, Mapping):
        raise TypeError('`within` takes a dict from name to path, such as {"exons": "exons.bed"}')
    options["within"] = [(name, as_path(path)) for name, path in within.items()]
    if options.get("max_memory") is not None:
        options["max_memory"] = str(options["max_memory"])
    return options


def build(
    inputs: Path | Iterable[Path] | Mapping[str, Text] | None = None,
    output: Path | None = None,
    **options: Unpack[BuildOptions],
) -> Index:
    """Builds an index, and saves it as `output` if that is given.

    Args:
        inputs: A path, a list of paths, or a dict from record name to letters or token ids.
        input_list: A file that lists more inputs.
        alphabet, input_format: By default both are told from the content.
        qualify_names: Name each record FILE#name.
        ungap: Drop the - and . of an alignment.
        gap: (A, B), or a list of such. Store consecutive and gapped for these distances.
        weights: A track's path, or a number for each position: in one array, or a dict of arrays.
        weights_from_quality, quality_offset: Weigh the positions by their Phred scores.
        moments: Store the moments of the weights up to this power.
        within, split: A dict from name to the path of a set of intervals; whether to split BED12.
        z, variants: Index a weighted sequence, where an occurrence has probability at least 1/z.
        repetitive: For many near copies, such as haplotypes: a far smaller index.
        tau, sample, keep_text, no_lcp: These trade size for speed, and change no answer.
        max_memory: The most resident memory of this whole process, in bytes or such as "2G".
        threads, temp_dir: By default all cores, and beside the output.
        quiet: Show no notes, warnings or progress.

    >>> index = sufstat.build({"r": "ACGAC"}, weights=[1, 2, 9, 4, 3])
    >>> index.stats("AC", "utility")["utility"][0]
    10.0
    >>> sufstat.build({"story": [7, 900, 7, 900, 7]}).count([7, 900, 7])
    2
    """
    records, paths = [], []
    if isinstance(inputs, Mapping):
        records = [as_record(name, text) for name, text in inputs.items()]
    else:
        paths = [as_path(path) for path in as_list(inputs)]
    path = None if output is None else as_path(output)
    rest = _native_options(options, records)
    with Report(rest.pop("quiet", False)) as report:
        return Index(_native.build(paths, records, path, rest, report), path)


def join(shards: Iterable[Path | Index], output: Path, *, quiet: bool = False) -> Index:
    """Writes a small file that makes one index of several saved ones. They must stay in place.

    >>> _ = sufstat.build({"a": "GATTACA"}, "a.sfs")
    >>> _ = sufstat.build({"b": "TTA"}, "b.sfs")
    >>> sufstat.join(["a.sfs", "b.sfs"], "both.sfs", quiet=True).records
    ('a', 'b')
    """
    paths = [shard.path if isinstance(shard, Index) else shard for shard in as_list(shards)]
    if None in paths:
        raise ValueError("only a saved index can be joined: build it with `output`")
    native = _native.join([as_path(path) for path in paths], as_path(output), Report(quiet))
    return Index(native, as_path(output))
