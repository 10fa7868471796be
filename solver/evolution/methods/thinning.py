"""Ways to drop the most crowded solutions, one at a time, given the distances between all of them."""

import numpy as np

from manyways.solver.kernels.arrays import Floats, Integers

_CLOSEST = 1e-9  # nearer than this counts as this near, so that sums of inverse distances keep their digits


def closeness(distances: Floats) -> Floats:
    """Inverse distances. A row's sum is the inverse of CoMMEA's Eq. 10, but for a constant."""
    inverse = 1 / np.maximum(distances, _CLOSEST)
    np.fill_diagonal(inverse, 0)
    return inverse


def thin_by_company(distances: Floats, size: int, kept: int = 0) -> Integers:
    """The `size` that remain when the one closest to all the others goes, again and again. The first `kept` stay."""
    close = closeness(distances)
    company = close.sum(axis=1)
    for _ in range(len(company) - size):
        dropped = kept + company[kept:].argmax()
        company -= close[dropped]
        company[dropped] = -np.inf
    return np.flatnonzero(company > -np.inf)


def nearest_sums(distances: Floats, neighbours: int) -> Floats:
    """For each solution, the sum of the distances to its nearest `neighbours`."""
    count = min(neighbours + 1, len(distances))  # it is its own nearest, at no distance
    return np.partition(distances, count - 1)[:, :count].sum(axis=1)  # type: ignore[no-any-return]


def thin_by_nearest(distances: Floats, size: int, neighbours: int) -> Integers:
    """The `size` that remain when the one with the least of `nearest_sums` goes, again and again."""
    alive = np.ones(len(distances), np.bool_)
    # A sum only grows as others go. So each is a lower bound, which needs renewing only when it is the least.
    sums = nearest_sums(distances, neighbours)
    for left in range(len(distances), size, -1):
        renewed = -1
        while (least := int(sums.argmin())) != renewed:
            count = min(neighbours + 1, left)
            sums[least] = np.sort(np.partition(distances[least, alive], count - 1)[:count]).sum()
            renewed = least
        alive[least], sums[least] = False, np.inf
    return np.flatnonzero(alive)
