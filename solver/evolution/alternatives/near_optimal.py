"""Near-optimal routes that go a really different way, made of the locally best routes of each leg."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise, takewhile
from operator import itemgetter

import numpy as np

from manyways.solver.evolution.alternatives.corridor import best_within, corridor
from manyways.solver.evolution.cost_graph import CostGraph
from manyways.solver.kernels.arrays import Bools, Indices, Integers
from manyways.solver.network.grid import evaluate
from manyways.solver.routes.avoiding import avoiding
from manyways.solver.routes.graph import RouteGraph
from manyways.solver.routes.order import ordered
from manyways.solver.search.budget import Budget
from manyways.solver.search.outcome import Outcome

Legs = Mapping[tuple[int, int], Sequence[Indices]]  # the cells of some routes, by their first and last

_MOST = 20
_BASES = 8  # optimal routes whose legs are exchanged
_MIXTURES = 100  # of each of those, with several legs exchanged at once


def alternatives(
    graph: CostGraph, outcome: Outcome, legs: Legs, epsilon: float, max_overlap: float, seed: int, budget: Budget
) -> list[Indices]:
    """Routes within `epsilon` of the front, best first.

    Each is locally non-dominated: nothing in its corridor dominates it. And no optimal route or other alternative
    runs in its corridor for more than `max_overlap` of the way. Eq. 4 alone would not do for that: a step aside on a
    wide road shares no cell with the route, and yet is the same way.
    """
    optimal = ordered(outcome.routes, outcome.routes.ends)
    chosen: list[Indices] = []

    def is_new(near: Bools) -> bool:
        if any(near[other].mean() > max_overlap for other in chosen):
            return False
        weights = np.where(near, max_overlap - 1, max_overlap)  # sum below 0 on a route that overlaps more
        return bool(near[avoiding(optimal, optimal.ends, weights, 0)[1]].mean() <= max_overlap)

    excess = partial(_excess, graph, outcome.costs)
    evaluating = budget.share(budget.remaining / 2)
    candidates = takewhile(lambda _: not evaluating.expired, _exchanged(graph, optimal, legs, seed))
    within = {cells.tobytes(): (over, cells) for cells in candidates if (over := excess(cells)) <= epsilon}
    # Each candidate is improved within its corridor until it is locally optimal, or no longer goes a new way.
    for _, cells in sorted(within.values(), key=itemgetter(0)):
        while len(chosen) < _MOST and not budget.expired and is_new(near := corridor(graph, cells)):
            better = _joined(graph, [best_within(graph, near, leg, budget) for leg in _legs(graph, cells)])
            if not _dominates(graph, _costs(graph, better), _costs(graph, cells)):
                if excess(cells) <= epsilon and not budget.expired:
                    chosen.append(cells)
                break
            cells = better
    return sorted(chosen, key=excess)


def _costs(graph: CostGraph, cells: Indices) -> Integers:
    costs = np.empty_like(graph.limits)
    evaluate(graph.grid, cells, costs)
    return costs


def _dominates(graph: CostGraph, rows: Integers, costs: Integers) -> bool:
    """Whether one of `rows` dominates `costs`, or ties and wins the tie-break."""
    no_worse, better = (rows <= costs)[..., : graph.objectives].all(axis=-1), (rows < costs).any(axis=-1)
    return bool((no_worse & better).any())


def _excess(graph: CostGraph, front: Integers, cells: Indices) -> float:
    """The least share by which a route is worse than a point, in its worst objective.

    Infinite for a route that is over a limit, or that no point dominates.
    """
    costs = _costs(graph, cells)
    if (costs > graph.limits).any() or not _dominates(graph, front, costs):
        return math.inf
    return float(((costs - front) / np.maximum(front, 1e-9)).max(axis=1).min())


def _exchanged(graph: CostGraph, optimal: RouteGraph, legs: Legs, seed: int) -> Iterator[Indices]:
    """Optimal routes with one leg, and then several, exchanged for others."""
    if not len(graph.waypoints):
        yield from legs.get((graph.start, graph.goal), ())
        return
    rng, free = np.random.default_rng(seed), np.zeros(len(graph.exits))
    for end in rng.permutation(optimal.ends)[:_BASES]:
        own = _legs(graph, avoiding(optimal, np.array([end], np.int32), free, 0)[1])
        others = [[leg, *legs.get((int(leg[0]), int(leg[-1])), ())] for leg in own]
        for place, choices in enumerate(others):
            for leg in choices[1:]:
                yield _joined(graph, [*own[:place], leg, *own[place + 1 :]])
        for share in rng.random(_MIXTURES):
            yield _joined(graph, [choices[rng.integers(len(choices)) * (rng.random() < share)] for choices in others])


def _legs(graph: CostGraph, cells: Indices) -> list[Indices]:
    return [cells[first : last + 1] for first, last in pairwise(_stops(graph, cells))]


def _joined(graph: CostGraph, legs: Sequence[Indices]) -> Indices:
    """A new leg may pass a later waypoint, and then the route may be over before its last leg is."""
    cells = np.concatenate([legs[0][:1], *(leg[1:] for leg in legs)])
    return cells[: _stops(graph, cells)[-1] + 1]


def _stops(graph: CostGraph, cells: Indices) -> list[int]:
    """The places in `cells` of the start, of each waypoint where it counts, and of the end."""
    places = [0]
    for waypoint in graph.waypoints:
        since = places[-1] if graph.ordered else 0
        places.append(since + int((cells[since:] == waypoint).argmax()))
    places.sort()
    return [*places, places[-1] + int((cells[places[-1] :] == graph.goal).argmax())]
