"""CoMMEA's local convergence indicator: dominance among neighbours alone."""

from manyways.solver.evolution.methods.dominance import dominance, raw_fitness
from manyways.solver.evolution.spaces.space import P, Space
from manyways.solver.kernels.arrays import Floats


def local_convergence(space: Space[P], population: P) -> tuple[Floats, Floats]:
    """Eq. 7, which is 0 where no neighbour dominates, and the distances that it comes from."""
    distances = space.distances(population, population)
    radius = distances.mean() / (4 if space.dimensions <= 8 else 2)
    return raw_fitness(dominance(population.costs, population.costs) & (distances < radius)), distances
