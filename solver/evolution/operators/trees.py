"""Shortest-path trees that guide the operators: their weights, and a form so small that many can be kept."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.solver.evolution.encoding.arcs import AGAINST, ALONG, GOALS, arc_at
from manyways.solver.evolution.timing import Speed
from manyways.solver.kernels.arrays import UNREACHED, Bools, Floats, Indices, Integers, wide
from manyways.solver.kernels.bits import is_set
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.kernels.random import RandomState, uniform
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import HEADINGS, NO_HEADING, Network
from manyways.solver.network.paths import best_state
from manyways.solver.network.trees import HEADING_BITS, NO_NODE, ROOT, Trees, Weights, grow, new_trees
from manyways.solver.search.budget import Budget, OutOfTime

# [node, heading]: OUTSIDE, AT_ROOT, or _FIRST_ARC plus the number, as in `arc_at`, of the arc towards the root for a
# walk that comes with this heading. Where turns are free, one entry serves all headings.
Tree = NDArray[np.unsignedinteger[Any]]
OUTSIDE, AT_ROOT, _FIRST_ARC = range(3)

TIE_BREAK = 1e-6  # the least noise, which only decides between ties
_RESOLUTION = 2.0**16  # whole numbers to one unit of weight
_MOST_DISTANCE = 2.0**60


class _Batch(NamedTuple):
    """The trees that one call asks for, and the arrays that receive them."""

    roots: Indices
    way: int
    weights: Weights  # a row for each tree
    origins: Indices
    trees: Tree  # [tree, node, heading]
    distances: Integers  # [tree, origin]


class ShortestPathTrees:
    """Grows the trees of one network."""

    def __init__(self, network: Network, random: RandomState, speed: Speed) -> None:
        self._network, self._random, self._speed = network, random, speed
        self._origins = np.append(np.int32(network.start), network.stops[: network.waypoints])
        self._shape = len(network.marks), HEADINGS + 1 if network.turn_costs.any() else 1
        self._type = np.min_scalar_type(network.degree + _FIRST_ARC)
        self.bytes_each = self._shape[0] * self._shape[1] * self._type.itemsize

    def empty(self, count: int) -> Tree:
        return np.empty((count, *self._shape), self._type)

    def weigh(self, weights: Floats, noise: float = 0.0) -> Weights:
        """The arcs under each row of `weights`. Each weighs up to the share `noise` more, at random."""
        weighed = Weights(
            np.empty((len(weights), len(self._network.heads)), np.int64), np.empty(len(weights), np.int64)
        )
        _weigh(self._network, weights * _RESOLUTION, float(noise), self._random, weighed)
        return weighed

    def weigh_column(self, column: int) -> tuple[Weights, int]:
        """The arcs under one column, exactly. Also returns the factor by which their costs were multiplied."""
        network = self._network
        costs, turn, factor = network.costs[column, None], network.turn_costs[column, None], len(network.cells) + 1
        if (costs.sum(dtype=np.float64) + turn[0] * float(factor) + 1) * factor > _MOST_DISTANCE:
            return Weights(costs.copy(), turn.copy()), 1
        return Weights(costs * factor + np.diff(network.first_cell), turn * factor), factor  # fewer steps win a tie

    def grow(self, root: int, way: int, weights: Weights, budget: Budget) -> tuple[Tree, Integers]:
        """For each row of `weights`, a tree in which walks of this `way` come to `root`, which may be GOALS.

        Also returns [tree, stop]: the distances of the start and each waypoint, or UNREACHED. Raises OutOfTime.
        """
        if budget.expired:
            raise OutOfTime
        budget.report(0)
        network, count = self._network, len(weights.turns)
        roots = network.stops[network.waypoints :] if root == GOALS else np.array([root], np.int32)
        distances = np.empty((count, len(self._origins)), np.int64)
        batch = _Batch(roots, way, weights, self._origins, self.empty(count), distances)
        self._speed.run(budget, weights.arcs.size, _grow, network, batch)
        return batch.trees, distances


@inline
def arc_towards_root(network: Network, tree: Tree, node: int, heading: int, way: int) -> int:
    """The arc by which to leave `node`, which is in the tree and no root. `heading` may be NO_HEADING."""
    return arc_at(network, node, way, wide(tree[node, min(heading, tree.shape[1] - 1)]) - _FIRST_ARC)


@tight
def _weigh(network: Network, weights: Floats, noise: float, random: RandomState, weighed: Weights) -> None:
    """Each step weighs 1 more, so that fewer steps win where all costs are zero."""
    most = _MOST_DISTANCE / (2 * len(network.marks))  # for an arc or a turn, so that no path overflows
    for row in range(len(weights)):
        turn = 0.0
        for column in range(weights.shape[1]):
            turn += weights[row, column] * network.turn_costs[column]
        weighed.turns[row] = min(turn, most)
        for arc in range(len(network.heads)):
            weight = 0.0
            for column in range(weights.shape[1]):
                weight += weights[row, column] * network.costs[column, arc]
            weight += network.first_cell[arc + 1] - network.first_cell[arc]
            weighed.arcs[row, arc] = min(weight * (1 + noise * uniform(random)) if noise else weight, most)


@kernel
def _grow(network: Network, batch: _Batch, stop: Bools) -> None:
    for row in range(len(batch.trees)):
        weights = Weights(batch.weights.arcs[row : row + 1], batch.weights.turns[row : row + 1])
        grown = new_trees(1, 1, len(network.marks), weights.turns[0] > 0)
        grow(network, weights, batch.roots, batch.way == ALONG, grown, 0, 1, NO_NODE, stop)
        if is_set(stop):
            return
        _compact(by_reference(network), grown, batch.way, batch.trees[row])
        for origin in range(len(batch.origins)):
            batch.distances[row, origin] = grown.distances[0, 0, batch.origins[origin]]


@inline
def _compact(network: Network, grown: Trees, way: int, tree: Tree) -> None:
    for node in range(len(tree)):
        is_reached = grown.distances[0, 0, node] != UNREACHED
        best = _entry(network, node, way, grown.parents[best_state(grown, node)]) if is_reached else OUTSIDE
        straight = wide(grown.straight[0, 0, node]) if best > AT_ROOT and grown.straight.shape[2] else 0
        for heading in range(tree.shape[1]):
            tree[node, heading] = best
            if heading != NO_HEADING and straight >> heading & 1:
                tree[node, heading] = _entry(network, node, way, grown.parents[node << HEADING_BITS | heading])


@inline
def _entry(network: Network, node: int, way: int, parent: int) -> int:
    if parent == ROOT:
        return AT_ROOT
    arc, number = parent >> HEADING_BITS, 0
    if way != AGAINST:
        return _FIRST_ARC + arc - wide(network.first_out[node])
    while arc_at(network, node, AGAINST, number) != arc:
        number += 1
    return _FIRST_ARC + number
