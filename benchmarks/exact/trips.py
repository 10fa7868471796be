"""Work that follows the trip: 35 steps on a large map, and on a small one cut from it around the trip.

The queries use `auto`, the default, and decode one route. Every map has a layer, whether the query uses it or not. A
map's first query is also given in passes: the time that NumPy takes for a running sum over the large map's cells.
"""

from functools import cache, partial
from typing import Any

import numpy as np

from benchmarks.exact.settings import Settings
from benchmarks.exact.timing import median_of, milliseconds, ours, print_table, require, timed
from manyways.maps import Map

_SMALL, _LARGE = 64, 4096
_CORNER = (_LARGE - _SMALL) // 2  # of the small map within the large
# Cells of the small map. The trip is nearly straight, so that a detour can pay and fronts have several points.
_START, _GOAL = (16, 30), (48, 33)
_WAYPOINTS = ((24, 36), (33, 26), (41, 37))
_SEED = 0

_WALLS = {"open": 0.0, "walls": 0.1}  # the share of cells that are blocked
_KINDS: dict[str, dict[str, Any]] = {
    "length": {"objectives": ["length"]},
    "layer": {"objectives": ["length", "effort"]},
    "turns": {"objectives": ["length", "turns"]},
    "clearance": {"objectives": ["length"], "clearance": 0.6},  # closes the four cells beside each wall
    "waypoints": {"objectives": ["length"], "waypoints": None},  # the map's
}
_ROWS = {f"{ground}-{kind}": (ground, kind) for ground in _WALLS for kind in _KINDS}


def measure(settings: Settings) -> None:
    sizes = [f"{side} x {side}, ms" for side in (_SMALL, _LARGE)]
    headers = ["trip", "points", *sizes, "times as long", "first query, ms", "in passes"]
    print_table("Short trips on a large map", headers, (_row(name) for name in settings.chosen(_ROWS)))


def _row(name: str) -> list[object]:
    ground, kind = _ROWS[name]
    small, large = _maps(ground)
    query = partial(ours, algorithm="auto", routes=1, **({"waypoints": []} | _KINDS[kind]))
    on_small, expected = query(small, 0.5, first_query=False)
    on_large, result = query(large, 0.5, first_query=False)
    require(bool(result.front) and result.front == expected.front, f"the fronts of {name} differ, or are empty")
    first, _ = query(large, 0.5)
    one_pass, _ = median_of(partial(timed, large.blocked.cumsum), 0.3)
    later = [milliseconds(on_small), milliseconds(on_large), f"{on_large / on_small:,.2f}"]
    return [name, len(result.front), *later, milliseconds(first), f"{first / one_pass:,.2f}"]


@cache
def _maps(ground: str) -> tuple[Map, Map]:
    random = np.random.default_rng(_SEED)
    effort = random.integers(1, 5, (_LARGE, _LARGE), np.int8)
    blocked = random.random((_LARGE, _LARGE), np.float32) < _WALLS[ground]
    stops = np.array([_START, _GOAL, *_WAYPOINTS])
    for x, y in stops + _CORNER:
        blocked[y - 1 : y + 2, x - 1 : x + 2] = False  # so that clearance leaves the stop open

    def cut(corner: int, side: int) -> Map:
        window = np.s_[corner : corner + side, corner : corner + side]
        start, goal, *waypoints = (stops + _CORNER - corner).tolist()
        return Map(blocked[window], layers={"effort": effort[window]}, start=start, goal=goal, waypoints=waypoints)

    return cut(_CORNER, _SMALL), cut(0, _LARGE)
