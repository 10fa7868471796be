"""The way of a job: map and query, cost graph, algorithm, route set."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from manyways.maps import Map
from manyways.maps.errors import InputError, shown
from manyways.solver.kernels.arrays import Indices
from manyways.solver.network.cost_graph import CostGraph, evaluate
from manyways.solver.network.costs import column_units, cost_graph, shown_costs
from manyways.solver.network.reachability import reachable
from manyways.solver.query.fields import SOLVE_FIELDS
from manyways.solver.query.query import Query
from manyways.solver.request import Request, make_request
from manyways.solver.result.record import Facts, Record
from manyways.solver.result.result import Result
from manyways.solver.routes.diverse import nearest_overlap
from manyways.solver.routes.graph import RouteGraph, no_routes
from manyways.solver.routes.order import arranged
from manyways.solver.search.budget import Budget, Progress
from manyways.solver.search.outcome import Outcome

Place = Sequence[float] | np.ndarray[Any, Any]
Places = Sequence[Place] | np.ndarray[Any, Any]


def solve(
    map: Map,
    *,
    start: Place | None = None,
    goal: Place | None = None,
    waypoints: Places | None = None,
    waypoint_order: Literal["any", "given"] | None = None,
    moves: Literal[4, 8] | None = None,
    objectives: Sequence[str] | None = None,
    limits: Mapping[str, float] | None = None,
    avoid: Places | None = None,
    clearance: float | None = None,
    snap: float | None = None,
    units: Literal["cells", "metres"] | None = None,
    algorithm: str | None = None,
    options: Mapping[str, Any] | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    max_routes: int | None = None,
    label: str | None = None,
    progress: Progress | None = None,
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
    budget = Budget(request.time_limit, request.memory_limit * 2**20, progress)
    graph = cost_graph(query)
    exact = request.algorithm.name in ("exact", "auto")  # it sees a cut-off stop sooner than a flood does
    if graph.start == graph.goal and not len(graph.waypoints):
        outcome = _standing_still(graph)
    elif exact or not _cut_off(query, graph):
        outcome = search(graph, request.options, request.seed, budget)
    else:
        outcome = Outcome("exact", graph.cell_costs[:0], no_routes(graph.start), complete=True)
    if not len(outcome.costs):
        outcome = _explained(outcome, query, graph)
    return Result(query.map, _record(request, graph, outcome))


if solve.__doc__:  # python -OO has none
    _descriptions = "\n    ".join(f"{name}: {field.help}" for name, field in SOLVE_FIELDS.items())
    solve.__doc__ = solve.__doc__.replace("{fields}", _descriptions)


def _standing_still(graph: CostGraph) -> Outcome:
    costs = graph.cell_costs[[graph.start]]
    points = int((costs <= graph.limits).all())
    return Outcome("exact", costs[:points], no_routes(graph.start)._replace(ends=np.zeros(points, np.int32)), True)


def _cut_off(query: Query, graph: CostGraph) -> str | None:
    """Names the first stop that the start cannot reach."""
    seen = reachable(graph.exits, graph.width, graph.start)
    for name, (x, y) in [("goal", query.goal), *[("waypoint", cell) for cell in query.waypoints]]:
        if not seen[y * graph.width + x]:
            closures = "" if query.closed is query.map.blocked else ", with the cells closed by avoid and clearance"
            return f"{name} [{x}, {y}] is cut off from start {list(query.start)}{closures}"
    return None


def _explained(outcome: Outcome, query: Query, graph: CostGraph) -> Outcome:
    """`outcome`, which has no route, with the reason."""
    if reason := _cut_off(query, graph):
        return outcome._replace(algorithm="exact", complete=True, reason=reason, lower_bounds=None)
    limits = ", ".join(f"{name} at most {limit:.15g}" for name, limit in query.limits.items())
    if outcome.complete:
        return outcome._replace(reason=f"no route keeps within the limits: {limits}")
    return outcome._replace(reason=outcome.reason or "no route was found" + (limits and f" with {limits}"))


def _record(request: Request, graph: CostGraph, outcome: Outcome) -> Record:
    query, units = request.query, column_units(request.query)
    costs, routes = outcome.costs, outcome.routes
    if not outcome.is_arranged:
        costs, routes = arranged(np.ascontiguousarray(costs), routes)
    bounds = None if outcome.complete else outcome.lower_bounds
    facts = Facts(
        algorithm=outcome.algorithm,
        complete=outcome.complete,
        reason=outcome.reason,
        objectives=query.objectives,
        tie_break="length" if len(graph.limits) > graph.objectives else None,
        seed=None if outcome.algorithm == "exact" else request.seed,
        evaluations=None if outcome.evaluations is None else int(outcome.evaluations),
        lower_bounds=None if bounds is None else shown_costs(bounds[None], units)[0],
        size=(query.map.width, query.map.height),
        start=query.start,
        goal=query.goal,
        waypoints=query.waypoints,
        snapped=query.snapped,
        units=query.units,
        max_routes=request.max_routes,
        label=request.label,
        cost_units=units,
        alternatives=_evaluated(graph, routes, outcome.alternatives, units) if len(outcome.alternatives) else (),
    )
    return Record(facts, costs[:, : graph.objectives], routes, tuple(outcome.alternatives))


def _evaluated(
    graph: CostGraph, routes: RouteGraph, alternatives: Sequence[Indices], units: Sequence[float | None]
) -> tuple[tuple[tuple[float, ...], float], ...]:
    """The costs of each alternative, and its overlap with the nearest optimal route."""
    costs = np.empty((len(alternatives), len(graph.limits)), np.int64)
    for cells, row in zip(alternatives, costs, strict=True):
        evaluate(graph, cells, row)
    overlaps = [nearest_overlap(routes, cells, len(graph.exits)) for cells in alternatives]
    return tuple(zip(shown_costs(costs, units), overlaps, strict=True))
