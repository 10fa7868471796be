"""Which weight vectors to grow trees under next."""

from functools import cache
from itertools import combinations

import numpy as np

from manyways.solver.kernels.arrays import Floats, Integers

_CANDIDATES = 1024
_MOST_POINTS = 2000  # that are looked at
_ANGLE = 1e-3  # how much a difference of weights counts where the known points show none


def next_weights(points: Integers, used: Floats, ranges: Floats, count: int) -> Floats:
    """[count, objective]: those under which the bounds are likely to be loosest. `ranges` scale the objectives.

    If the known points `p` and `q` are best under the weights `v` and `w`, the bound under `w` falls short near `p` by
    up to `(v - w) @ (q - p)`. Each next vector is the one for which the least of that over all used `w` is greatest.
    With two objectives, that bisects the widest gap between supported points.
    """
    shares = used * ranges
    pool = np.concatenate((shares / shares.sum(axis=1, keepdims=True), _candidates(len(ranges))))
    scaled = points[:: len(points) // _MOST_POINTS + 1] / ranges if len(points) else np.zeros((1, len(ranges)))
    best = scaled[(pool @ scaled.T).argmin(axis=1)]
    nearest, chosen = np.full(len(pool), np.inf), list(range(len(used)))
    for place in range(len(used) + count):
        if place == len(chosen):
            chosen.append(int(nearest.argmax()))
        apart = pool - pool[chosen[place]]
        np.minimum(nearest, (apart * (best[chosen[place]] - best + _ANGLE * apart)).sum(axis=1), out=nearest)
    return pool[chosen[len(used) :]] / ranges


@cache
def _candidates(objectives: int) -> Floats:
    """Shares that sum to 1, the even ones first. Many lie near the faces of the simplex, and some on them."""
    if objectives == 2:
        first = 1 / (1 + np.exp(np.append(0, np.sinh(np.linspace(-3, 3, _CANDIDATES)))))
        return np.column_stack((first, 1 - first))
    rng = np.random.default_rng(0)
    shares = rng.standard_exponential((_CANDIDATES, objectives)) ** rng.uniform(1, 2, (_CANDIDATES, 1))
    shares[rng.random(shares.shape) < 0.15] = 0
    pairs = [np.isin(np.arange(objectives), pair) for pair in combinations(range(objectives), 2)]
    shares = np.concatenate((np.ones((1, objectives)), pairs, shares[np.count_nonzero(shares, axis=1) > 1]))
    return shares / shares.sum(axis=1, keepdims=True)  # type: ignore[no-any-return]
