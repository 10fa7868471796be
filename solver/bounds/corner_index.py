"""An index that finds a corner which is at least as high as given lower bounds under every weight.

Each lane of a vector register holds one weighted sum: first each objective alone, then the rows of weights. Lanes are
32-bit floats counted from the bound at the start, and corners are rounded up by more than a sum of such floats can err,
so nothing that should pass fails. The index is a tree in pre-order, whose every entry holds the highest value of each
lane below it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.solver.bounds.corners import Feasible
from manyways.solver.kernels.arrays import Bools, Indices, Integers, in_parts, product, wide
from manyways.solver.kernels.bits import FLOAT_LANES, any_greater
from manyways.solver.kernels.compiler import inline, kernel, tight

Lanes = NDArray[np.float32]

NOT_FOUND = -1
_FAN_OUT = 4
_RELATIVE_MARGIN, _MARGIN = 1e-5, 0.25


class CornerIndex(NamedTuple):
    highest: Lanes  # [entry, lane]
    skips: Indices  # [entry]: the next entry that is not below it. That of a leaf is its successor


def lane_weights(feasible: Feasible) -> NDArray[np.float64]:
    """[objective, lane], filled up with zeros to whole vectors."""
    objectives, rows = len(feasible.lowest), len(feasible.least)
    weights = np.zeros((objectives, -(-(objectives + rows) // FLOAT_LANES) * FLOAT_LANES))
    weights[:, :objectives], weights[:, objectives : objectives + rows] = np.eye(objectives), feasible.weights.T
    return weights


def index_corners(costs: Integers, feasible: Feasible) -> CornerIndex:
    """The index of `costs`, which are [corner, objective] and nowhere below `feasible.lowest`."""
    weights = lane_weights(feasible) * (1 + _RELATIVE_MARGIN)
    above = costs[spatial_order(costs)] - feasible.lowest
    return _build(in_parts(above, lambda part: (product(part, weights) + _MARGIN).astype(np.float32)))


def spatial_order(costs: Integers) -> Integers:
    """An order in which each run of _FAN_OUT ** n corners lies close together: that of a k-d tree."""
    if costs.shape[1] == 2:
        return np.lexsort((-costs[:, 1], costs[:, 0]))
    ranks = np.argsort(np.argsort(costs, axis=0), axis=0)
    order, places = np.arange(len(costs)), np.arange(len(costs))
    for level in range(max(len(costs) - 1, 1).bit_length(), 1, -1):
        order = order[np.argsort((places >> level) * len(costs) + ranks[order, level % costs.shape[1]])]
    return order


@kernel
def _build(leaves: Lanes) -> CornerIndex:
    count, top = len(leaves), 1
    while top * _FAN_OUT < count:
        top *= _FAN_OUT
    highest, skips = np.zeros((2 * count + 32, leaves.shape[1]), np.float32), np.empty(2 * count + 32, np.int32)
    path, entry = np.empty(32, np.int64), 0  # [depth]: the entries above the present leaf
    for leaf in range(count):
        span, depth = top, 0
        while span:
            if leaf % span == 0:
                path[depth], entry = entry, entry + 1
            span, depth = span // _FAN_OUT, depth + 1
        for above in path[:depth]:
            skips[above] = entry
            for lane in range(leaves.shape[1]):
                highest[above, lane] = max(highest[above, lane], leaves[leaf, lane])
    return CornerIndex(highest[:entry], skips[:entry])


@inline
def find(index: CornerIndex, values: Lanes, hint: int) -> int:
    """A leaf that is nowhere below `values`, or NOT_FOUND. It looks from entry `hint` on, and then before it."""
    entry, end, lanes = hint, len(index.skips), len(values)
    while True:
        while entry < end:
            lane = 0
            while lane < lanes and not any_greater(values, index.highest, lane, entry * lanes + lane):
                lane += FLOAT_LANES
            if lane < lanes:
                entry = wide(index.skips[entry])
            elif index.skips[entry] == entry + 1:
                return entry
            else:
                entry += 1
        if hint == 0:
            return NOT_FOUND
        entry, end, hint = 0, hint, 0


@tight
def find_each(index: CornerIndex, values: Lanes, found: Bools) -> None:
    """For each row of `values`, whether `find` does."""
    hint = 0
    for row in range(len(values)):
        leaf = find(index, values[row], hint)
        found[row], hint = leaf != NOT_FOUND, hint if leaf == NOT_FOUND else leaf
