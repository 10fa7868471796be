"""What an alternative must be: near the front in its costs, and far from other routes on the ground."""

import math

import numpy as np

from manyways.solver.alternatives.corridor import ground_of
from manyways.solver.kernels.arrays import Floats, Indices, Integers
from manyways.solver.kernels.bit_set import BitSet
from manyways.solver.network.problem import Problem
from manyways.solver.routes.avoiding import avoiding
from manyways.solver.routes.graph import RouteGraph


def excess_over(front: Integers, costs: Integers) -> Floats:
    """For each row of `costs`, the least share by which it is worse than a point, in its worst column."""
    worst = np.full((len(costs), len(front)), -np.inf)
    for own, points in zip(costs.T, front.T, strict=True):
        np.maximum(worst, (own[:, None] - points) / np.maximum(points, 1e-9), out=worst)
    return worst.min(axis=1)  # type: ignore[no-any-return]


class Criteria:
    """`optimal` is an ordered graph of the routes of `front`. `chosen` holds the alternatives so far."""

    def __init__(self, problem: Problem, front: Integers, optimal: RouteGraph, max_overlap: float) -> None:
        self._problem, self._front, self._optimal = problem, front, optimal
        self.ground = ground_of(problem)
        self.max_overlap = max_overlap
        self.chosen: list[Indices] = []

    def excess(self, cells: Indices) -> float:
        """That of a route over the front. Infinite if it is over a limit."""
        costs = self._problem.evaluate(cells)
        return math.inf if (costs > self._problem.limits).any() else float(excess_over(self._front, costs[None])[0])

    def is_new(self, near: BitSet) -> bool:
        """Whether no optimal or chosen route runs in the corridor `near` for more than `max_overlap` of its way.

        Counting common cells would not do: a step aside on a wide road shares no cell, and yet is the same way.
        """
        return self.is_unlike_chosen(near) and self._is_unlike_optimal(near)

    def is_unlike_chosen(self, near: BitSet) -> bool:
        return all(self.ground.share_near(near, other) <= self.max_overlap for other in self.chosen)

    def _is_unlike_optimal(self, near: BitSet) -> bool:
        optimal, cells = self._optimal, self._optimal.cells
        # These sum to below 0 where a route overlaps more.
        weights = (self.max_overlap - near.holds(cells)) * self.ground.sizes_of(cells)
        return self.ground.share_near(near, avoiding(optimal, optimal.ends, weights, 0)[1]) <= self.max_overlap
