"""MMEA-WI's weighted indicator, and its selection (Algorithm 3). Lower is better."""

import numpy as np

from manyways.solver.evolution.selection.dominance import normalised
from manyways.solver.kernels.arrays import Bools, Floats, Integers
from manyways.solver.kernels.compiler import tight

_KAPPA = 0.05


def fitness_terms(costs: Floats) -> Floats:
    """[i, j]: what solution i adds to the fitness of j in Eq. 3, by the additive epsilon indicator."""
    indicator = np.full((len(costs), len(costs)), -np.inf)
    for column in normalised(costs).T:
        np.maximum(indicator, column[:, None] - column, out=indicator)
    terms: Floats = np.exp(indicator / (-_KAPPA * (np.abs(indicator).max() or 1)))
    np.fill_diagonal(terms, 0)
    return terms


def select_weighted(fitness_terms: Floats, weights: Floats, size: int) -> Integers:
    """The `size` that remain when the worst by Eq. 6 goes, again and again."""
    alive, fitness = np.ones(len(weights), np.bool_), fitness_terms.sum(axis=0)
    _drop_the_worst(fitness_terms, weights, fitness, np.einsum("ij,j->i", weights, fitness), alive, len(alive) - size)
    return np.flatnonzero(alive)


@tight
def _drop_the_worst(
    fitness_terms: Floats, weights: Floats, fitness: Floats, bounds: Floats, alive: Bools, count: int
) -> None:
    """Drop `count` solutions. An indicator only falls as others go, so its old value in `bounds` is an upper bound.

    It is computed again only if it could be the worst.
    """
    for _ in range(count):
        worst, highest = 0, -np.inf
        for i in range(len(alive)):
            if alive[i] and bounds[i] > highest:
                total = 0.0
                for j in range(len(alive)):
                    total += weights[i, j] * fitness[j]
                bounds[i] = total
                if total > highest:
                    worst, highest = i, total
        alive[worst] = False
        for j in range(len(alive)):
            fitness[j] = fitness[j] - fitness_terms[worst, j] if alive[j] else 0.0
