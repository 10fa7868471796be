"""Divide and conquer (section 3.3): split a query at its waypoints, let an optimiser solve each leg, and join them."""

from collections.abc import Callable, Iterator

import numpy as np

from manyways.solver.bounds.region import proven_window
from manyways.solver.evolution.context import MEMORY_SHARE, SearchContext
from manyways.solver.evolution.encoding.arcs import encode
from manyways.solver.evolution.encoding.routes import Routes
from manyways.solver.evolution.spaces.leg import Leg
from manyways.solver.evolution.timing import Speed
from manyways.solver.evolution.waypoints.assembly import FrontGraph, assemble, empty_front, merge_fronts, one_route
from manyways.solver.evolution.waypoints.initialisation import initialise, plain_bounds
from manyways.solver.evolution.waypoints.join import Join
from manyways.solver.evolution.waypoints.plan import Plan
from manyways.solver.kernels.arrays import Indices
from manyways.solver.network.any_route import any_route
from manyways.solver.network.network import Network
from manyways.solver.network.problem import Problem, Window
from manyways.solver.routes.graph import RouteGraph
from manyways.solver.routes.listed import first_path
from manyways.solver.search import clock
from manyways.solver.search.algorithm_options import EvolutionOptions
from manyways.solver.search.budget import Budget, OutOfTime
from manyways.solver.search.outcome import Outcome

# Yields the leg's population after each generation. It is resumed while the leg has evaluations and time left.
Optimiser = Callable[[Leg], Iterator[Routes]]

OUT_OF_TIME = "the evolutionary search reached the time limit; raise time_limit to look for more routes"
OUT_OF_MEMORY = "the evolutionary search reached the memory limit; raise memory_limit to look for more routes"

_WINDOW_SHARE = 0.3  # of the time, to prove that a window holds every optimal route
_POPULATION, _LEAST_POPULATION = 200, 20
_GENERATIONS, _LEAST_GENERATIONS = 250, 15
_GENERATION_ARCS = 2_000_000  # the most in a population, so that a generation takes a fraction of a second
_SEED_CELLS = 1_000_000  # the most cells of known routes that seed a search
_WIDTHS = [2**power for power in range(5, 17)]  # of the join's beam
_BYTES_PER_SUM, _BYTES_PER_EDGE = 2000, 200
# The work of building the result, in the units of `Speed`: for each cost of a point, each arc of a point's first
# route, each arc of its ties, and each edge of a route graph.
_WORK_PER_COST, _WORK_PER_ARC, _WORK_PER_TIED_ARC, _WORK_PER_EDGE = 12, 0.4, 2, 6.5


def solve_by_legs(
    name: str,
    problem: Problem,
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
    if known is not None:  # keep back the time to merge it into the result
        merging = 2 * known.costs.size * _WORK_PER_COST + len(known.routes.tails) * _WORK_PER_EDGE
        budget = budget.share(budget.remaining - Speed().seconds(merging))
    first, first_window = any_route(problem)
    front, evaluations, lower = empty_front(problem), 0, plain_bounds(problem)
    share = 0.7 if problem.waypoints else 1.0  # the rest is for the join
    try:
        context, narrowed = _context(
            problem, first_window, seed, budget.share(budget.remaining * share, done=(0, share))
        )
    except (MemoryError, OutOfTime) as error:
        reason: str | None = _reason(error)
    else:
        plan = Plan(context, guided)
        try:
            if known is not None and guided:
                plan.add_routes(_one_of_each_point(context.network, known.routes))
            # In a window that may lack optimal routes, the least costs are no bounds.
            finished = initialise(plan, guided, lower.copy() if narrowed else lower)
            _allot(plan, options, guided, len(first))
            reason = _evolve(plan, optimiser) or (None if finished else OUT_OF_TIME)
        except OutOfTime:
            reason = OUT_OF_TIME
        front, join_reason = _join(plan, budget)
        reason, evaluations = narrowed or reason or join_reason, plan.evaluations
    if (reason and not guided) or not len(front.costs):
        front = merge_fronts(front, one_route(problem, first), problem.objectives)
    if known is not None:
        front = merge_fronts(FrontGraph(known.costs, known.routes), front, problem.objectives)
        lower = lower if known.lower_bounds is None else np.maximum(lower, known.lower_bounds)
    return Outcome(name, *front, False, reason, lower, evaluations)


def _context(problem: Problem, first_window: Window, seed: int, budget: Budget) -> tuple[SearchContext, str | None]:
    """The context of the window that is proven to hold every optimal route. Raises MemoryError and OutOfTime.

    Where a limit prevents that, it is that of `first_window`, which holds some route, and the reason comes with it.
    """

    def context_of(window: Window) -> SearchContext:
        if budget.expired:
            raise OutOfTime
        building = budget.share(budget.remaining, budget.memory * MEMORY_SHARE, None)
        return SearchContext(problem, problem.network(window, building, turn_points=True), seed, budget)

    if first_window == problem.whole_map:
        return context_of(first_window), None
    try:
        return context_of(proven_window(problem, budget.share(budget.remaining * _WINDOW_SHARE, done=None))), None
    except (MemoryError, OutOfTime) as error:
        reason = _reason(error)
    return context_of(first_window), reason


def _reason(error: MemoryError | OutOfTime) -> str:
    return OUT_OF_TIME if isinstance(error, OutOfTime) else OUT_OF_MEMORY


def _one_of_each_point(network: Network, routes: RouteGraph) -> Iterator[Indices]:
    """The arcs of one route of each point, in a random order, up to 500 routes or `_SEED_CELLS` cells."""
    total = 0
    for point in np.random.default_rng(0).permutation(len(routes.ends))[:500].tolist():
        cells = np.append(routes.start, first_path(routes, point))
        if (total := total + len(cells)) > _SEED_CELLS:
            return
        if (arcs := encode(network, network.start, cells)) is not None:
            yield arcs


def _allot(plan: Plan, options: EvolutionOptions, endless: bool, cells: int) -> None:
    """Give each leg a population that fits, and its part of the evaluations that the initialisation has left."""
    legs, context = max(len(plan.legs), 1), plan.context
    asked = options.population or _POPULATION
    arcs = min(cells // (len(plan.stops) - 1), len(context.network.node_cells)) + 1
    fitting = min(_GENERATION_ARCS, (context.budget.memory - context.nbytes) / 400 / legs) / arcs
    if legs > 1 and options.evaluations:
        fitting = min(fitting, options.evaluations / legs / _LEAST_GENERATIONS)
    population = int(min(asked, max(fitting, _LEAST_POPULATION)))
    total = options.evaluations or (1 << 60 if endless else _GENERATIONS * population * legs)
    left = max(total - plan.evaluations, 0)
    for number, leg in enumerate(plan.legs.values()):
        leg.population, leg.allowance = population, leg.evaluations + (left + number) // legs


def _evolve(plan: Plan, optimiser: Optimiser) -> str | None:
    """Give each leg a generation in turn, so that all have routes whenever it stops. Returns why it ended early.

    A generation starts only if there is time for it and for building the result afterwards. However it ends, each
    leg's last population is added to its archive.
    """
    budget, legs = plan.context.budget, list(plan.legs.values())
    running, populations = {leg: optimiser(leg) for leg in legs}, {}
    allowed, slowest, finishing = sum(leg.allowance for leg in legs), 0.0, _finishing_time(plan)
    try:
        while running:
            if 3 * sum(leg.archive.nbytes for leg in legs) > budget.memory - plan.context.nbytes:
                return OUT_OF_MEMORY
            before, finishing = finishing, _finishing_time(plan)
            for leg, generations in list(running.items()):
                began = clock.now()
                if budget.remaining < slowest + finishing + max(finishing - before, 0):  # may grow as much again
                    return OUT_OF_TIME
                if leg.remaining > 0 and (routes := next(generations, None)) is not None:
                    populations[leg] = routes
                else:
                    del running[leg]
                slowest = max(0.9 * slowest, min(clock.now() - began, budget.seconds / 20))
                budget.report(plan.evaluations / allowed)
    finally:
        for leg, routes in populations.items():
            leg.archive.add(routes)
    return None


def _finishing_time(plan: Plan) -> float:
    """About how long it would take to build the result from the archives as they are."""
    return plan.context.speed.seconds(sum(map(_finishing_work, plan.legs.values())))


def _finishing_work(leg: Leg) -> float:
    routes, points, stored = *leg.archive.counts, leg.archive.stored
    arcs = len(stored.arcs) / max(stored.size, 1)
    first_routes = points * (leg.columns * _WORK_PER_COST + arcs * _WORK_PER_ARC)
    return first_routes + (routes - points) * arcs * _WORK_PER_TIED_ARC


def _join(plan: Plan, budget: Budget) -> tuple[FrontGraph, str | None]:
    """Join at ever greater widths, until nothing is left out or the time ends. Also returns why something was."""
    problem, joined, reason = plan.context.problem, None, OUT_OF_MEMORY
    if not plan.before:
        return empty_front(problem), None
    join = Join(plan)
    try:
        # The narrowest join has room for each objective's best. It may run 0.25 s past the deadline, or every
        # result would be lost.
        joined = join.at_width(problem.objectives + 1, Budget(max(budget.remaining, 0.25)))
        widening = budget.share(budget.remaining * 0.6, done=(0.7, 1.0))
        for width in _WIDTHS:
            if not joined.whole and width * len(plan.before) * _BYTES_PER_SUM < budget.memory:
                joined = join.at_width(width, widening)
    except OutOfTime:
        reason = OUT_OF_TIME
    if joined is None:
        return empty_front(problem), reason
    by_time = max(budget.remaining, 0.3) / plan.context.speed.seconds(_WORK_PER_EDGE)  # how many edges there may be
    by_memory = budget.memory / _BYTES_PER_EDGE
    front, fitted = assemble(plan, join, joined, min(by_time, by_memory) if problem.waypoints else np.inf)
    if not fitted:
        return front, OUT_OF_TIME if by_time < by_memory else OUT_OF_MEMORY
    return front, None if joined.whole else reason
