"""Compile the kernels ahead of the first query."""

import math
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import numpy as np
from numba.core import event

from manyways.maps import Map, RoadMap
from manyways.solver.bounds.region import find_region
from manyways.solver.exact.prover import Prover
from manyways.solver.kernels.hash_table import new_table, with_room
from manyways.solver.network.building import problem_of
from manyways.solver.query.query import make_query
from manyways.solver.registry import ALGORITHMS
from manyways.solver.search.algorithm_options import MmeaSesOptions
from manyways.solver.search.budget import Budget
from manyways.solver.solving import solve

NOTICE = "Compiling the search kernels. This happens once, and takes a minute or two."

_QUERIES: tuple[dict[str, Any], ...] = (
    {},
    {"waypoints": [(2, 0), (0, 2)], "objectives": ["risk", "turns"]},
    {"start": (1, 1), "snap": 1, "clearance": 0.5, "avoid": [(2, 1), (1, 2)]},
)


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, announce: Callable[[str], object] | None) -> None:
        self._announce = announce

    def on_start(self, _: Any) -> None:
        announce, self._announce = self._announce, None
        if announce is not None:
            announce(NOTICE)

    def on_end(self, _: Any) -> None:
        pass


def announcing(announce: Callable[[str], object] | None) -> AbstractContextManager[object]:
    """A context that calls `announce` once, should a kernel have to be compiled within it."""
    return event.install_listener("numba:compile", _Announcer(announce))  # type: ignore[no-any-return]


def warm(algorithms: Iterable[str] = ("auto", "mmea-ses"), announce: Callable[[str], object] | None = print) -> None:
    """Compile, or load from the cache, all that `algorithms` and their results need. `announce` gets the notice."""
    with announcing(announce):
        ring = Map([[0, 0, 0], [0, 1, 0], [0, 0, 0]], layers={"risk": [[1] * 3] * 3}, start=(0, 0), goal=(2, 2))
        bypass = Map([[0] * 16, [0, *[1] * 14, 0], [0] * 16], start=(0, 0), goal=(15, 0))
        for name in algorithms:
            few = {"evaluations": 200} if any(o.name == "evaluations" for o in ALGORITHMS[name].options) else None
            for fields in _QUERIES:
                solve(ring, algorithm=name, options=few, seed=0, time_limit=math.inf, **fields)
            if name in ("auto", "exact"):
                _warm_exact()
            if name == "mmea-ses":
                _warm_mmea_ses()
            if name == "commea":  # and its alternatives
                solve(bypass, algorithm=name, options={"evaluations": 200, "epsilon": 1}, seed=0, time_limit=math.inf)
        lane = ring.replace(elevation=[[0] * 3] * 3, one_way={"east": [(1, 0)]})
        solve(lane, start=(1, 1), snap=1, max_slope=1, algorithm="exact", time_limit=math.inf)
        result = solve(Map([[0] * 9] * 9), start=(0, 0), goal=(8, 8), algorithm="exact", time_limit=math.inf)
        solve(bypass, alternatives=1, slack=1, algorithm="exact", time_limit=math.inf)
        street = RoadMap(np.arange(20_000), [0, 1], [1, 2], start=0, goal=2)  # long enough for a window
        solve(street, avoid=[1], algorithm="exact", time_limit=math.inf)
        result.diverse(2)
        result.usage(0)


def _warm_exact() -> None:
    """What the small queries miss: A*, regions, weighted bounds, and approximate searches."""
    blocked = np.ones((101, 101), np.bool_)  # too large for `exact/small.py`
    blocked[:14, :14] = False
    layers = dict(zip("abc", np.random.default_rng(0).integers(1, 1000, (3, *blocked.shape)), strict=True))
    layers |= {name.upper(): layer**3 + 1e-6 for name, layer in layers.items()}  # these need a word each
    run = partial(solve, Map(blocked, layers=layers, start=(0, 0), goal=(13, 13)), time_limit=math.inf, threads=1)
    run(objectives=["length"])
    run(objectives=["intersections"])
    run(objectives=list("ABC"))
    run(objectives=["length", "turns"], goal=(3, 3), waypoints=[(2, 0), (0, 2)])
    with_room(new_table(32), 32)  # as when a long search enlarges its tables
    for objectives, waypoints in (("ab", [(2, 0), (0, 2)]), ("ab", []), ("abc", [])):
        problem = problem_of(make_query(run.args[0], objectives=list(objectives), waypoints=waypoints))
        prover = Prover(problem, find_region(problem, Budget()))
        prover.lower_gap(Budget(), 0.001)
        prover.offer(prover.best())
        prover.prove(Budget())
        run(objectives=list(objectives), tolerance=0.01)


def _warm_mmea_ses() -> None:
    """What the small queries miss: the paper's operators, the search for an order, a large front, known routes."""
    from manyways.solver.evolution.algorithms import mmea_ses  # `auto` alone does not load it

    values = np.random.default_rng(0).integers(10**6, size=(10, 10))
    room = Map(np.zeros_like(values), layers={"risk": values, "rest": 10**6 - values}, start=(0, 0), goal=(9, 9))
    run = partial(solve, room, algorithm="mmea-ses", seed=0, time_limit=math.inf)
    run(options={"evaluations": 8000})
    run(options={"evaluations": 500, "guided": False}, objectives=["risk"], waypoints=np.argwhere(values < 200_000))
    problem = problem_of(make_query(room, waypoints=[(1, 0), (0, 1), (1, 0)], waypoint_order="given", goal=(2, 2)))
    options = MmeaSesOptions(evaluations=500)
    mmea_ses.search(problem, options, 0, Budget(), mmea_ses.search(problem, options, 0, Budget()))
