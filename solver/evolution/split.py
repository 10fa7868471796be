"""Divide and conquer (section 3.3): split a query at its waypoints, let an optimiser solve each leg, and join them."""

from collections.abc import Callable, Iterator

import numpy as np

from manyways.solver.evolution.assembly import Answer, assemble, no_answer, one_route, united
from manyways.solver.evolution.encoding import Routes
from manyways.solver.evolution.first_route import first_route
from manyways.solver.evolution.join import Join
from manyways.solver.evolution.opening import open_search, plain_bound
from manyways.solver.evolution.plan import Plan
from manyways.solver.evolution.route_space import RouteSpace
from manyways.solver.evolution.terrain import Terrain
from manyways.solver.evolution.trees import OutOfTime
from manyways.solver.evolution.turn_points import encode
from manyways.solver.kernels.arrays import Indices
from manyways.solver.network.cost_graph import CostGraph
from manyways.solver.routes.graph import RouteGraph
from manyways.solver.search import clock
from manyways.solver.search.algorithm_options import EvolutionOptions
from manyways.solver.search.budget import Budget
from manyways.solver.search.outcome import Outcome

# Yields its answer for the leg after each generation. It is resumed while the leg has evaluations and time left.
Optimiser = Callable[[RouteSpace], Iterator[Routes]]

OUT_OF_TIME = "the evolutionary search reached the time limit; raise time_limit to look for more routes"
OUT_OF_MEMORY = "the evolutionary search reached the memory limit; raise memory_limit to look for more routes"

_POPULATION, _LEAST_POPULATION = 200, 20
_GENERATIONS, _LEAST_GENERATIONS = 250, 15
_GENERATION_LINKS = 2_000_000  # the most in a population, so that a generation takes a fraction of a second
_SEED_CELLS = 1_000_000  # of the known routes
_WIDTHS = [2**power for power in range(5, 17)]
_BYTES_PER_SUM, _BYTES_PER_EDGE, _EDGES_PER_SECOND = 2000, 200, 2e6
# Seconds that finishing the result takes: for each cost of a point, and for each link of a route without and with ties.
_PER_COST, _PER_LINK, _PER_TIED_LINK = 9e-7, 3e-8, 1.6e-7


def solve_by_legs(
    name: str,
    graph: CostGraph,
    optimiser: Optimiser,
    options: EvolutionOptions,
    seed: int,
    budget: Budget,
    guided: bool = False,
    known: Outcome | None = None,
) -> Outcome:
    """Run `optimiser` on every leg. Each has the option `population`, and an equal part of `evaluations`.

    A `guided` search is seeded with shortest routes and with those `known`, its ties combine, and unless it is given
    `evaluations` it runs until the optimiser ends.
    """
    if known is not None:
        uniting = 2 * known.costs.size * _PER_COST + len(known.routes.tails) / _EDGES_PER_SECOND
        budget = budget.share(budget.remaining - uniting)
    first = first_route(graph)
    bounds: dict[int, int] = {}
    answer, evaluations = no_answer(graph), 0
    try:
        share = 0.7 if len(graph.waypoints) else 1.0  # the rest is for the join
        plan = Plan(Terrain(graph, seed, budget.share(budget.remaining * share, done=(0.0, share))), guided)
    except (MemoryError, OutOfTime) as error:
        reason: str | None = OUT_OF_TIME if isinstance(error, OutOfTime) else OUT_OF_MEMORY
    else:
        try:
            if known is not None and guided:
                plan.adopt(encode(plan.terrain.network, cells) for cells in _one_of_each_point(known.routes))
            unhurried = open_search(plan, guided, bounds)
            _share_out(plan, options, guided, len(first))
            reason = _evolve(plan, optimiser) or (None if unhurried else OUT_OF_TIME)
        except OutOfTime:
            reason = OUT_OF_TIME
        answer, join_reason = _join(plan, budget)
        reason, evaluations = reason or join_reason, plan.evaluations
    if (reason and not guided) or not len(answer[0]):
        answer = united(graph, answer, one_route(graph, first))
    lower = np.zeros(len(graph.limits), np.int64)
    lower[: graph.objectives] = [bounds.get(column) or plain_bound(graph, column) for column in range(graph.objectives)]
    if known is not None:
        answer = united(graph, (known.costs, known.routes), answer)
        lower = lower if known.lower_bounds is None else np.maximum(lower, known.lower_bounds)
    return Outcome(name, *answer, False, reason, lower, evaluations)


def _one_of_each_point(routes: RouteGraph) -> Iterator[Indices]:
    """The cells of one route of each point, in a random order, for as long as they are worth the time."""
    cells = 0
    for node in np.random.default_rng(0).permutation(routes.ends)[:500]:
        stretches = []
        while node and cells < _SEED_CELLS:
            edge = routes.first_edge[node]
            node, stretch = routes.tails[edge], routes.stretches[edge]
            stretches.append(routes.cells[routes.first_cell[stretch] : routes.first_cell[stretch + 1]])
            cells += len(stretches[-1]) + 10
        if node:
            return
        yield np.concatenate([np.array([routes.start], np.int32), *stretches[::-1]])


def _share_out(plan: Plan, options: EvolutionOptions, endless: bool, cells: int) -> None:
    """Give each leg a population that fits, and its part of the evaluations that the opening has left."""
    legs, terrain = max(len(plan.legs), 1), plan.terrain
    asked = options.population or _POPULATION
    links = min(cells // (len(plan.stops) - 1), len(terrain.network.cells)) + 1
    fitting = min(_GENERATION_LINKS, (terrain.budget.memory - terrain.nbytes) / 400 / legs) / links
    if legs > 1 and options.evaluations:
        fitting = min(fitting, options.evaluations / legs / _LEAST_GENERATIONS)
    population = int(min(asked, max(fitting, _LEAST_POPULATION)))
    total = options.evaluations or (1 << 60 if endless else _GENERATIONS * population * legs)
    left = max(total - plan.evaluations, 0)
    for number, leg in enumerate(plan.legs.values()):
        leg.population, leg.allowance = population, leg.evaluations + (left + number) // legs


def _evolve(plan: Plan, optimiser: Optimiser) -> str | None:
    """Give each leg a generation in turn, so that all have an answer at any time. Says why it ended early."""
    budget, legs = plan.terrain.budget, list(plan.legs.values())
    running, answers = {leg: optimiser(leg) for leg in legs}, {}
    allowed, slowest, finishing = sum(leg.allowance for leg in legs), 0.0, sum(map(_finishing_time, legs))
    try:
        while running:
            if 3 * sum(leg.archive.nbytes for leg in legs) > budget.memory - plan.terrain.nbytes:
                return OUT_OF_MEMORY
            before, finishing = finishing, sum(map(_finishing_time, legs))
            for leg, generations in list(running.items()):
                began = clock.now()
                if budget.remaining < slowest + finishing + max(finishing - before, 0):  # it may grow as much again
                    return OUT_OF_TIME
                if leg.remaining > 0 and (routes := next(generations, None)) is not None:
                    answers[leg] = routes
                else:
                    del running[leg]
                slowest = max(0.9 * slowest, min(clock.now() - began, budget.seconds / 20))
                budget.report(plan.evaluations / allowed)
    finally:
        for leg, routes in answers.items():
            leg.archive.add(routes)
    return None


def _finishing_time(leg: RouteSpace) -> float:
    routes, points, stored = *leg.archive.counts, leg.archive.stored
    links = len(stored.links) / max(stored.size, 1)
    return points * (leg.columns * _PER_COST + links * _PER_LINK) + (routes - points) * links * _PER_TIED_LINK


def _join(plan: Plan, budget: Budget) -> tuple[Answer, str | None]:
    """Join at ever greater widths, until nothing is left out or the time ends. Says why something was left out."""
    graph, joined, reason = plan.terrain.graph, None, OUT_OF_MEMORY
    if not plan.before:
        return no_answer(graph), None
    join = Join(plan)
    try:
        # The narrowest has room for each objective's best. Better that a little late than the search for nothing.
        joined = join.at_width(graph.objectives + 1, Budget(max(budget.remaining, 0.25)))
        widening = budget.share(budget.remaining * 0.6, done=(0.7, 1.0))
        for width in _WIDTHS:
            if not joined.whole and width * len(plan.before) * _BYTES_PER_SUM < budget.memory:
                joined = join.at_width(width, widening)
    except OutOfTime:
        reason = OUT_OF_TIME
    if joined is None:
        return no_answer(graph), reason
    by_time, by_memory = max(budget.remaining, 0.3) * _EDGES_PER_SECOND, budget.memory / _BYTES_PER_EDGE
    answer, fitted = assemble(plan, join, joined, min(by_time, by_memory) if len(graph.waypoints) else np.inf)
    if not fitted:
        return answer, OUT_OF_TIME if by_time < by_memory else OUT_OF_MEMORY
    return answer, None if joined.whole else reason
