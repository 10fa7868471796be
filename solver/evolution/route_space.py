"""The routes of one leg as a search space: how to sample, vary, evaluate and compare them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.solver.evolution.archive import Archive
from manyways.solver.evolution.diversity import similarity
from manyways.solver.evolution.encoding import Routes, cells_of, concatenate, priced
from manyways.solver.evolution.guidance import guided_offspring, routes_through
from manyways.solver.evolution.terrain import Terrain
from manyways.solver.evolution.trees import OutOfTime, Tree
from manyways.solver.evolution.variation import Walker, offspring, random_routes
from manyways.solver.kernels.arrays import Floats, Indices, Integers

_BATCH_EFFORT = 10_000_000  # the links that the random walks of one batch may take, in a tenth of a second
_BATCH_NODES = 1_000_000  # in the trees of one batch


class RouteSpace:
    """Every route that an operator returns has been priced, and counts as one evaluation, a repeat too.

    Operators raise OutOfTime when the time is up.
    """

    def __init__(self, terrain: Terrain, ends: tuple[int, int], combine_ties: bool) -> None:
        """`ends` are the nodes of the source and the target."""
        self.terrain, self.ends = terrain, ends
        self.network, self.rng = terrain.network, terrain.rng
        self.source, self.target = (int(self.network.cells[node]) for node in ends)
        self.columns = len(terrain.graph.limits)
        joints = self.source in terrain.graph.waypoints, self.target in terrain.graph.waypoints
        self.archive = Archive(terrain.graph, self.network, joints, combine_ties)
        self.population = self.allowance = self.evaluations = 0

    @property
    def remaining(self) -> int:
        return self.allowance - self.evaluations

    def sample(self, count: int) -> Routes:
        """Random walks from the source to the target."""
        trails, tree = self.terrain.trails, self._trees(self.ends[1])[0]
        return self.priced(*random_routes(self.network, trails, self._walker(count), *self.ends, count, tree))

    def scout(self, count: int) -> Routes:
        """Guided first routes: the lightest of each tree of the target, then routes through random turn points."""
        back, forth = map(self._trees, self.ends)
        nodes, on = self.rng.integers(len(self.network.cells), size=count), np.arange(count) % len(forth)
        nodes[: len(forth)] = self.ends[0]
        return self.through(back, forth, nodes, self.rng.integers(len(back), size=count), on)

    def vary(self, pool: Routes, mothers: NDArray[Any], fathers: NDArray[Any]) -> Routes:
        """A child of each pair of `pool`, by the paper's crossover, mutation and repair."""
        trails, walker = self.terrain.trails, self._walker(len(mothers))
        return self.priced(*offspring(self.network, trails, walker, pool, *_parents(mothers, fathers)))

    def vary_guided(self, pool: Routes, mothers: NDArray[Any], fathers: NDArray[Any], grafting: float = 0.35) -> Routes:
        """A child of each pair of `pool`, by the guided operators."""
        room, parents = (self.network, self.terrain.trails, self.terrain.random), _parents(mothers, fathers)
        back, forth = map(self._trees, self.ends)
        return self.priced(*guided_offspring(*room, pool, *parents, back, forth, grafting))

    def through(self, back: Tree, forth: Tree, nodes: Integers, to: Integers, on: Integers) -> Routes:
        """For each of `nodes`, the route to it by the tree `back[to]`, and from it by `forth[on]`."""
        vias = np.column_stack((nodes, to, on))
        return self.priced(*routes_through(self.network, self.terrain.trails, *self.ends, back, forth, vias))

    def shortest(self, weights: Floats, vias: Floats) -> Routes:
        """For each row of `weights`, the lightest route through the turn point nearest a via `(x, y)`.

        A weight is a column's share, whatever its unit. Vias run from 0 to 1 across the map.
        """
        terrain, batches = self.terrain, []
        size = max(1, _BATCH_NODES // len(self.network.cells))
        for first in range(0, len(weights), size):
            part = terrain.weights(weights[first : first + size])
            back, forth = (terrain.planter.grow(np.full(len(part), end), part, terrain.budget)[0] for end in self.ends)
            rows = np.arange(len(part))
            batches.append(self.through(back, forth, self._nearest(vias[first : first + size]), rows, rows))
        return concatenate(batches) if batches else self.sample(0)

    def priced(self, first: Integers, links: Indices) -> Routes:
        self.evaluations += len(first) - 1
        return priced(self.network, self.terrain.cell_costs(self.ends[0]), first, links)

    def evaluate(self, routes: Routes) -> Floats:
        """[route, column]. A route over a limit is dominated by all that are within, or over by less."""
        costs, limits = routes.costs.astype(np.float64), self.terrain.graph.limits
        over = (routes.costs > limits).any(axis=1)
        if over.any():
            excess = (np.maximum(costs[over] - limits, 0) / self.terrain.scale).sum(axis=1, keepdims=True)
            costs[over] = 2 * costs.max(axis=0) + (1 + excess) * self.terrain.scale
        return costs

    def similarity(self, some: Routes, others: Routes) -> Floats:
        """Eq. 4, as [one of `some`, one of `others`]."""
        return similarity(self.network, concatenate([some, others]), some.size)

    def cells(self, routes: Routes, route: int) -> Indices:
        return cells_of(self.network, routes, route)

    def _trees(self, stop: int) -> Tree:
        if not len(self.terrain.trees(stop)):
            self.terrain.grow([stop], self.terrain.even_weights())
        return self.terrain.trees(stop)

    def _walker(self, count: int) -> Walker:
        if self.terrain.budget.expired:
            raise OutOfTime
        return Walker(self.terrain.random, self.terrain.reach, _BATCH_EFFORT // max(count, 200))

    def _nearest(self, vias: Floats) -> Integers:
        width = self.network.width
        y, x = np.divmod(self.network.cells, width)
        across, down = (vias * (width - 1, len(self.terrain.graph.exits) // width - 1)).T
        nearest: Integers = ((x - across[:, None]) ** 2 + (y - down[:, None]) ** 2).argmin(axis=1)
        return nearest


def _parents(mothers: NDArray[Any], fathers: NDArray[Any]) -> tuple[Integers, Integers]:
    return np.ascontiguousarray(mothers, np.int64), np.ascontiguousarray(fathers, np.int64)
