"""CoMMEA's local convergence indicator: dominance among neighbours alone."""

from manyways.solver.evolution.selection.dominance import dominance, raw_fitness
from manyways.solver.kernels.arrays import Floats


def local_convergence(costs: Floats, distances: Floats, dimensions: int) -> Floats:
    """Eq. 7, which is 0 where no neighbour dominates. `distances` are those of all pairs in the decision space."""
    radius = distances.mean() / (4 if dimensions <= 8 else 2)
    return raw_fitness(dominance(costs, costs) & (distances < radius))
