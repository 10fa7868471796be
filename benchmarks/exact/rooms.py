"""Empty rooms, corner to corner: the most ties that a map can have. Each runs in a process of its own."""

import math
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from benchmarks.exact.settings import Settings
from benchmarks.exact.timing import peak_megabytes, print_table, require, solve_on_one_thread, timed
from manyways.maps import Map

_SIDES = {f"room-{side}": side for side in (1024, 3238)}  # ten times the cells


def measure(settings: Settings) -> None:
    headers = ["room", "digits of the count", "solve and count, s", "last route, s", "ten diverse, s", "peak MB"]
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        print_table("Empty rooms", headers, pool.map(_row, settings.chosen(_SIDES)))


def _row(name: str) -> list[object]:
    _steps(256)  # loads the kernels
    count, seconds = _steps(_SIDES[name])
    return [name, f"{len(str(count)):,}", *(f"{s:.2f}" for s in seconds), peak_megabytes()]


def _steps(side: int) -> tuple[int, list[float]]:
    """The number of routes, and the times to solve, to decode the last route and to choose ten diverse ones."""
    room = Map(np.zeros((side, side), bool), start=(0, 0), goal=(side - 1, side - 1))
    solving, result = timed(lambda: solve_on_one_thread(room))
    require(result.route_count == math.comb(2 * side - 2, side - 1), "the count is not the binomial")
    return result.route_count, [solving, timed(lambda: result.route(-1))[0], timed(lambda: result.diverse(10))[0]]
