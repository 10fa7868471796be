"""CoMMEA (Li, Yao, Li, Wang, Zhang and Wang): one archive converges, the other keeps all that is locally best."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist

from manyways.solver.evolution.alternatives.near_optimal import alternatives
from manyways.solver.evolution.encoding.arcs import GOALS
from manyways.solver.evolution.on_routes import search_routes
from manyways.solver.evolution.selection.dominance import dominance, normalised, on_front, raw_fitness
from manyways.solver.evolution.selection.local_convergence import local_convergence
from manyways.solver.evolution.selection.truncation import (
    closeness,
    nearest_sums,
    truncate_by_crowding,
    truncate_by_nearest,
)
from manyways.solver.evolution.spaces.routes import LegRoutes
from manyways.solver.evolution.spaces.space import P, Space
from manyways.solver.evolution.waypoints.split import OUT_OF_TIME
from manyways.solver.kernels.arrays import Bools, Floats, Indices
from manyways.solver.network.problem import Problem
from manyways.solver.search.algorithm_options import CommeaOptions
from manyways.solver.search.budget import Budget
from manyways.solver.search.outcome import Outcome

_SEARCH_SHARE = 0.85  # of the time; the rest is for choosing the alternatives


def evolve(space: Space[P], options: CommeaOptions) -> Iterator[P]:
    """Each archive holds at most N solutions. The diversity archive's epsilon shrinks to the user's as the run goes."""
    first = space.sample(2 * space.size)
    converging, fitness = _converged(space, first[: space.size])
    diverse, crowding = _diversified(space, first[-space.size :], math.inf)
    while space.remaining:
        yield diverse + converging
        children = space.breed(converging, fitness, max(1, space.size // 2))
        if space.remaining:
            children += space.breed(diverse, crowding, space.size)
        converging, fitness = _converged(space, converging + children)
        diverse, crowding = _diversified(space, diverse + children, max(-math.log2(space.done), options.epsilon))
    final = _locally_best(space, diverse + converging[on_front(converging.costs)], options.epsilon)
    yield final[truncate_by_crowding(space.distances(final, final), space.size)]


def search(problem: Problem, options: CommeaOptions, seed: int, budget: Budget) -> Outcome:
    """The front, and alternatives that are made of the last archives of each leg."""
    latest: dict[Space[LegRoutes], LegRoutes] = {}

    def recorded(space: Space[LegRoutes], options: CommeaOptions) -> Iterator[LegRoutes]:
        for found in evolve(space, options):
            latest[space] = found
            yield found

    epsilon = options.epsilon
    searching = budget.share(budget.remaining * (_SEARCH_SHARE if epsilon else 1))
    outcome = search_routes("commea", recorded, problem, options, seed, searching)
    if not (epsilon and len(outcome.costs) and latest):
        return outcome
    legs: dict[tuple[int, int], list[Indices]] = {}
    for space, found in latest.items():
        if not budget.expired:
            leg, best = found.leg, _locally_best(space, found, epsilon).routes
            source, target = (end if end == GOALS else int(leg.network.node_cells[end]) for end in leg.ends)
            legs[source, target] = [leg.cells(best, route) for route in range(best.size)]
            if leg.is_reversible:
                legs[target, source] = [cells[::-1].copy() for cells in legs[source, target]]
    near_optimal = alternatives(found.leg.context, outcome, legs, options, seed, budget)
    return outcome._replace(alternatives=near_optimal, reason=OUT_OF_TIME if budget.expired else outcome.reason)


def _locally_best(space: Space[P], found: P, epsilon: float) -> P:
    """The locally non-dominated solutions within `epsilon` of the front, however early the run ended."""
    return space.locally_non_dominated(found[within_epsilon(found.costs, epsilon)].distinct())


def within_epsilon(costs: Floats, epsilon: float) -> Bools:
    """Which rows no point of the front dominates once it is made worse by the share `epsilon`."""
    if epsilon == math.inf:
        return np.ones(len(costs), np.bool_)
    front = costs[on_front(costs)]
    return np.logical_not(dominance(front + epsilon * np.abs(front), costs).any(axis=0))


def _converged(space: Space[P], joint: P) -> tuple[P, Floats]:
    """Algorithm 2, which is SPEA2's selection: the new archive and its fitness."""
    joint = joint.distinct()
    raw = raw_fitness(dominance(joint.costs, joint.costs))
    candidates = raw <= np.sort(raw)[: space.size][-1]
    joint, raw = joint[candidates], raw[candidates]
    points = normalised(joint.costs)
    distances = cdist(points, points)
    neighbours = math.isqrt(len(joint))
    fitness = raw + 1 / (nearest_sums(distances, neighbours) / neighbours + 2)
    kept = fitness.argsort(kind="stable")[: space.size] if raw.any() else truncate_by_nearest(distances, space.size, 2)
    return joint[kept], fitness[kept]


def _diversified(space: Space[P], joint: P, epsilon: float) -> tuple[P, Floats]:
    """Algorithm 3: the new archive, and how crowded each member is."""
    joint = joint[within_epsilon(joint.costs, epsilon)].distinct()
    distances = space.distances(joint, joint)
    local = local_convergence(joint.costs, distances, space.dimensions)
    kept = np.flatnonzero(local == 0)
    if len(kept) < space.size:
        kept = local.argsort(kind="stable")[: space.size]
    else:
        kept = kept[truncate_by_crowding(distances[np.ix_(kept, kept)], space.size)]
    return joint[kept], closeness(distances[np.ix_(kept, kept)]).sum(axis=1)
