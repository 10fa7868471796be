"""Near-optimal routes that go a really different way, made of the locally best routes of each leg."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import takewhile
from operator import itemgetter

import numpy as np

from manyways.solver.alternatives.corridor import corridor, reach_of
from manyways.solver.alternatives.criteria import Criteria
from manyways.solver.alternatives.legs import joined, legs_of
from manyways.solver.evolution.alternatives.local_optimum import best_within
from manyways.solver.evolution.context import SearchContext
from manyways.solver.evolution.encoding.arcs import GOALS
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.network.problem import Problem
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
    """Routes within `epsilon` of the front that meet the `Criteria`, best first. A point dominates each."""
    problem, network, epsilon = context.problem, context.network, options.epsilon
    optimal = ordered(outcome.routes, outcome.routes.ends)
    criteria = Criteria(problem, outcome.costs, optimal, options.max_overlap)

    def excess(cells: Indices) -> float:
        return criteria.excess(cells) if _dominates(problem, outcome.costs, problem.evaluate(cells)) else math.inf

    evaluating = budget.share(budget.remaining / 2)
    candidates = takewhile(lambda _: not evaluating.expired, _exchanged(problem, optimal, legs, seed))
    within = {cells.tobytes(): (over, cells) for cells in candidates if (over := excess(cells)) <= epsilon}
    # Each candidate is improved within its corridor until it is locally optimal, or no longer goes a new way.
    with suppress(MemoryError, OutOfTime):
        for _, cells in sorted(within.values(), key=itemgetter(0)):
            while len(criteria.chosen) < _MOST and not budget.expired:
                around = corridor(network, cells, reach_of(network, cells, criteria.ground), criteria.ground)
                if not criteria.is_new(around.near):
                    break
                better = best_within(problem, network, around, cells, budget.share(budget.remaining, done=(0, 0)))
                if not _dominates(problem, problem.evaluate(better), problem.evaluate(cells)):
                    if excess(cells) <= epsilon and not budget.expired:
                        criteria.chosen.append(cells)
                    break
                cells = better
    return sorted(criteria.chosen, key=excess)


def _dominates(problem: Problem, rows: Integers, costs: Integers) -> bool:
    """Whether one of `rows` dominates `costs`, or ties and wins the tie-break."""
    no_worse, better = (rows <= costs)[..., : problem.objectives].all(axis=-1), (rows < costs).any(axis=-1)
    return bool((no_worse & better).any())


def _exchanged(problem: Problem, optimal: RouteGraph, legs: Legs, seed: int) -> Iterator[Indices]:
    """Optimal routes with one leg, and then several, exchanged for others."""
    if not problem.waypoints:
        yield from legs.get((problem.start, GOALS), ())
        return
    rng, free = np.random.default_rng(seed), np.zeros(len(optimal.cells))
    for end in rng.permutation(optimal.ends)[:_BASES]:
        own = legs_of(problem, avoiding(optimal, np.array([end], np.int32), free, 0)[1])
        targets = [*(int(leg[-1]) for leg in own[:-1]), GOALS]
        others = [[leg, *legs.get((int(leg[0]), target), ())] for leg, target in zip(own, targets, strict=True)]
        for place, choices in enumerate(others):
            for leg in choices[1:]:
                yield joined(problem, [*own[:place], leg, *own[place + 1 :]])
        for share in rng.random(_MIXTURES):
            yield joined(problem, [choices[rng.integers(len(choices)) * (rng.random() < share)] for choices in others])
