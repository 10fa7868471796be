"""Stored maps and results, opened in a child and kept there for the next call. Neither ever changes."""

from cachetools import LRUCache, cached

from manyways.maps import Map
from manyways.service.processes import parent
from manyways.solver import Result

_KEPT_BYTES = 64 * 2**20  # of maps, and again of results
_OVERHEAD = 2**16


def map_cache() -> LRUCache[object, Map]:
    return LRUCache(_KEPT_BYTES, lambda map: _OVERHEAD + 8 * map.blocked.size + map.weights.values.nbytes)


@cached(map_cache())
def stored_map(digest: str) -> Map:
    return Map.from_bytes(parent.fetch("map", digest))


def stored_result(job_id: str, map_digest: str) -> Result:
    return _sized_result(job_id, map_digest)[0]


@cached(LRUCache(_KEPT_BYTES, lambda sized: sized[1]))
def _sized_result(job_id: str, map_digest: str) -> tuple[Result, int]:
    data, map = parent.fetch("route_set", job_id), stored_map(map_digest)
    # The stored form is compressed, and a result keeps its map alive.
    return Result.from_bytes(data, map), _OVERHEAD + 20 * len(data) + 8 * map.blocked.size + map.weights.values.nbytes
