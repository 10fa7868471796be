"""What `alternatives: 2` adds to a query on a large map, with `auto`.

The roads are one of 1,000 cells and two that are 5% and 8% longer, each three cells wide. `open` is the same trip
without walls: it has no alternative, and the plain query touches little but a straight line.
"""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.exact.problems import terrain
from benchmarks.exact.settings import Settings
from benchmarks.exact.timing import measure as measure_query
from benchmarks.exact.timing import milliseconds, print_table, require
from manyways.maps import Map

_SIDE, _ROW, _START, _FORK, _GOAL = 2048, 1024, 500, 520, 1499
_ROADS: dict[str, dict[str, Any]] = {
    "roads": {"objectives": ["length"]},
    "roads-waypoint": {"objectives": ["length"], "waypoints": [(510, _ROW)]},
    "roads-layer": {"objectives": ["length", "effort"]},
}
_OTHERS: dict[str, dict[str, Any]] = {"open": {}, "random-256": {}, "frederick": {}, "zion": {"tolerance": 0.05}}


def measure(settings: Settings) -> None:
    headers = ["map", "found", "plain, ms", "with alternatives, ms", "times as long"]
    print_table("Two alternatives", headers, (_row(settings, name) for name in settings.chosen(_ROADS | _OTHERS)))


def _row(settings: Settings, name: str) -> list[object]:
    if name == "open":
        map = Map(np.zeros((_SIDE, _SIDE), bool), start=(_START, _ROW), goal=(_GOAL, _ROW))
    else:
        map = _roads() if name in _ROADS else terrain(settings.data, name)
    query = partial(measure_query, map, 0.7, algorithm="auto", routes=1, first_query=False, **(_ROADS | _OTHERS)[name])
    (plain, _), (longer, result) = query(), query(alternatives=2)
    lengths = [len(alternative.cells) for alternative in result.alternatives]
    require(name not in _ROADS or sorted(lengths) == [1050, 1080], f"the alternatives of {name} have {lengths} cells")
    return [name, len(lengths), milliseconds(plain), milliseconds(longer), f"{longer / plain:.1f}"]


def _roads() -> Map:
    blocked = np.ones((_SIDE, _SIDE), bool)
    blocked[_ROW, _START:_FORK] = blocked[_ROW - 25 : _ROW + 41, [_FORK, _GOAL]] = False
    for top in _ROW - 27, _ROW - 1, _ROW + 40:
        blocked[top : top + 3, _FORK : _GOAL + 1] = False
    effort = np.random.default_rng(0).integers(100, 103, blocked.shape, np.int8)
    return Map(blocked, layers={"effort": effort}, start=(_START, _ROW), goal=(_GOAL, _ROW))
