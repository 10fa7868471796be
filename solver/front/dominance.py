"""Which points no other dominates."""

import numpy as np

from manyways.solver.kernels.arrays import Bools, Integers


def non_dominated(costs: Integers, objectives: int) -> Integers:
    """The rows of `costs` that no other dominates in the first `objectives` columns, in lexicographic order.

    Of rows that are equal in those, the least in the further columns stands, and then the first.
    """
    order = np.lexsort(costs.T[::-1])
    points = costs[order, :objectives]
    if objectives <= 2:
        last = points[:, -1]
        return order[last < np.minimum.accumulate(np.append(np.iinfo(np.int64).max, last))[:-1]]
    import moocore  # most queries never need it

    is_first = np.append(True, (points[1:] != points[:-1]).any(axis=1))[: len(points)]
    order, points = order[is_first], points[is_first]
    if points.max(initial=0) >= 1 << 53:  # as floats, they could seem equal
        points = np.column_stack([np.unique(column, return_inverse=True)[1] for column in points.T])
    is_kept: Bools = moocore.is_nondominated(points.astype(np.float64)) if len(order) else is_first
    return np.compress(is_kept, order)
