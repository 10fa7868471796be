"""The routes of one leg as real vectors: a via point, and a weight for each objective.

A vector stands for the lightest route under its weights that passes the turn point nearest its via point.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from manyways.solver.evolution.encoding import Routes
from manyways.solver.evolution.route_space import RouteSpace
from manyways.solver.evolution.spaces.routes import leg_allowance
from manyways.solver.evolution.spaces.vectors import Vectors, VectorSpace
from manyways.solver.evolution.split import solve_by_legs
from manyways.solver.kernels.arrays import Floats
from manyways.solver.network.cost_graph import CostGraph
from manyways.solver.search.algorithm_options import WolfPackOptions
from manyways.solver.search.budget import Budget
from manyways.solver.search.outcome import Outcome

_BATCH_NODES = 200_000  # in the trees of the vectors that are decoded together
_LEAST_WEIGHT = 1e-6  # so that, of the routes that tie in what has weight, one that is not dominated wins


def search_vias(
    name: str,
    evolve: Callable[[VectorSpace, WolfPackOptions], Iterator[Vectors]],
    graph: CostGraph,
    options: WolfPackOptions,
    seed: int,
    budget: Budget,
) -> Outcome:
    """Run `evolve` on every leg. Many vectors stand for one route, so the answer is kept in the leg's archive."""

    def optimiser(leg: RouteSpace) -> Iterator[Routes]:
        allowance = leg_allowance(leg, options)
        space = VectorSpace(partial(_decoded, leg), 2 + graph.objectives, leg.population, allowance, leg.rng, Budget())
        nothing = leg.archive.stored.take(np.arange(0))
        return (nothing for _ in evolve(space, options))

    return solve_by_legs(name, graph, optimiser, options, seed, budget)


def _decoded(leg: RouteSpace, genes: Floats) -> Floats:
    costs = []
    for batch in np.array_split(genes, min(len(genes), len(genes) * len(leg.network.cells) // _BATCH_NODES + 1)):
        routes = leg.shortest(batch[:, 2:] + _LEAST_WEIGHT, batch[:, :2])
        leg.archive.add(routes)
        costs.append(leg.evaluate(routes))
        leg.terrain.budget.report(0)
    return np.concatenate(costs)
