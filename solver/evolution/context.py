"""What the legs of one search share: the network, scratch space, the random state and the trees of every stop."""

from functools import cached_property

import numpy as np

from manyways.solver.evolution.encoding.arcs import GOALS
from manyways.solver.evolution.encoding.builder import new_builders
from manyways.solver.evolution.encoding.reversal import corridors_of, potentials
from manyways.solver.evolution.operators.route_variation import Lines, straight_lines
from manyways.solver.evolution.operators.trees import ShortestPathTrees, Tree
from manyways.solver.evolution.timing import Speed
from manyways.solver.kernels.arrays import Floats, Integers
from manyways.solver.kernels.random import new_random_state
from manyways.solver.network.network import Network, size_in_bytes
from manyways.solver.network.problem import Problem
from manyways.solver.network.trees import Weights
from manyways.solver.search.budget import Budget

MEMORY_SHARE = 0.75  # of the budget's. The rest is for populations and archives
_MOST_TREES = 32  # kept for one stop and way


class SearchContext:
    """Raises MemoryError if it needs over `MEMORY_SHARE` of the budget's memory."""

    def __init__(self, problem: Problem, network: Network, seed: int, budget: Budget) -> None:
        self.problem, self.network, self.budget, self.speed = problem, network, budget, Speed()
        self.stops: list[int] = [network.start, *network.stops[: network.waypoints].tolist(), GOALS]
        self.turning = bool(network.turn_costs.any())
        self.rng = np.random.default_rng(seed)
        self.random = new_random_state(self.rng)
        self.shortest_paths = ShortestPathTrees(network, self.random, self.speed)
        # The network, the tables beside it, the route builders and the search for a tree.
        fixed = size_in_bytes(network) + len(network.marks) * (142 if self.turning else 48) + len(network.heads) * 16
        one_tree_each = self.shortest_paths.bytes_each * 2 * (network.waypoints + 1)
        room = min(budget.memory * MEMORY_SHARE - fixed, budget.memory / 8 + 2 * one_tree_each)
        self.most_trees = int(min(_MOST_TREES, room / one_tree_each - 1))
        if self.most_trees < 1:
            raise MemoryError
        self.nbytes = fixed + one_tree_each * (self.most_trees + 1)
        self.builders, self.corridors = new_builders(network), corridors_of(network)
        sample = network.costs[:, :: len(network.heads) // 10_000 + 1 | 1]  # an odd stride meets every direction
        usual = sample.sum(axis=1, dtype=np.float64) / max(sample.shape[1], 1)
        self.scale: Floats = np.maximum(usual + network.turn_costs / 2, 1e-3)  # an arc's usual costs
        self._trees: dict[tuple[int, int], Tree] = {}
        self._grown: dict[tuple[int, int], int] = {}

    @cached_property
    def lines(self) -> Lines:
        return straight_lines(self.network)

    @cached_property
    def positions(self) -> Floats:
        """[axis, node]."""
        return self.problem.positions(self.network.node_cells)

    def surplus(self, source: int, target: int) -> Integers | None:
        """[column]: how much more each route between two stops costs than its reverse; None if that serves no leg."""
        waypoints = self.stops[1:-1]
        if source not in waypoints or target not in waypoints or self._potentials is None:
            return None
        surplus: Integers = self._potentials[waypoints.index(target)] - self._potentials[waypoints.index(source)]
        return surplus

    @cached_property
    def _potentials(self) -> Integers | None:
        return potentials(self.network)

    def even_weights(self) -> Floats:
        return self.weights(np.ones((1, self.network.objectives)))

    def random_weights(self, count: int) -> Floats:
        """Weight vectors that range from nearly even to nearly one objective alone."""
        draws = self.rng.standard_exponential((count, self.network.objectives + 1))
        return self.weights(draws[:, 1:] ** (0.7 + 1.5 * draws[:, :1]))

    def weights(self, shares: Floats) -> Floats:
        """Weights for every column, from the `shares` that the objectives shall have, whatever their units."""
        weights = np.zeros((len(shares), len(self.scale)))
        weights[:, : shares.shape[1]] = shares * (1000 / (shares.sum(axis=1, keepdims=True) + 1e-300))
        return weights / self.scale

    def trees(self, root: int, way: int) -> Tree:
        """[tree, node, heading]: the latest trees in which walks of this `way` come to a stop."""
        if (root, way) not in self._trees:
            return self.shortest_paths.empty(0)
        return self._trees[root, way][: self._grown[root, way]]

    def grow(self, root: int, way: int, weights: Weights) -> tuple[Tree, Integers]:
        """As `ShortestPathTrees.grow`. The new trees replace the oldest."""
        trees, distances = self.shortest_paths.grow(root, way, weights, self.budget)
        if (root, way) not in self._trees:
            self._trees[root, way], self._grown[root, way] = self.shortest_paths.empty(self.most_trees), 0
        self._trees[root, way][(self._grown[root, way] + np.arange(len(trees))) % self.most_trees] = trees
        self._grown[root, way] += len(trees)
        return trees, distances
