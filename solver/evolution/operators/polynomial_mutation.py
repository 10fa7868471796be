"""Polynomial mutation of real vectors whose variables run from 0 to 1."""

import numpy as np

from manyways.solver.kernels.arrays import Floats

_INDEX = 20  # the distribution index, as in all the papers: the greater, the nearer a child is to its parent


def polynomial_mutation(genes: Floats, rng: np.random.Generator) -> Floats:
    """Change one variable of each row on average, and stay within the bounds."""
    draw, chosen = rng.random((2, *genes.shape))
    down = draw < 0.5
    room, pull = np.where(down, genes, 1 - genes), 2 * np.minimum(draw, 1 - draw)
    step = 1 - (pull + (1 - pull) * (1 - room) ** (_INDEX + 1)) ** (1 / (_INDEX + 1))
    return (genes + np.where(down, -step, step) * (chosen < 1 / genes.shape[1])).clip(0, 1)  # type: ignore[no-any-return]
