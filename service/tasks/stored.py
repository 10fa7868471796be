"""Stored maps and results, opened in a child and kept there for the next call. Neither ever changes.

A map keeps the tables that searches derive from it, so only the first query on an open map pays for those.
"""

from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from cachetools import LRUCache

from manyways.maps.kinds import AnyMap
from manyways.service.processes import parent
from manyways.service.processes.scratch import is_private
from manyways.service.tasks.mapped import Fields, MapFiles, fields_of, sharing_map, size_of
from manyways.service.tasks.packing import cells_of
from manyways.solver import Result

_PRIVATE_BYTES = 64 * 2**20  # of small maps, and again of results
_SMALL_CELLS = 256 * 256  # a larger map is shared through a file
_OVERHEAD = 2**16
_TABLE_BYTES_A_CELL = 16  # the most that searches keep with a map


class _OpenMap(NamedTuple):
    map: AnyMap
    size: int
    is_shared: bool


_small: LRUCache[str, _OpenMap] = LRUCache(_PRIVATE_BYTES, lambda opened: opened.size)
_results: LRUCache[str, tuple[Result, int]] = LRUCache(_PRIVATE_BYTES, lambda sized: sized[1])
_large: LRUCache[str, _OpenMap]
_files: MapFiles


def share_maps(folder: Path, most_bytes: int) -> None:
    """Set where large maps are kept, and how many. A process calls this before it opens a map."""
    global _files, _large
    _files, _large = MapFiles(folder, most_bytes), LRUCache(most_bytes, lambda opened: opened.size)


def stored_map(digest: str, cells: int, data: bytes | None = None) -> AnyMap:
    """The map of this digest. `data` is its stored form, if the database may not have it yet."""
    kept = _small if cells <= _SMALL_CELLS else _large
    if (opened := kept.get(digest)) is not None:
        if opened.is_shared:
            _files.touch(digest)
        return opened.map

    @cache
    def decode() -> Fields:
        return fields_of(data or parent.fetch("map", digest))

    shared = None
    if kept is not _small and is_private(_files.folder):
        with suppress(OSError):  # too large for the setting, or the disk is full: a private copy works too
            shared = _files.open_or_add(digest, decode)
    fields = shared or decode()
    decode.cache_clear()
    map = sharing_map(fields)
    vars(map)["digest"] = digest  # saves a pass over the map
    size = _OVERHEAD + size_of(fields) + _TABLE_BYTES_A_CELL * cells
    if kept is not _small:
        _close_evicted()
    if shared or size <= kept.maxsize:
        kept[digest] = _OpenMap(map, min(size, int(kept.maxsize)), shared is not None)
    return map


def stored_result(job_id: str, map: AnyMap) -> Result:
    if (sized := _results.get(job_id)) is None:
        data = parent.fetch("route_set", job_id)
        # The stored form is compressed. A result keeps a small map alive; on a large one its counts may be large.
        cells = cells_of(map)
        of_map = map.weights.values.nbytes + 8 * cells if cells <= _SMALL_CELLS else _PRIVATE_BYTES // 8
        size = _OVERHEAD + 20 * len(data) + of_map
        sized = Result.from_bytes(data, map), size
        if size <= _results.maxsize:
            _results[job_id] = sized
    return sized[0]


def _close_evicted() -> None:
    """A removed file takes its space until the last process lets go of it."""
    _results.clear()
    for digest, opened in list(_large.items()):
        if opened.is_shared and not _files.has(digest):
            del _large[digest]
