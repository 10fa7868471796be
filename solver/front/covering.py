"""Few points that stand for many. A point covers another within `gap` if it costs at most `1 + gap` times as much."""

import numpy as np

from manyways.solver.kernels.arrays import Integers

_ROUNDING = 1e-12  # more than a float's quotient errs


def covering(costs: Integers, gap: float) -> tuple[Integers, float]:
    """The rows of some points that cover all within `gap`, in rising order, and the gap within which they do.

    For the first point that is not covered yet, it takes the last that covers it. With two objectives, no fewer will
    do.
    """
    order = np.lexsort(costs.T[::-1])
    points, factor = np.ascontiguousarray(costs[order].T, np.float64), (1 + gap) * (1 - 2 * _ROUNDING)
    left, rest, chosen, reached = np.arange(len(order)), points, [], 1.0
    while len(left) and factor > 1:
        first = left[0]
        end = np.searchsorted(points[0], points[0, first] * factor, "right")
        near = (points[:, first:end] <= points[:, first, None] * factor).all(axis=0)
        chosen.append(first + np.flatnonzero(near)[-1])
        covered = (points[:, chosen[-1], None] <= rest * factor).all(axis=0)
        reached = max(reached, float((points[:, chosen[-1], None] / rest[:, covered].clip(min=1)).max()))
        left, rest = left[~covered], rest[:, ~covered]
    if len(left) or len(chosen) == len(order):
        return np.arange(len(order)), 0.0
    return np.sort(order[chosen]), reached * (1 + _ROUNDING) - 1
