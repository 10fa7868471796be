"""Near-optimal routes that go a really different way, made of the locally best routes of each leg."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise, takewhile
from operator import itemgetter

import numpy as np

from manyways.solver.evolution.alternatives.corridor import best_within, corridor
from manyways.solver.evolution.context import SearchContext
from manyways.solver.evolution.encoding.arcs import GOALS, encode
from manyways.solver.kernels.arrays import Bools, Indices, Integers
from manyways.solver.network.network import Network
from manyways.solver.network.problem import Problem
from manyways.solver.network.stop_places import stop_places
from manyways.solver.routes.avoiding import avoiding
from manyways.solver.routes.graph import RouteGraph
from manyways.solver.routes.order import ordered
from manyways.solver.search.algorithm_options import CommeaOptions
from manyways.solver.search.budget import Budget, OutOfTime
from manyways.solver.search.outcome import Outcome

Legs = Mapping[tuple[int, int], Sequence[Indices]]  # the cells of some routes, by their first, and their last or GOALS

_MOST = 20
_BASES = 8  # optimal routes whose legs are exchanged
_MIXTURES = 100  # of each of those, with several legs exchanged at once


def alternatives(
    context: SearchContext, outcome: Outcome, legs: Legs, options: CommeaOptions, seed: int, budget: Budget
) -> list[Indices]:
    """Routes within `epsilon` of the front, best first.

    Each is locally non-dominated: nothing in its corridor dominates it. And no optimal route or other alternative
    runs in its corridor for more than `max_overlap` of the way. Eq. 4 alone would not do for that: a step aside on a
    wide road shares no cell with the route, and yet is the same way.
    """
    problem, network, epsilon, max_overlap = context.problem, context.network, options.epsilon, options.max_overlap
    optimal = ordered(outcome.routes, outcome.routes.ends)
    cell_count = (
        int(max(network.node_cells[-1], network.cells[: network.first_cell[-1]].max(), optimal.cells.max())) + 1
    )
    chosen: list[Indices] = []

    def is_new(near: Bools) -> bool:
        if any(near[other].mean() > max_overlap for other in chosen):
            return False
        weights = np.where(near, max_overlap - 1, max_overlap)  # sum below 0 on a route that overlaps more
        return bool(near[avoiding(optimal, optimal.ends, weights, 0)[1]].mean() <= max_overlap)

    excess = partial(_excess, problem, outcome.costs)
    evaluating = budget.share(budget.remaining / 2)
    candidates = takewhile(lambda _: not evaluating.expired, _exchanged(problem, optimal, legs, seed))
    within = {cells.tobytes(): (over, cells) for cells in candidates if (over := excess(cells)) <= epsilon}
    # Each candidate is improved within its corridor until it is locally optimal, or no longer goes a new way.
    with suppress(MemoryError, OutOfTime):
        for _, cells in sorted(within.values(), key=itemgetter(0)):
            while len(chosen) < _MOST and not budget.expired:
                pieces = [encode(network, _node(network, leg[0]), leg) for leg in _legs(problem, cells)]
                own = [arcs for arcs in pieces if arcs is not None]
                if len(own) < len(pieces) or not is_new(near := corridor(network, np.concatenate(own), cell_count)):
                    break
                ways = best_within(network, near, own, budget.share(budget.remaining, done=(0, 0)))
                better = _ended(problem, np.concatenate([cells[:1], *ways]))
                if not _dominates(problem, problem.evaluate(better), problem.evaluate(cells)):
                    if excess(cells) <= epsilon and not budget.expired:
                        chosen.append(cells)
                    break
                cells = better
    return sorted(chosen, key=excess)


def _node(network: Network, cell: int) -> int:
    return int(np.searchsorted(network.node_cells, cell))


def _dominates(problem: Problem, rows: Integers, costs: Integers) -> bool:
    """Whether one of `rows` dominates `costs`, or ties and wins the tie-break."""
    no_worse, better = (rows <= costs)[..., : problem.objectives].all(axis=-1), (rows < costs).any(axis=-1)
    return bool((no_worse & better).any())


def _excess(problem: Problem, front: Integers, cells: Indices) -> float:
    """The least share by which a route is worse than a point, in its worst objective.

    Infinite for a route that is over a limit, or that no point dominates.
    """
    costs = problem.evaluate(cells)
    if (costs > problem.limits).any() or not _dominates(problem, front, costs):
        return math.inf
    return float(((costs - front) / np.maximum(front, 1e-9)).max(axis=1).min())


def _exchanged(problem: Problem, optimal: RouteGraph, legs: Legs, seed: int) -> Iterator[Indices]:
    """Optimal routes with one leg, and then several, exchanged for others."""
    if not problem.waypoints:
        yield from legs.get((problem.start, GOALS), ())
        return
    rng, free = np.random.default_rng(seed), np.zeros(optimal.cells.max() + 1)
    for end in rng.permutation(optimal.ends)[:_BASES]:
        own = _legs(problem, avoiding(optimal, np.array([end], np.int32), free, 0)[1])
        targets = [*(int(leg[-1]) for leg in own[:-1]), GOALS]
        others = [[leg, *legs.get((int(leg[0]), target), ())] for leg, target in zip(own, targets, strict=True)]
        for place, choices in enumerate(others):
            for leg in choices[1:]:
                yield _joined(problem, [*own[:place], leg, *own[place + 1 :]])
        for share in rng.random(_MIXTURES):
            yield _joined(problem, [choices[rng.integers(len(choices)) * (rng.random() < share)] for choices in others])


def _legs(problem: Problem, cells: Indices) -> list[Indices]:
    return [cells[first : last + 1] for first, last in pairwise(_stops(problem, cells))]


def _joined(problem: Problem, legs: Sequence[Indices]) -> Indices:
    return _ended(problem, np.concatenate([legs[0][:1], *(leg[1:] for leg in legs)]))


def _ended(problem: Problem, cells: Indices) -> Indices:
    """A new leg may pass a later waypoint, and then the route may be over before its last leg is."""
    return cells[: _stops(problem, cells)[-1] + 1]


def _stops(problem: Problem, cells: Indices) -> list[int]:
    return stop_places(cells, problem.waypoints, problem.goals, problem.trip.ordered)[1]
