"""Few points that stand for many. A point covers another within `gap` if it costs at most `1 + gap` times as much."""

import numpy as np

from manyways.solver.kernels.arrays import Bools, Floats, Integers, unsigned
from manyways.solver.kernels.compiler import inline, short_loops, tight

_ROUNDING = 1e-12  # more than a float's quotient errs


def covering(costs: Integers, gap: float) -> tuple[Integers, float]:
    """The rows of some points that cover all within `gap`, in rising order, and the gap within which they do.

    For the first point that is not covered yet, it takes the last that covers it. With two objectives, no fewer will
    do.
    """
    order = np.lexsort(costs.T[::-1])
    factor, chosen = (1 + gap) * (1 - 2 * _ROUNDING), np.zeros(len(order), np.bool_)
    if factor <= 1:
        return np.arange(len(order)), 0.0
    reached = _cover(np.ascontiguousarray(costs[order], np.float64), factor, np.arange(len(order)), chosen)
    if chosen.all():
        return np.arange(len(order)), 0.0
    return np.sort(order[chosen]), reached * (1 + _ROUNDING) - 1


@tight
@short_loops
def _cover(points: Floats, factor: float, left: Integers, chosen: Bools) -> float:
    """Returns the factor that was needed. `left[first:]` are the points that are not covered yet, in their order."""
    first, reached = 0, 1.0
    while first < len(left):
        uncovered = last = left[first]
        for other in range(uncovered, len(points)):
            if points[other, 0] > points[uncovered, 0] * factor:
                break
            last = other if _covers(points, other, uncovered, factor) else last
        chosen[last], kept = True, len(left)
        for place in range(len(left) - 1, first - 1, -1):
            other = left[place]
            if _covers(points, last, other, factor):
                for column in range(points.shape[1]):
                    reached = max(reached, points[last, column] / max(points[other, column], 1.0))
            else:
                kept -= 1
                left[kept] = other
        first = kept
    return reached


@inline
def _covers(points: Floats, one: int, other: int, factor: float) -> bool:
    covers = True
    for column in range(points.shape[1]):
        covers &= points[unsigned(one), column] <= points[unsigned(other), column] * factor
    return covers
