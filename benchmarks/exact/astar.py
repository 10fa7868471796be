"""Against pyastar2d, a C++ A* that finds one route for one objective. We count all, and decode one.

Each side is given its map once, and then asked every query.
"""

from functools import partial

import numpy as np

from benchmarks.exact.settings import Settings
from benchmarks.exact.timing import median_of, milliseconds, ours, print_table, require, timed
from manyways.maps import Map, Scenario, load_map, load_scenarios

_EVERY = 10
_SECONDS = 0.03


def compare(settings: Settings) -> None:
    map = load_map(settings.data / "movingai" / "32room_000.map")
    scenarios = load_scenarios(settings.data / "movingai" / "32room_000.map.scen")
    ordered = sorted(scenarios, key=lambda scenario: scenario.distance)[::_EVERY]
    third = len(ordered) // 3
    parts = {
        "shortest-tenth": ordered[: len(ordered) // 10],
        "shortest-third": ordered[:third],
        "middle-third": ordered[third:-third],
        "longest-third": ordered[-third:],
    }
    headers = ["32room_000", "queries", "ours, mean ms", "pyastar2d, mean ms", "times as long"]
    print_table("One objective: pyastar2d", headers, (_row(name, map, parts[name]) for name in settings.chosen(parts)))


def _row(name: str, map: Map, scenarios: list[Scenario]) -> list[object]:
    import pyastar2d

    weights = np.where(map.blocked, np.inf, 1).astype(np.float32)
    times = []
    for scenario in scenarios:
        start, goal = scenario.start, scenario.goal
        mine, result = ours(map, _SECONDS, routes=1, first_query=False, start=start, goal=goal, objectives=["length"])
        call = partial(pyastar2d.astar_path, weights, start[::-1], goal[::-1])
        theirs, route = median_of(partial(timed, call), _SECONDS)
        require(result.front[0].costs == (len(route),), f"the lengths differ from {start} to {goal}")
        times.append((mine, theirs))
    mine, theirs = np.mean(times, axis=0)
    return [name, len(scenarios), milliseconds(mine), milliseconds(theirs), f"{mine / theirs:.2f}"]
