"""What the legs of one search share: the network, room to work in, chance, and the trees of every stop."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from manyways.solver.evolution.trail import new_trails
from manyways.solver.evolution.trees import OutOfTime, Planter, Tree
from manyways.solver.evolution.turn_points import link_turn_points, turn_points
from manyways.solver.evolution.variation import reachable_counts
from manyways.solver.kernels.arrays import Floats, Indices, Integers
from manyways.solver.kernels.random import new_random_state
from manyways.solver.network.cost_graph import CostGraph
from manyways.solver.search.budget import Budget

_MOST_TREES = 32  # of one stop
_SECONDS_PER_LINK = 5e-8  # to build the network, which cannot be interrupted, and one tree


class Terrain:
    """Raises MemoryError when it needs over three quarters of the budget's memory, or OutOfTime."""

    def __init__(self, graph: CostGraph, seed: int, budget: Budget) -> None:
        self.graph, self.budget = graph, budget
        found = turn_points(graph)
        nodes, stops = int(np.count_nonzero(found)), [graph.start, *graph.waypoints, graph.goal]
        fixed, one_tree_each = _fixed_bytes(graph, nodes), 2 * nodes * len(stops)
        room = min(budget.memory * 0.75 - fixed, budget.memory / 8 + 2 * one_tree_each)
        self.most_trees = int(min(_MOST_TREES, room / one_tree_each - 1))
        if self.most_trees < 1:
            raise MemoryError
        if nodes * graph.moves * _SECONDS_PER_LINK > budget.remaining:
            raise OutOfTime
        self.nbytes = fixed + one_tree_each * (self.most_trees + 1)
        self.network = link_turn_points(graph, found)
        self.stops: Integers = np.searchsorted(self.network.cells, stops)  # start, waypoints and goal, as nodes
        self.rng = np.random.default_rng(seed)
        self.random = new_random_state(self.rng)
        self.trails = new_trails(self.network)
        self.planter = Planter(self.network, self.stops, self.random)
        sample = self.network.costs[:: len(self.network.steps) // 10_000 + 1]
        self.scale: Floats = np.maximum(sample.mean(axis=0) + graph.turn_costs / 2, 1e-3)  # a link's usual costs
        self._trees: dict[int, Tree] = {}
        self._grown: dict[int, int] = {}

    @cached_property
    def reach(self) -> Indices:
        return reachable_counts(self.network)

    def cell_costs(self, node: int) -> Integers:
        costs: Integers = self.graph.cell_costs[self.network.cells[node]]
        return costs

    def even_weights(self) -> Floats:
        return self.weights(np.ones((1, self.graph.objectives)))

    def random_weights(self, count: int) -> Floats:
        """From nearly even mixtures to ones in which a single objective counts."""
        draws = self.rng.standard_exponential((count, self.graph.objectives + 1))
        return self.weights(draws[:, 1:] ** (0.7 + 1.5 * draws[:, :1]))

    def weights(self, shares: Floats) -> Floats:
        """Weights for every column, from the `shares` that the objectives shall have, whatever their units."""
        weights = np.zeros((len(shares), len(self.scale)))
        weights[:, : shares.shape[1]] = shares * (1000 / (shares.sum(axis=1, keepdims=True) + 1e-300))
        return weights / self.scale

    def trees(self, root: int) -> Tree:
        """[tree, node]: the latest trees of a stop."""
        if root not in self._trees:
            return np.empty((0, len(self.network.cells)), np.uint16)
        return self._trees[root][: self._grown[root]]

    def grow(self, stops: Sequence[int], weights: Floats, noise: float = 0.0) -> tuple[Tree, Floats]:
        """As `Planter.grow`, with an equal run of `weights` for each stop. New trees take the places of its oldest."""
        each = len(weights) // len(stops)
        trees, distances = self.planter.grow(np.repeat(stops, each), weights, self.budget, noise)
        for root, new in zip(stops, trees.reshape(len(stops), each, -1), strict=True):
            if root not in self._trees:
                self._trees[root], self._grown[root] = np.empty((self.most_trees, trees.shape[1]), np.uint16), 0
            self._trees[root][(self._grown[root] + np.arange(each)) % self.most_trees] = new
            self._grown[root] += each
        return trees, distances


def _fixed_bytes(graph: CostGraph, nodes: int) -> int:
    """About what the cost graph, the network, the trails and the search for a tree hold."""
    corridors = min(int(np.count_nonzero(graph.exits)) - nodes, 2 * nodes)
    rows, per_link = nodes * (graph.moves // 4) + 2 * max(corridors, 0), 20 if graph.turn_costs.any() else 12
    cells = graph.cell_costs.nbytes + 6 * len(graph.exits)
    return cells + nodes * (50 + graph.moves * per_link) + rows * (16 + 8 * len(graph.turn_costs))
