"""What depends only on a map: computed when first needed, and kept with the map within a bound on memory."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from manyways.maps import Map, RoadMap

T = TypeVar("T")

_BYTES_PER_CELL, _BYTES_PER_EDGE = 16, 32
_MOST_ENTRIES = 128
_changing = threading.Lock()


def derived(map: Map | RoadMap, key: Hashable, compute: Callable[[], T]) -> T:
    """`compute()`, or what it gave before under `key`. An array becomes read-only. The oldest entries give way."""
    kept: dict[Hashable, Any] = vars(map).setdefault("_derived", {})
    if (value := kept.get(key)) is None:
        value = compute()
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
        most = (
            _BYTES_PER_CELL * map.blocked.size
            if isinstance(map, Map)
            else _BYTES_PER_EDGE * (len(map.tails) + len(map.nodes))
        )
        with _changing:
            kept[key] = value
            while len(kept) > _MOST_ENTRIES or _size(kept) > most:
                del kept[next(iter(kept))]
    return value


def _size(kept: dict[Hashable, Any]) -> int:
    return sum(value.nbytes for value in kept.values() if isinstance(value, np.ndarray))
