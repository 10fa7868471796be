"""Shortest-path trees under a weighted sum of the objectives, by Dijkstra's algorithm."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.solver.evolution.turn_points import Network, direction_of
from manyways.solver.kernels.arrays import Floats, Integers
from manyways.solver.kernels.binary_heap import Heap, new_heap, pop, push
from manyways.solver.kernels.compiler import inline, tight
from manyways.solver.kernels.random import RandomState, uniform
from manyways.solver.network.cost_graph import opposite
from manyways.solver.search.budget import Budget

# [node]: its direction towards the root, plus one, or 0 where the root is out of reach. Where turns are paid
# for, bit 8 + d says that a route which arrives in direction d does better to go straight on.
Tree = NDArray[np.uint16]

_SLICE = 200_000  # nodes settled between two looks at the clock


class OutOfTime(Exception):
    """Ends the search from within an operator. What was found until then stands."""


class _Search(NamedTuple):
    weights: Floats  # [row]
    settled: Floats  # [node] -> its distance from the root
    tentative: Floats  # [link] where turns are paid for, else [node]
    heap: Heap  # of the links by which nodes would leave for the root
    least: float  # what each step weighs at least, so that no route strays where all is free


class Planter:
    """Grows the trees of one network."""

    def __init__(self, network: Network, stops: Integers, random: RandomState) -> None:
        self._network, self._stops, self._dice = network, stops, random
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
        done = self._search.heap.size[0] = 0
        while done < len(roots):
            if budget.expired:
                raise OutOfTime
            budget.report(0)
            keys, items, size = self._search.heap
            if 2 * size[0] > len(keys):
                larger = Heap(np.resize(keys, 2 * len(keys)), np.resize(items, 2 * len(keys)), size)
                self._search = self._search._replace(heap=larger)
            done = _grow(
                self._network, self._search, self._dice, roots, weights, noise, self._stops, trees, distances, done
            )
        return trees, distances


@inline
def link_towards_root(network: Network, tree: Tree, node: int, heading: int) -> int:
    """The link by which to leave `node` after arriving in direction `heading`, which is -1 for none."""
    straight = heading >= 0 and tree[node] >> 8 + heading & 1
    return node << network.shift | (heading if straight else (tree[node] & 15) - 1)


@tight
def _grow(
    network: Network,
    search: _Search,
    random: RandomState,
    roots: Integers,
    weights: Floats,
    noise: float,
    stops: Integers,
    trees: Tree,
    distances: Floats,
    done: int,
) -> int:
    """Work for a slice of time or until the heap is full, and return how many trees are done."""
    work, room = 0, len(search.heap.keys) - 8
    while done < len(roots) and work < _SLICE and search.heap.size[0] < room:
        turn = 0.0
        for column in range(weights.shape[1]):
            turn += weights[done, column] * network.turn_costs[column]
        if not search.heap.size[0]:
            _plant(network, search, random, roots[done], weights[done], noise)
        while 0 < search.heap.size[0] < room and work < _SLICE:
            _settle_next(network, search, trees[done], roots[done], turn)
            work += 1
        if not search.heap.size[0]:
            for stop in range(len(stops)):
                distances[done, stop] = search.settled[stops[stop]]
            done += 1
    return done


@inline
def _plant(network: Network, search: _Search, random: RandomState, root: int, weights: Floats, noise: float) -> None:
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
    distance, leaving = pop(search.heap)
    node, back = leaving >> network.shift, direction_of(network, leaving)
    if not tree[node]:
        tree[node], search.settled[node] = back + 1, distance
        first, last = 0, 1 << network.shift
    elif turn and distance == search.tentative[leaving] and distance < search.settled[node] + turn:
        tree[node] |= 256 << back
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
