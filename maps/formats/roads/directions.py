"""Which way a street runs, as a `oneway` column or property says it."""

from collections.abc import Callable, Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError, shown
from manyways.maps.formats.decoding.edge_header import plain_label
from manyways.maps.roads.streets import BACKWARD, BOTH_WAYS, FORWARD

_WORDS = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "ft", "forward"), FORWARD),
    **dict.fromkeys(("-1", "-1.0", "tf", "reverse", "backward"), BACKWARD),
    **dict.fromkeys(("no", "n", "false", "f", "0", "0.0", "b", "both", "alternating", "reversible"), BOTH_WAYS),
    **dict.fromkeys(("", "none", "null", "nan", "na"), BOTH_WAYS),
}
_GEOFABRIK = {"f": FORWARD, "t": BACKWARD}  # beside B for both; elsewhere they are false and true


def is_oneway_label(label: str) -> bool:
    return plain_label(label) in ("oneway", "isoneway", "directed")


def lists_each_direction(labels: Collection[str]) -> bool:
    """Whether the edges were exported from OSMnx, which has one for each direction whatever `oneway` says."""
    return "osmid" in labels and any(label in labels for label in ("u", "target", "reversed"))


def directions_of(values: Sequence[str], named: Callable[[int], str]) -> NDArray[np.int8]:
    words = {value: value.strip().lower() for value in dict.fromkeys(values)}
    known = _WORDS | _GEOFABRIK if "b" in words.values() else _WORDS
    for value, word in words.items():
        if word not in known:
            message = f"oneway is {shown(value)} on {named(values.index(value))}; it must be yes, no, or -1 for"
            raise InputError(f"{message} the reverse.", "invalid_file")
    directions = {value: known[word] for value, word in words.items()}
    return np.fromiter(map(directions.__getitem__, values), np.int8, len(values))
