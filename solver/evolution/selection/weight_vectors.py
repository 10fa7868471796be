"""Weight vectors, spread evenly over all the ways to mix the objectives."""

from itertools import combinations
from math import comb

import numpy as np

from manyways.solver.kernels.arrays import Floats


def spread_weights(objectives: int, most: int) -> Floats:
    """The finest lattice of Das and Dennis with at most `most` rows, but at least a row for each objective."""
    if objectives == 1:
        return np.ones((1, 1))
    parts = 1
    while comb(parts + objectives, objectives - 1) <= most:
        parts += 1
    slots = parts + objectives - 1
    cuts = np.array([(-1, *cut, slots) for cut in combinations(range(slots), objectives - 1)])
    return (np.diff(cuts) - 1) / parts  # type: ignore[no-any-return]
