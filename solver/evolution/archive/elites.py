"""The elites: the best route so far under each of many fixed weight vectors.

With many objectives nearly every child is dominated by none, so dominance no longer drives the search towards the
true front. Mating the elites does.
"""

import numpy as np
from numpy.typing import NDArray

from manyways.solver.evolution.context import SearchContext
from manyways.solver.evolution.encoding.routes import Routes, concatenate
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.kernels.compiler import tight

Singles = NDArray[np.float32]

WEIGHT_VECTORS = 2000
_NEIGHBOURS = 12


class Elites:
    def __init__(self, context: SearchContext, routes: Routes) -> None:
        self._rng = context.rng
        shares = self._rng.dirichlet(np.ones(context.network.objectives), WEIGHT_VECTORS)
        self._weights = np.ascontiguousarray(context.weights(shares).T, np.float32)
        others = self._rng.integers(WEIGHT_VECTORS, size=(WEIGHT_VECTORS, 12 * _NEIGHBOURS))
        distances = sum((column[others] - column[:, None]) ** 2 for column in shares.T)
        self._neighbours = np.take_along_axis(others, np.argpartition(distances, _NEIGHBOURS)[:, :_NEIGHBOURS], axis=1)
        self._best_sums = np.full(WEIGHT_VECTORS, np.inf, np.float32)
        self._best_routes = np.zeros(WEIGHT_VECTORS, np.int32)  # [weight vector] -> its elite, one of `routes`
        self.routes = routes.head(0)
        self.update(routes)

    def pairs(self, count: int, siblings: int) -> tuple[Indices, Indices]:
        """`count` mothers, each repeated for so many `siblings`, and fathers that are elites under similar weights."""
        vectors = np.repeat(self._rng.integers(WEIGHT_VECTORS, size=count // siblings + 1), siblings)[:count]
        neighbours = self._neighbours[vectors, self._rng.integers(_NEIGHBOURS, size=count)]
        return self._best_routes[vectors], self._best_routes[neighbours]

    def update(self, routes: Routes) -> int:
        """Replace the elites that `routes` improve on. Returns how many of `routes` became elites."""
        sums = np.empty_like(self._best_sums)
        _update(self._weights, routes.costs, self.routes.size, sums, self._best_sums, self._best_routes)
        kept, best_routes = np.unique(self._best_routes, return_inverse=True)
        old, new = np.split(kept, [np.searchsorted(kept, self.routes.size)])
        self.routes = concatenate([self.routes.take(old), routes.take(new - self.routes.size)])
        self._best_routes = best_routes.astype(np.int32)
        return len(new)


@tight
def _update(
    weights: Singles, costs: Integers, first: int, sums: Singles, best_sums: Singles, best_routes: Indices
) -> None:
    """Keep for each weight vector the least weighted sum, and its route. Those of `costs` are numbered from `first`."""
    for route in range(len(costs)):
        for vector in range(len(sums)):
            sums[vector] = 0
        for column in range(len(weights)):
            cost, row = np.float32(costs[route, column]), weights[column]
            for vector in range(len(sums)):
                sums[vector] += cost * row[vector]
        for vector in range(len(sums)):
            if sums[vector] < best_sums[vector]:
                best_sums[vector], best_routes[vector] = sums[vector], first + route
