"""The ids of nodes in a text file, which does not say whether they are numbers."""

import re
import unicodedata

import numpy as np
from numpy.typing import NDArray

# Not 007, which is another id than 7; but 7.0, as pandas writes it.
_WHOLE_NUMBERS = re.compile(r"(?:(?:-?[1-9][0-9]{0,17}+|0)(?:\.0)?+(?:\n|\Z))++")


def numbered_ids(lines: str) -> tuple[NDArray[np.int64] | list[str], NDArray[np.intp]]:
    """The distinct ids among `lines`, which are whole numbers if all can be, and each line's place among them."""
    if _WHOLE_NUMBERS.fullmatch(lines):
        whole = np.fromstring(lines.replace(".0", ""), np.int64, sep="\n")
        if whole.min() < 0 or whole.max() > 2 * len(whole):
            return np.unique(whole, return_inverse=True)
        is_used = np.bincount(whole) > 0  # much faster than sorting
        return np.flatnonzero(is_used), (np.cumsum(is_used) - 1)[whole]
    places: dict[str, int] = {}
    numbers = np.array([places.setdefault(id, len(places)) for id in lines.split("\n")], np.intp)
    return list(places), numbers


def whole_if_possible(ids: list[str]) -> list[int] | list[str]:
    is_whole = _WHOLE_NUMBERS.fullmatch("\n".join(ids)) and all(id and "." not in id and "\n" not in id for id in ids)
    return [int(id) for id in ids] if is_whole else ids


def look_alikes(ids: list[str]) -> tuple[str, str] | None:
    """Two ids that differ only in letter case, in how their characters are encoded, or by a final full stop."""
    seen: dict[str, str] = {}
    for id in ids:
        if (other := seen.setdefault(unicodedata.normalize("NFKC", id).casefold().rstrip("."), id)) != id:
            return other, id
    return None
