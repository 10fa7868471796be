"""Which steps of a plan cannot be part of an optimal route, going by each objective's own least costs."""

import numpy as np

from manyways.solver.kernels.arrays import Bools, Integers

_NEVER = 1 << 61


def hopeless(steps: Integers, least: Integers, depths: Integers, rivals: Integers, limits: Integers) -> Bools:
    """For each step, whether the least that a route through it can cost is over `limits` or dominated by `rivals`.

    A step is a row (from, to) of stages, numbered from the start up to the goal. It costs at least its row of
    `least`, and is a route's leg number `depths`.
    """
    (tails, heads), dropped = steps.T, np.zeros(len(steps), np.bool_)
    layers = [np.flatnonzero(depths == depth) for depth in range(depths.max() + 1)]
    while True:
        costs = np.where(dropped[:, None], _NEVER, least)
        before, after = np.full((2, steps.max() + 1, least.shape[1]), _NEVER)
        before[0] = after[-1] = 0
        for forth, back in zip(layers, layers[::-1], strict=True):
            np.minimum.at(before, heads[forth], before[tails[forth]] + costs[forth])
            np.minimum.at(after, tails[back], after[heads[back]] + costs[back])
        bounds = before[tails] + costs + after[heads]
        beaten = (bounds >= _NEVER).any(axis=1) | (bounds > limits).any(axis=1)
        for rival in rivals:
            beaten |= (rival <= bounds).all(axis=1) & (rival < bounds).any(axis=1)
        if (beaten == dropped).all():
            return dropped
        dropped = beaten
