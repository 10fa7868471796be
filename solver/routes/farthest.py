"""Farthest-point selection: a greedy choice of items that differ most."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray


def farthest_points(
    count: int, k: int, distances_from: Callable[[int], NDArray[np.float64]], first: int = 0
) -> list[int]:
    """Up to `k` of `count` items. After `first`, each is the one farthest from its nearest among those chosen.

    `distances_from(i)` gives the distance from item i to every item.
    """
    chosen = [first] if min(count, k) > 0 else []
    nearest = np.full(count, np.inf)
    while len(chosen) < min(count, k):
        np.minimum(nearest, distances_from(chosen[-1]), out=nearest)
        nearest[chosen[-1]] = -np.inf
        chosen.append(int(nearest.argmax()))
    return chosen
