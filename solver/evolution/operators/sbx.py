"""Simulated binary crossover (SBX) of real vectors."""

import numpy as np

from manyways.solver.kernels.arrays import Floats

_INDEX = 20  # the distribution index, as in all the papers: the greater, the nearer a child is to a parent


def simulated_binary_crossover(mothers: Floats, fathers: Floats, rng: np.random.Generator) -> Floats:
    """A child of each pair of rows. Half its variables are the mother's, and the others lie near either parent's."""
    draw, side, mixed = rng.random((3, *mothers.shape))
    spread = np.where(draw <= 0.5, 2 * draw, 1 / (2 - 2 * draw)) ** (1 / (_INDEX + 1))
    children = (mothers + fathers + np.where(side < 0.5, spread, -spread) * (mothers - fathers)) / 2
    return np.where(mixed < 0.5, children, mothers)
