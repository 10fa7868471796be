"""The best route so far under each of many fixed weights.

With many objectives nearly every child is dominated by none, so dominance no longer drives the search towards the
true front. Breeding from champions does.
"""

import numpy as np
from numpy.typing import NDArray

from manyways.solver.evolution.encoding import Routes, concatenate
from manyways.solver.evolution.terrain import Terrain
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.kernels.compiler import tight

Singles = NDArray[np.float32]

TITLES = 2000
_NEIGHBOURS = 12


class Champions:
    def __init__(self, terrain: Terrain, contenders: Routes) -> None:
        self._rng = terrain.rng
        shares = self._rng.dirichlet(np.ones(terrain.graph.objectives), TITLES)
        self._weights = np.ascontiguousarray(terrain.weights(shares).T, np.float32)
        others = self._rng.integers(TITLES, size=(TITLES, 12 * _NEIGHBOURS))
        gaps = sum((column[others] - column[:, None]) ** 2 for column in shares.T)
        self._neighbours = np.take_along_axis(others, np.argpartition(gaps, _NEIGHBOURS)[:, :_NEIGHBOURS], axis=1)
        self._records = np.full(TITLES, np.inf, np.float32)
        self._holders = np.zeros(TITLES, np.int32)  # [title] -> one of `routes`
        self.routes = contenders.head(0)
        self.challenge(contenders)

    def pairs(self, count: int, litter: int) -> tuple[Indices, Indices]:
        """Mothers, each for a `litter` of children, and fathers who hold titles under similar weights."""
        titles = np.repeat(self._rng.integers(TITLES, size=count // litter + 1), litter)[:count]
        neighbours = self._neighbours[titles, self._rng.integers(_NEIGHBOURS, size=count)]
        return self._holders[titles], self._holders[neighbours]

    def challenge(self, routes: Routes) -> int:
        """Returns how many of `routes` won a title."""
        scores = np.empty_like(self._records)
        _challenge(self._weights, routes.costs, self.routes.size, scores, self._records, self._holders)
        kept, holders = np.unique(self._holders, return_inverse=True)
        old, new = np.split(kept, [np.searchsorted(kept, self.routes.size)])
        self.routes = concatenate([self.routes.take(old), routes.take(new - self.routes.size)])
        self._holders = holders.astype(np.int32)
        return len(new)


@tight
def _challenge(
    weights: Singles, costs: Integers, first: int, scores: Singles, records: Singles, holders: Indices
) -> None:
    """The routes of `costs` are numbered from `first`."""
    for route in range(len(costs)):
        for title in range(len(scores)):
            scores[title] = 0
        for column in range(len(weights)):
            cost, row = np.float32(costs[route, column]), weights[column]
            for title in range(len(scores)):
                scores[title] += cost * row[title]
        for title in range(len(scores)):
            if scores[title] < records[title]:
                records[title], holders[title] = scores[title], first + route
