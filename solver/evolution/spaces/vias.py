"""The routes of one leg as real vectors: a via point, and a weight for each objective.

A vector stands for the lightest route under its weights that passes the turn point nearest its via point.
"""

from functools import partial

import numpy as np

from manyways.solver.evolution.spaces.leg import Leg
from manyways.solver.evolution.spaces.routes import leg_allowance
from manyways.solver.evolution.spaces.vectors import VectorSpace
from manyways.solver.kernels.arrays import Floats
from manyways.solver.search.algorithm_options import EvolutionOptions
from manyways.solver.search.budget import Budget

_VIA_GENES = 2  # x and y; the weights follow
_BATCH_NODES = 200_000  # in the trees of the vectors that are decoded together
_LEAST_WEIGHT = 1e-6  # with a weight of 0, a dominated route could be the lightest


def via_space(leg: Leg, options: EvolutionOptions) -> VectorSpace:
    """Many vectors stand for one route, so the routes are kept in the leg's archive."""
    dimensions = _VIA_GENES + leg.network.objectives
    return VectorSpace(
        partial(_decoded, leg), dimensions, leg.population, leg_allowance(leg, options), leg.rng, Budget()
    )


def _decoded(leg: Leg, genes: Floats) -> Floats:
    """The costs of the routes that `genes` stand for."""
    costs = []
    for batch in np.array_split(genes, min(len(genes), len(genes) * len(leg.network.node_cells) // _BATCH_NODES + 1)):
        routes = leg.shortest(batch[:, _VIA_GENES:] + _LEAST_WEIGHT, batch[:, :_VIA_GENES])
        leg.archive.add(routes)
        costs.append(leg.penalised_costs(routes))
        leg.context.budget.report(0)
    return np.concatenate(costs)
