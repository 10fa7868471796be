"""Which cells the start can reach."""

import numpy as np

from manyways.solver.kernels.arrays import Bools, Bytes
from manyways.solver.kernels.compiler import kernel
from manyways.solver.network.cost_graph import stride


@kernel
def reachable(exits: Bytes, width: int, start: int) -> Bools:
    """Side steps are enough: a diagonal needs both cells beside it open."""
    seen, waiting = np.zeros(len(exits), np.bool_), np.empty(len(exits), np.int32)
    seen[start], waiting[0], count = True, start, 1
    while count:
        count -= 1
        cell = waiting[count]
        for direction in range(4):
            there = cell + stride(width, direction)
            if exits[cell] >> direction & 1 and not seen[there]:
                seen[there], waiting[count] = True, there
                count += 1
    return seen
