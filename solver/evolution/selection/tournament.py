"""Mating selection (MMEA-SES, Algorithm 1, line 3)."""

import numpy as np

from manyways.solver.kernels.arrays import Floats, Integers


def tournament(rng: np.random.Generator, fitness: Floats, count: int) -> Integers:
    """The winners of `count` binary tournaments, in which the lower fitness wins."""
    one, other = rng.integers(len(fitness), size=(2, count))
    winners: Integers = np.where(fitness[one] <= fitness[other], one, other)
    return winners
