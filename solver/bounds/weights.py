"""Which weight vectors to grow trees under next."""

from functools import cache
from itertools import combinations

import numpy as np

from manyways.solver.bounds.corners import Feasible
from manyways.solver.front.dominance import non_dominated
from manyways.solver.kernels.arrays import Floats, Integers, in_parts, product

_CANDIDATES = 768
_MOST_POINTS = 600  # that are looked at
_WORTH_A_TREE = 0.05  # the share by which a corner's gap must fall
_SPREAD = 0.5  # of the logarithms of random weights
_MIXED_POINTS = 64  # among which two are chosen
_ANGLE = 1e-3  # how much a difference of weights counts where the known points show none


def along_front(points: Integers, used: Floats, ranges: Floats, count: int) -> Floats:
    """[count, objective]: those under which the bounds are likely to be loosest. `ranges` scale the objectives.

    If the known points `p` and `q` are best under the weights `v` and `w`, the bound under `w` falls short near `p` by
    up to `(v - w) @ (q - p)`. Each next vector is the one for which the least of that over all used `w` is greatest.
    With two objectives, that bisects the widest gap between supported points.
    """
    shares = used * ranges
    pool = np.concatenate((shares / shares.sum(axis=1, keepdims=True), _candidates(len(ranges))))
    scaled = points[:: len(points) // _MOST_POINTS + 1] / ranges if len(points) else np.zeros((1, len(ranges)))
    best = scaled[product(pool, scaled.T).argmin(axis=1)]
    nearest, chosen = np.full(len(pool), np.inf), list(range(len(used)))
    for place in range(len(used) + count):
        if place == len(chosen):
            chosen.append(int(nearest.argmax()))
        apart = pool - pool[chosen[place]]
        np.minimum(nearest, (apart * (best[chosen[place]] - best + _ANGLE * apart)).sum(axis=1), out=nearest)
    return pool[chosen[len(used) :]] / ranges


def against_corners(points: Integers, corners: Integers, feasible: Feasible, ranges: Floats, most: int) -> Floats:
    """Up to `most` weight vectors, each of which promises to lower the gap of the corner where it is widest.

    It takes the bound under a vector to be the least that a known point has.
    """
    pool = _pool(points, ranges)
    highest = np.minimum(corners, feasible.limits).astype(np.float64)
    known = np.vstack(
        (np.diag(1 / feasible.lowest.clip(min=1e-9)), feasible.weights / feasible.least.clip(min=1e-9)[:, None])
    )
    factors = in_parts(highest, lambda part: product(part, known.T).min(axis=1))
    chosen: list[int] = []
    widest = np.argsort(-factors)[:_MOST_POINTS]
    factors, promised = factors[widest], product(highest[widest], pool.T)
    reachable = promised.min(axis=1)
    while len(chosen) < most and (can_fall := factors - reachable > _WORTH_A_TREE * (factors - 1).clip(min=1e-9)).any():
        chosen.append(int(promised[np.where(can_fall, factors, 0).argmax()].argmin()))
        factors = np.minimum(factors, promised[:, chosen[-1]])
    return pool[chosen]


def around_corners(points: Integers, corners: Integers, ranges: Floats, count: int, seed: int) -> Floats:
    """Weight vectors under which `points` lie furthest above some of `corners`, and random ones near those."""
    rng, pool = np.random.default_rng(seed), _pool(points, ranges)
    weights = pool[product(corners[rng.integers(len(corners), size=count)], pool.T).argmin(axis=1)]
    spread = np.linspace(0, _SPREAD, count)[:, None]
    return weights * np.exp(spread * rng.standard_normal(weights.shape))  # type: ignore[no-any-return]


def supported(points: Integers, ranges: Floats) -> Integers:
    """Those of `points` that are the lightest under some candidate."""
    pool = _candidates(len(ranges)) / ranges

    def lightest(part: Integers) -> Integers:
        return part[np.unique(product(pool, part.T).argmin(axis=1))]  # type: ignore[no-any-return]

    return lightest(in_parts(points[non_dominated(points, len(ranges))], lightest))


def across_dent(points: Integers, corners: Integers, ranges: Floats) -> Floats:
    """Two weight vectors, whose lightest `points` give the mixture that lies furthest below the loosest corner."""
    points = points[:: len(points) // _MOST_POINTS + 1]
    pool = _pool(points, ranges)
    heights = product(corners[:: len(corners) // _MOST_POINTS + 1], pool.T)
    loosest = heights.min(axis=1).argmax()
    corner, facet = corners[:: len(corners) // _MOST_POINTS + 1][loosest].clip(min=1), pool[heights[loosest].argmin()]
    lightest = product(pool, points.T).argmin(axis=1)
    near = np.unique(lightest)
    near = near[np.argsort(points[near] @ facet)[:_MIXED_POINTS]]
    scaled, shares = points[near] / corner, np.linspace(0.1, 0.9, 9)[:, None, None, None]
    mixed = (shares * scaled[:, None] + (1 - shares) * scaled).max(axis=3).min(axis=0)
    np.fill_diagonal(mixed, np.inf)
    return np.array([pool[lightest == near[place]].mean(axis=0) for place in divmod(int(mixed.argmin()), len(near))])


def _pool(points: Integers, ranges: Floats) -> Floats:
    """The candidates, each scaled so that the best of `points` weighs 1."""
    pool = _candidates(len(ranges)) / ranges
    return pool / product(pool, points[:: len(points) // _MOST_POINTS + 1].T).min(axis=1, keepdims=True).clip(min=1e-9)  # type: ignore[no-any-return]


@cache
def _candidates(objectives: int) -> Floats:
    """Shares that sum to 1, the even ones first. Many lie near the faces of the simplex, and some on them."""
    if objectives == 1:
        return np.ones((1, 1))
    if objectives == 2:
        first = 1 / (1 + np.exp(np.append(0, np.sinh(np.linspace(-3, 3, _CANDIDATES)))))
        return np.column_stack((first, 1 - first))
    rng = np.random.default_rng(0)
    shares = rng.standard_exponential((_CANDIDATES, objectives)) ** rng.uniform(1, 2, (_CANDIDATES, 1))
    shares[rng.random(shares.shape) < 0.15] = 0
    pairs = [np.isin(np.arange(objectives), pair) for pair in combinations(range(objectives), 2)]
    shares = np.concatenate((np.ones((1, objectives)), pairs, shares[np.count_nonzero(shares, axis=1) > 1]))
    return shares / shares.sum(axis=1, keepdims=True)  # type: ignore[no-any-return]
