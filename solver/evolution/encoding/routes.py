"""Routes in the paper's encoding (section 3.2), a batch at a time: each is the string of arcs that it follows."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.solver.evolution.encoding.arcs import decode, free_waypoint
from manyways.solver.evolution.encoding.reversal import reversed_arcs
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.kernels.compiler import inline, tight
from manyways.solver.kernels.random import mix
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import ARRIVES, LEAVES, Network


class Routes(NamedTuple):
    """Routes from one turn point to another, or to the goals. None enters a cell twice."""

    first: Integers  # route r is arcs[first[r] : first[r + 1]]
    arcs: Indices
    costs: Integers  # [route, column], with what every route pays at the query's start
    lengths: Integers  # in cells
    signatures: Integers  # a hash of the arcs
    passed: Integers  # a bit for each waypoint of no given order that lies between the ends

    @property
    def size(self) -> int:
        return len(self.lengths)

    def head(self, count: int) -> "Routes":
        """The first `count`, not copied."""
        first = self.first[: count + 1]
        return Routes(first, self.arcs[: first[-1]], *(values[:count] for values in self[2:]))

    def take(self, indices: NDArray[Any]) -> "Routes":
        indices = np.ascontiguousarray(indices, np.int64)
        first = offsets(self.first[indices + 1] - self.first[indices])
        arcs = np.empty(first[-1], np.int32)
        _gather(self.first, self.arcs, indices, arcs)
        return Routes(first, arcs, *(values[indices] for values in self[2:]))


def offsets(sizes: NDArray[Any] | list[int]) -> Integers:
    """Where each of the pieces with these `sizes` begins when they stand in a row, and then where the last ends."""
    first = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=first[1:])
    return first


def concatenate(batches: Sequence[Routes]) -> Routes:
    first = offsets(np.concatenate([batch.first[1:] - batch.first[:-1] for batch in batches]))
    return Routes(first, *map(np.concatenate, zip(*(batch[1:] for batch in batches), strict=True)))


def evaluate_arcs(network: Network, first: Integers, arcs: Indices) -> Routes:
    """Evaluate strings of arcs."""
    count = len(first) - 1
    costs, numbers = np.empty((count, len(network.limits)), np.int64), np.empty((3, count), np.int64)
    routes = Routes(first, arcs[: first[-1]], costs, numbers[0], numbers[1], numbers[2])
    _evaluate(network, routes)
    return routes


def backwards(network: Network, routes: Routes) -> Routes:
    """`routes` of a symmetric network, walked from their other end. The last route comes first."""
    return evaluate_arcs(network, routes.first[-1] - routes.first[::-1], reversed_arcs(network, routes.arcs))


def headings(network: Network, routes: Routes) -> tuple[Indices, Indices]:
    """The heading of each route's first step, and of its last."""
    leaving = network.headings[routes.arcs[routes.first[:-1]], LEAVES]
    return leaving.astype(np.int32), network.headings[routes.arcs[routes.first[1:] - 1], ARRIVES].astype(np.int32)


def cells_of(network: Network, routes: Routes, route: int) -> Indices:
    cells = np.empty(routes.lengths[route], np.int32)
    _decode(network, routes.arcs[routes.first[route] : routes.first[route + 1]], cells)
    return cells


@inline
def arcs_of(routes: Routes, route: int) -> range:
    """The places in `routes.arcs` of one route."""
    return range(routes.first[route], routes.first[route + 1])


@tight
def _gather(first: Integers, arcs: Indices, indices: Integers, taken: Indices) -> None:
    size = 0
    for route in indices:
        size = append(taken, size, arcs[first[route] : first[route + 1]])


@inline
def append(arcs: Indices, size: int, more: Indices) -> int:
    """Write `more` after the first `size` of `arcs`, and return the new size."""
    room = arcs[size:]
    for place in range(len(more)):
        room[place] = more[place]
    return size + len(more)


@tight
def _evaluate(network: Network, routes: Routes) -> None:
    """Fill in the costs, length, signature and passed waypoints of each route."""
    view, turning = by_reference(network), False
    for cost in network.turn_costs:
        turning |= cost > 0
    for route in range(len(routes.lengths)):
        arcs = routes.arcs[routes.first[route] : routes.first[route + 1]]
        length, signature, passed, turns = 1, 0, 0, 0
        for place in range(len(arcs)):
            arc = np.uint32(arcs[place])  # numba tests a signed index for being negative
            length += network.first_cell[arc + np.uint32(1)] - network.first_cell[arc]
            signature += mix(arcs[place])  # a route without loops is identified by its set of arcs
        for place in range(1, len(arcs) if turning else 0):
            before, arc = np.uint32(arcs[place - 1]), np.uint32(arcs[place])
            turns += network.headings[before, ARRIVES] != network.headings[arc, LEAVES]
        for place in range(1, len(arcs) if network.waypoints else 0):
            waypoint = free_waypoint(view, network.tails[np.uint32(arcs[place])])
            if waypoint >= 0:
                passed |= 1 << waypoint
        for column in range(len(network.limits)):
            total, costs = network.start_costs[column] + turns * network.turn_costs[column], network.costs[column]
            for place in range(len(arcs)):
                total += costs[np.uint32(arcs[place])]
            routes.costs[route, column] = total
        routes.lengths[route], routes.signatures[route], routes.passed[route] = length, signature, passed


@tight
def _decode(network: Network, arcs: Indices, cells: Indices) -> None:
    view, size = by_reference(network), 1
    cells[0] = network.node_cells[network.tails[arcs[0]]]
    for arc in arcs:
        size = decode(view, arc, cells, size)
