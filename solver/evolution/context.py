"""What the legs of one search share: the network, scratch space, the random state and the trees of every stop."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from manyways.solver.evolution.cost_graph import CostGraph
from manyways.solver.evolution.encoding.builder import new_builders
from manyways.solver.evolution.encoding.turn_points import link_turn_points, turn_points
from manyways.solver.evolution.operators.route_variation import reachable_counts
from manyways.solver.evolution.operators.trees import ShortestPathTrees, Tree
from manyways.solver.evolution.timing import Speed
from manyways.solver.kernels.arrays import Floats, Indices, Integers
from manyways.solver.kernels.random import new_random_state
from manyways.solver.search.budget import Budget, OutOfTime

_MOST_TREES = 32  # kept for one stop
_WORK_PER_LINK = 0.65  # in the units of `Speed`: to build the network, which cannot be interrupted, and one tree


class SearchContext:
    """Raises MemoryError if it needs over three quarters of the budget's memory, and OutOfTime if time is short."""

    def __init__(self, graph: CostGraph, seed: int, budget: Budget, speed: Speed | None = None) -> None:
        self.graph, self.budget, self.speed = graph, budget, speed or Speed()
        found = turn_points(graph)
        nodes, stops = int(np.count_nonzero(found)), [graph.start, *graph.waypoints, graph.goal]
        fixed, one_tree_each = _fixed_bytes(graph, nodes), 2 * nodes * len(stops)
        room = min(budget.memory * 0.75 - fixed, budget.memory / 8 + 2 * one_tree_each)
        self.most_trees = int(min(_MOST_TREES, room / one_tree_each - 1))
        if self.most_trees < 1:
            raise MemoryError
        if self.speed.seconds(nodes * graph.moves * _WORK_PER_LINK) > budget.remaining:
            raise OutOfTime
        self.nbytes = fixed + one_tree_each * (self.most_trees + 1)
        self.network = link_turn_points(graph, found)
        self.stops: Integers = np.searchsorted(self.network.cells, stops)  # start, waypoints and goal, as nodes
        self.rng = np.random.default_rng(seed)
        self.random = new_random_state(self.rng)
        self.builders = new_builders(self.network)
        self.shortest_paths = ShortestPathTrees(self.network, self.stops, self.random)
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
        """Weight vectors that range from nearly even to nearly one objective alone."""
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
        """As `ShortestPathTrees.grow`, with `weights` divided among `stops`. They replace a stop's oldest trees."""
        each = len(weights) // len(stops)
        trees, distances = self.shortest_paths.grow(np.repeat(stops, each), weights, self.budget, noise)
        for root, new in zip(stops, trees.reshape(len(stops), each, -1), strict=True):
            if root not in self._trees:
                self._trees[root], self._grown[root] = np.empty((self.most_trees, trees.shape[1]), np.uint16), 0
            self._trees[root][(self._grown[root] + np.arange(each)) % self.most_trees] = new
            self._grown[root] += each
        return trees, distances


def _fixed_bytes(graph: CostGraph, nodes: int) -> int:
    """About what the cost graph, the network, the route builders and the search for a tree hold."""
    corridors = min(int(np.count_nonzero(graph.exits)) - nodes, 2 * nodes)
    rows, per_link = nodes * (graph.moves // 4) + 2 * max(corridors, 0), 20 if graph.turn_costs.any() else 12
    cells = graph.cell_costs.nbytes + 6 * len(graph.exits)
    return cells + nodes * (50 + graph.moves * per_link) + rows * (16 + 8 * len(graph.turn_costs))
