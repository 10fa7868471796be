"""What depends only on a map: computed when first needed, and kept with the map within a bound on memory."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from manyways.maps import Map, RoadMap

T = TypeVar("T")

_BYTES_PER_CELL, _BYTES_PER_EDGE = 16, 128
_MOST_ENTRIES = 128
_changing = threading.Lock()


def derived(map: Map | RoadMap, key: Hashable, compute: Callable[[], T], for_kernels: bool = False) -> T:
    """`compute()`, or what it gave before under `key`. The oldest entries give way.

    An array becomes read-only, unless it is `for_kernels` that are compiled for writable ones.
    """
    kept: dict[Hashable, Any] = vars(map).setdefault("_derived", {})
    if (value := kept.get(key)) is None:
        value = compute()
        if isinstance(value, np.ndarray):
            value.flags.writeable = for_kernels
        with _changing:
            kept[key] = value
            while len(kept) > _MOST_ENTRIES or _size(kept) > _most_bytes(map):
                is_full = len(kept) > _MOST_ENTRIES
                del kept[next(older for older, each in kept.items() if is_full or isinstance(each, np.ndarray))]
    return value


def _most_bytes(map: Map | RoadMap) -> int:
    if isinstance(map, Map):
        return _BYTES_PER_CELL * map.blocked.size
    return _BYTES_PER_EDGE * (len(map.tails) + len(map.nodes))


def _size(kept: dict[Hashable, Any]) -> int:
    return sum(value.nbytes for value in kept.values() if isinstance(value, np.ndarray))
