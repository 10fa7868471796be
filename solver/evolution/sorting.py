"""Non-dominated sorting (Algorithm 2, line 2)."""

import moocore
import numpy as np

from manyways.solver.kernels.arrays import Floats, Integers


def ranks(objectives: Floats) -> Integers:
    """Each row's front: 0 where none dominates it, 1 where only those do, and so on. Equal rows share a front."""
    if objectives.shape[1] == 1 or not len(objectives):
        return np.unique(objectives[:, 0], return_inverse=True)[1]
    return np.asarray(moocore.pareto_rank(objectives), np.int64)
