"""Truncation: drop the most crowded solution, one at a time, given the distances between all of them."""

import numpy as np

from manyways.solver.kernels.arrays import Floats, Integers

_CLOSEST = 1e-9  # nearer than this counts as this near, so that sums of inverse distances keep their digits


def closeness(distances: Floats) -> Floats:
    """Inverse distances. A row's sum is the inverse of CoMMEA's Eq. 10, but for a constant."""
    inverse = 1 / np.maximum(distances, _CLOSEST)
    np.fill_diagonal(inverse, 0)
    return inverse


def truncate_by_crowding(distances: Floats, size: int, kept: int = 0) -> Integers:
    """The `size` that remain when the one closest to all the others goes, again and again. The first `kept` stay."""
    close = closeness(distances)
    crowding = close.sum(axis=1)
    for _ in range(len(crowding) - size):
        dropped = kept + crowding[kept:].argmax()
        crowding -= close[dropped]
        crowding[dropped] = -np.inf
    return np.flatnonzero(crowding > -np.inf)


def nearest_sums(distances: Floats, neighbours: int) -> Floats:
    """For each solution, the sum of the distances to its nearest `neighbours`."""
    count = min(neighbours + 1, len(distances))  # it is its own nearest, at no distance
    return np.partition(distances, count - 1)[:, :count].sum(axis=1)  # type: ignore[no-any-return]


def truncate_by_nearest(distances: Floats, size: int, neighbours: int) -> Integers:
    """The `size` that remain when the one with the least of `nearest_sums` goes, again and again."""
    alive = np.ones(len(distances), np.bool_)
    # A sum only grows as others go. So each is a lower bound, which is computed again only when it is the least.
    sums = nearest_sums(distances, neighbours)
    for left in range(len(distances), size, -1):
        updated = -1
        while (least := int(sums.argmin())) != updated:
            count = min(neighbours + 1, left)
            sums[least] = np.sort(np.partition(distances[least, alive], count - 1)[:count]).sum()
            updated = least
        alive[least], sums[least] = False, np.inf
    return np.flatnonzero(alive)
