"""From an algorithm's outcome to the result: the reason, the points that a tolerance drops, the counts, the record."""

import math

import numpy as np

from manyways.solver.alternatives.search import with_alternatives
from manyways.solver.front.covering import covering
from manyways.solver.kernels.arrays import NEVER, Bools
from manyways.solver.network.problem import Problem
from manyways.solver.network.reachability import cut_off
from manyways.solver.network.units import shown_costs
from manyways.solver.request import Request
from manyways.solver.result.record import Facts, Record
from manyways.solver.result.result import Result, result_of
from manyways.solver.routes.diverse import nearest_overlap
from manyways.solver.routes.graph import RouteGraph
from manyways.solver.routes.listed import first_path, graph_of
from manyways.solver.routes.order import arranged
from manyways.solver.routes.route_set import RouteSet
from manyways.solver.search.budget import BRIEF_WORK, Budget, OutOfTime
from manyways.solver.search.outcome import Outcome

# Counting may pass the time limit by this share of it and these seconds, or a search that ran to its end would lose its
# ties.
_GRACE_SHARE, _GRACE_SECONDS = 0.1, 0.25
_NEAR_DUPLICATE = 0.2  # of the tolerance
_WITHIN_TOLERANCE = "the routes are proven to be within the tolerance, so no more were kept"
_NOT_COUNTED = "counting the routes that tie reached the time limit, so each point has one; raise time_limit to get all"


def finish(request: Request, problem: Problem, outcome: Outcome, budget: Budget) -> Result:
    if not len(outcome.costs):
        outcome = _explained(problem, outcome)
    elif request.query.tolerance:
        outcome = _thinned(problem, outcome)
    if len(outcome.routes.tails) <= BRIEF_WORK:
        outcome, routes = _counted(problem, outcome, NEVER)
    else:
        counting = budget.extended(_GRACE_SHARE * budget.seconds + _GRACE_SECONDS)
        try:
            outcome, routes = counting.run(math.inf, _counted, problem, outcome)
        except OutOfTime:
            outcome, routes = _counted(problem, _without_ties(problem, outcome), NEVER)
    if request.query.alternatives and len(outcome.routes.tails):
        outcome = with_alternatives(problem, outcome, budget)
    costs = outcome.costs[:, : problem.objectives]
    return result_of(
        problem.query.map,
        Record(_facts(request, problem, outcome), costs, routes.graph, tuple(outcome.alternatives)),
        routes,
    )


def _explained(problem: Problem, outcome: Outcome) -> Outcome:
    """`outcome`, which has no route, with the reason."""
    if reason := cut_off(problem):
        return outcome._replace(algorithm="exact", complete=True, reason=reason, lower_bounds=None)
    limits = ", ".join(f"{name} at most {limit:.15g}" for name, limit in problem.query.limits.items())
    if outcome.complete:
        return outcome._replace(reason=f"no route keeps within the limits: {limits}")
    return outcome._replace(reason=outcome.reason or "no route was found" + (limits and f" with {limits}"))


def _thinned(problem: Problem, outcome: Outcome) -> Outcome:
    """Without the points that the proof of the tolerance does not need. Where that failed, without near duplicates."""
    gap, tolerance = 0.0 if outcome.complete else outcome.gap, problem.query.tolerance
    spare = (1 + tolerance) / (1 + gap) - 1 if gap <= tolerance else _NEAR_DUPLICATE * tolerance
    kept, factor = covering(outcome.costs[:, : problem.objectives], spare)
    if outcome.complete and len(kept) == len(outcome.costs):
        return outcome
    return outcome._replace(
        costs=outcome.costs[kept],
        routes=outcome.routes._replace(ends=outcome.routes.ends[kept]),
        complete=False,
        reason=_WITHIN_TOLERANCE if gap <= tolerance else outcome.reason,
        lower_bounds=outcome.costs.min(axis=0) if outcome.complete else outcome.lower_bounds,
        gap=(1 + gap) * (1 + factor) - 1,
        is_arranged=False,
    )


def _counted(problem: Problem, outcome: Outcome, stop: Bools) -> tuple[Outcome, RouteSet]:
    if not outcome.is_arranged:
        costs, routes = arranged(np.ascontiguousarray(outcome.costs), outcome.routes, stop)
        outcome = outcome._replace(costs=costs, routes=routes)
    if stop[0]:
        raise OutOfTime
    return outcome, RouteSet(outcome.routes, problem.width, stop=stop)


def _without_ties(problem: Problem, outcome: Outcome) -> Outcome:
    listed = [np.append(problem.start, first_path(outcome.routes, point)) for point in range(len(outcome.costs))]
    routes = graph_of(problem.start, listed, problem.waypoints)
    if outcome.complete:
        outcome = outcome._replace(complete=False, reason=_NOT_COUNTED, lower_bounds=outcome.costs.min(axis=0), gap=0.0)
    return outcome._replace(routes=routes, is_arranged=False)


def _facts(request: Request, problem: Problem, outcome: Outcome) -> Facts:
    query, bounds = request.query, None if outcome.complete else outcome.lower_bounds
    return Facts(
        algorithm=outcome.algorithm,
        complete=outcome.complete,
        reason=outcome.reason,
        objectives=query.objectives,
        seed=None if outcome.algorithm == "exact" else request.seed,
        evaluations=None if outcome.evaluations is None else int(outcome.evaluations),
        lower_bounds=None if bounds is None else shown_costs(bounds[None].clip(min=0), problem.units)[0],
        units=query.units,
        max_routes=request.max_routes,
        label=request.label,
        cost_units=problem.units,
        alternatives=_evaluated(problem, outcome.routes, outcome) if len(outcome.alternatives) else (),
        gap=None if outcome.complete else _shown_gap(outcome.gap, query.tolerance),
        tolerance=float(query.tolerance),
        ordered=query.ordered and len(query.waypoints) > 1,
        **problem.facts(),
    )


def _shown_gap(gap: float, tolerance: float) -> float | None:
    """Rounded up to six decimals, but not past the tolerance."""
    if not math.isfinite(gap):
        return None
    return min(math.ceil(gap * 1e6) / 1e6, tolerance if gap <= tolerance else math.inf)


def _evaluated(problem: Problem, routes: RouteGraph, outcome: Outcome) -> tuple[tuple[tuple[float, ...], float], ...]:
    """The costs of each alternative, and its overlap with the nearest optimal route."""
    costs = np.array([problem.evaluate(cells) for cells in outcome.alternatives])
    overlaps = [nearest_overlap(routes, cells, problem.cell_count) for cells in outcome.alternatives]
    return tuple(zip(shown_costs(costs, problem.units), overlaps, strict=True))
