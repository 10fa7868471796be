"""Shortest-path trees under a weighted sum of the objectives, by Dijkstra's algorithm."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.solver.evolution.encoding.turn_points import Network, direction_of
from manyways.solver.kernels.arrays import Floats, Integers
from manyways.solver.kernels.binary_heap import Heap, new_heap, pop, push
from manyways.solver.kernels.compiler import inline, tight
from manyways.solver.kernels.random import RandomState, uniform
from manyways.solver.network.grid import opposite
from manyways.solver.search.budget import Budget, OutOfTime

# [node]: its direction towards the root, plus one, or 0 where the root is out of reach. Where turns are paid
# for, bit 8 + d says that a route which arrives in direction d does better to go straight on.
Tree = NDArray[np.uint16]

_DIRECTION_BITS, _STRAIGHT_ON = 15, 8  # of a `Tree`'s entry: the mask of the direction, and the first bit of the rest
_SLICE = 200_000  # nodes settled between two checks of the time limit


class _Search(NamedTuple):
    weights: Floats  # [row]
    settled: Floats  # [node] -> its distance from the root
    tentative: Floats  # [link] where turns are paid for, else [node]
    heap: Heap  # of the links by which nodes would leave for the root
    least: float  # what each step weighs at least, so that fewer steps win where all costs are zero


class _Batch(NamedTuple):
    """The trees that one call asks for, and the arrays that receive them."""

    roots: Integers  # [tree]
    weights: Floats  # [tree, column]
    noise: float
    stops: Integers
    trees: Tree  # [tree, node]
    distances: Floats  # [tree, stop]


class ShortestPathTrees:
    """Grows the trees of one network."""

    def __init__(self, network: Network, stops: Integers, random: RandomState) -> None:
        self._network, self._stops, self._random = network, stops, random
        links, settled = len(network.heads), np.empty(len(network.cells))
        heap = new_heap(1024)
        least = 1 / (16 * float(network.steps.sum()) + 16)  # adds less than 1 to any distance, even when rounded
        tentative = np.empty(links) if network.turning else settled
        self._search = _Search(np.empty(len(network.steps)), settled, tentative, heap, least)

    def grow(self, roots: Integers, weights: Floats, budget: Budget, noise: float = 0.0) -> tuple[Tree, Floats]:
        """A tree for each root and row of `weights`, and its distance to each stop, without the root's own cell.

        Each link weighs up to the share `noise` more, at random. Raises OutOfTime.
        """
        trees = np.zeros((len(roots), len(self._network.cells)), np.uint16)
        distances = np.empty((len(roots), len(self._stops)))
        batch = _Batch(roots, weights, float(noise), self._stops, trees, distances)
        done = self._search.heap.size[0] = 0
        while done < len(roots):
            if budget.expired:
                raise OutOfTime
            budget.report(0)
            keys, items, size = self._search.heap
            if 2 * size[0] > len(keys):
                larger = Heap(np.resize(keys, 2 * len(keys)), np.resize(items, 2 * len(keys)), size)
                self._search = self._search._replace(heap=larger)
            done = _grow(self._network, self._search, self._random, batch, done)
        return trees, distances


@inline
def link_towards_root(network: Network, tree: Tree, node: int, heading: int) -> int:
    """The link by which to leave `node` after arriving in direction `heading`, which is -1 for none."""
    straight = heading >= 0 and tree[node] >> _STRAIGHT_ON + heading & 1
    return node << network.shift | (heading if straight else (tree[node] & _DIRECTION_BITS) - 1)


@tight
def _grow(network: Network, search: _Search, random: RandomState, batch: _Batch, done: int) -> int:
    """Settle up to `_SLICE` nodes, or stop sooner when the heap is full. Returns how many trees are done.

    The trees before `done` are final. A heap that is not empty belongs to tree `done`, whose nodes that have an entry
    are settled at their least distance, so the next call goes on where this one stopped.
    """
    roots, weights, noise, stops, trees, distances = batch
    work, room = 0, len(search.heap.keys) - 8
    while done < len(roots) and work < _SLICE and search.heap.size[0] < room:
        turn = 0.0
        for column in range(weights.shape[1]):
            turn += weights[done, column] * network.turn_costs[column]
        if not search.heap.size[0]:
            _begin_tree(network, search, random, roots[done], weights[done], noise)
        while 0 < search.heap.size[0] < room and work < _SLICE:
            _settle_next(network, search, trees[done], roots[done], turn)
            work += 1
        if not search.heap.size[0]:
            for stop in range(len(stops)):
                distances[done, stop] = search.settled[stops[stop]]
            done += 1
    return done


@inline
def _begin_tree(
    network: Network, search: _Search, random: RandomState, root: int, weights: Floats, noise: float
) -> None:
    """Weigh every row of the network, and start a search at `root`."""
    for row in range(len(search.weights)):
        weight = search.least * network.steps[row]
        for column in range(len(weights)):
            weight += weights[column] * network.costs[row, column]
        search.weights[row] = weight * (1 + noise * uniform(random)) if noise else weight
    for state in range(len(search.tentative)):
        search.tentative[state] = np.inf
    push(search.heap, 0.0, root << network.shift)


@inline
def _settle_next(network: Network, search: _Search, tree: Tree, root: int, turn: float) -> None:
    """Pop the nearest link and relax the links of its node.

    The first to pop at a node settles it. Where a `turn` has a cost, a later one still matters if it is less than a
    turn worse: a route that arrives in its direction should go straight on, so only that way is relaxed.
    """
    distance, leaving = pop(search.heap)
    node, back = leaving >> network.shift, direction_of(network, leaving)
    if not tree[node]:
        tree[node], search.settled[node] = back + 1, distance
        first, last = 0, 1 << network.shift
    elif turn and distance == search.tentative[leaving] and distance < search.settled[node] + turn:
        tree[node] |= 1 << _STRAIGHT_ON + back
        first, last = opposite(back), opposite(back) + 1
    else:
        return
    for direction in range(first, last):
        link = node << network.shift | direction
        head = network.heads[link]
        if head >= 0:
            further = distance + search.weights[network.rows[link]]
            if direction != opposite(back) and node != root:
                further += turn
            returning = head << network.shift | opposite(direction)
            state = returning if turn else head
            if further < search.tentative[state]:
                search.tentative[state] = further
                push(search.heap, further, returning)
