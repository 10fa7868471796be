"""The way of a job: map and query, network, algorithm, route set."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from manyways.maps import Map, RoadMap
from manyways.maps.errors import InputError, shown
from manyways.solver.bounds.gap import proven_gap
from manyways.solver.exact.search import nothing
from manyways.solver.finishing import finish
from manyways.solver.network.building import problem_of, with_best_snaps
from manyways.solver.network.problem import Problem
from manyways.solver.network.reachability import cut_off
from manyways.solver.query.fields import SOLVE_FIELDS
from manyways.solver.request import Request, make_request
from manyways.solver.result.result import Result
from manyways.solver.routes.graph import no_routes
from manyways.solver.search.budget import Budget, Progress
from manyways.solver.search.outcome import Outcome

Place = Sequence[float] | int | str | np.ndarray[Any, Any]
Places = Sequence[Place] | np.ndarray[Any, Any]

_SNAP_SHARE = 0.3  # of the time, at most, for choosing among equally near cells
_GAP_SHARE = 0.07  # of the time, kept back to prove a gap for an algorithm that proves none
_ALTERNATIVES_SHARE = 0.2  # likewise, where the query asks for alternatives


def solve(
    map: Map | RoadMap,
    *,
    start: Place | None = None,
    goal: Place | None = None,
    goals: Places | None = None,
    waypoints: Places | None = None,
    waypoint_order: Literal["any", "given"] | None = None,
    moves: Literal[4, 8] | None = None,
    objectives: Sequence[str] | None = None,
    limits: Mapping[str, float] | None = None,
    avoid: Places | None = None,
    avoid_edges: Sequence[Sequence[int | str]] | None = None,
    clearance: float | None = None,
    max_slope: float | None = None,
    snap: float | None = None,
    units: Literal["cells", "metres", "lonlat"] | None = None,
    tolerance: float | None = None,
    alternatives: int | None = None,
    slack: float | None = None,
    algorithm: str | None = None,
    options: Mapping[str, Any] | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    max_routes: int | None = None,
    label: str | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Result:
    """Find every optimal route on `map`. The keywords are the fields of the HTTP request; None means the default.

    >>> solve(Map([[0, 0, 0], [0, 0, 0]]), start=(0, 0), goal=(2, 1)).front
    [Point(costs=(4,), route_count=3)]

    {fields}

    Raises InputError for a field that cannot be used. That there is no route is an answer, not an error.
    """
    return _solve(make_request(map, locals()), progress)


def _solve(request: Request, progress: Progress | None) -> Result:
    query = request.query
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of the share done, not {shown(progress)}.", field="progress")
    search = request.algorithm.search  # imported before the clock starts
    budget = whole = Budget(request.time_limit, request.memory_limit * 2**20, progress, request.threads)
    if query.snapped:
        query = with_best_snaps(query, whole.share(whole.seconds * _SNAP_SHARE, done=None))
        request = request._replace(query=query)
    if query.alternatives:
        budget = whole.share(whole.seconds * (1 - _ALTERNATIVES_SHARE), done=(0.0, 1 - _ALTERNATIVES_SHARE))
    problem = problem_of(query)
    if problem.start in problem.goals and not problem.waypoints:
        outcome = _standing_still(problem)
    elif request.algorithm.proves:
        outcome = search(problem, request.options, request.seed, budget)
    elif cut_off(problem):
        outcome = nothing(problem, complete=True)
    else:
        searching = budget.share(budget.seconds * (1 - _GAP_SHARE), done=(0.0, 1 - _GAP_SHARE))
        outcome = search(problem, request.options, request.seed, searching)
        outcome = outcome._replace(gap=proven_gap(problem, outcome, budget))
    return finish(request, problem, outcome, whole)


if solve.__doc__:  # python -OO has none
    _descriptions = "\n    ".join(f"{name}: {field.help}" for name, field in SOLVE_FIELDS.items())
    solve.__doc__ = solve.__doc__.replace("{fields}", _descriptions)


def _standing_still(problem: Problem) -> Outcome:
    costs = problem.evaluate(np.array([problem.start], np.int32))[None]
    if (costs > problem.limits).any():
        return nothing(problem, complete=True)
    return Outcome("exact", costs, no_routes(problem.start)._replace(ends=np.zeros(1, np.int32)), True)
