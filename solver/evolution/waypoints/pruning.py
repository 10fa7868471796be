"""Which steps of a plan cannot be part of an optimal route, going by each objective's own least costs."""

import numpy as np

from manyways.solver.kernels.arrays import Bools, Integers

_NEVER = 1 << 61


def prunable_steps(
    tails: Integers, heads: Integers, least: Integers, depths: Integers, incumbents: Integers, limits: Integers
) -> Bools:
    """For each step, whether the least that a route through it can cost is over `limits` or dominated by `incumbents`.

    Step i leads from stage `tails[i]` to `heads[i]`; stages are numbered from the start up to the goal. It costs at
    least `least[i]`, and has `depths[i]` legs before it.
    """
    dropped = np.zeros(len(tails), np.bool_)
    layers = [np.flatnonzero(depths == depth) for depth in range(depths.max() + 1)]
    while True:  # dropping a step raises the bounds of others, so repeat until none is dropped
        costs = np.where(dropped[:, None], _NEVER, least.clip(max=_NEVER))
        before, after = np.full((2, heads.max() + 1, least.shape[1]), _NEVER)
        before[0] = after[-1] = 0
        for forth, back in zip(layers, layers[::-1], strict=True):
            np.minimum.at(before, heads[forth], before[tails[forth]] + costs[forth])
            np.minimum.at(after, tails[back], after[heads[back]] + costs[back])
        bounds = before[tails] + costs + after[heads]
        ruled_out = (bounds >= _NEVER).any(axis=1) | (bounds > limits).any(axis=1)
        for incumbent in incumbents:
            ruled_out |= (incumbent <= bounds).all(axis=1) & (incumbent < bounds).any(axis=1)
        if (ruled_out == dropped).all():
            return dropped
        dropped = ruled_out
