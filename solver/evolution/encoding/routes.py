"""Routes in the paper's encoding (section 3.2), a batch at a time: each is the string of links that it follows."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.solver.evolution.encoding.turn_points import Network, decode, direction_of
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.kernels.compiler import inline, tight
from manyways.solver.kernels.random import mix


class Routes(NamedTuple):
    """Routes between the same two turn points. None enters a cell twice."""

    first: Integers  # route r is links[first[r] : first[r + 1]]
    links: Indices
    costs: Integers  # [route, column], with the cells at both ends
    lengths: Integers  # in cells
    signatures: Integers  # a hash of the links
    passed: Integers  # a bit for each waypoint of no given order that lies between the ends

    @property
    def size(self) -> int:
        return len(self.lengths)

    def head(self, count: int) -> "Routes":
        """The first `count`, not copied."""
        first = self.first[: count + 1]
        return Routes(first, self.links[: first[-1]], *(values[:count] for values in self[2:]))

    def take(self, indices: NDArray[Any]) -> "Routes":
        indices = np.ascontiguousarray(indices, np.int64)
        first = offsets(self.first[indices + 1] - self.first[indices])
        links = np.empty(first[-1], np.int32)
        _gather(self.first, self.links, indices, links)
        return Routes(first, links, *(values[indices] for values in self[2:]))


def offsets(sizes: NDArray[Any] | list[int]) -> Integers:
    """Where each of the pieces with these `sizes` begins when they stand in a row, and then where the last ends."""
    first = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=first[1:])
    return first


def concatenate(batches: Sequence[Routes]) -> Routes:
    first = offsets(np.concatenate([batch.first[1:] - batch.first[:-1] for batch in batches]))
    return Routes(first, *map(np.concatenate, zip(*(batch[1:] for batch in batches), strict=True)))


def evaluate_links(network: Network, source_costs: Integers, first: Integers, links: Indices) -> Routes:
    """Evaluate strings of links that leave from a cell which costs `source_costs`."""
    count = len(first) - 1
    costs, numbers = np.empty((count, len(source_costs)), np.int64), np.empty((3, count), np.int64)
    routes = Routes(first, links[: first[-1]], costs, numbers[0], numbers[1], numbers[2])
    _evaluate(network, source_costs, routes, np.empty(first[-1], np.int32))
    return routes


def backwards(network: Network, source_costs: Integers, routes: Routes) -> Routes:
    """`routes` walked from their other end, whose cell costs `source_costs`. The last route comes first."""
    return evaluate_links(
        network, source_costs, routes.first[-1] - routes.first[::-1], reversed_links(network, routes.links)
    )


def reversed_links(network: Network, links: Indices) -> Indices:
    links = links[::-1]
    return network.heads[links] << network.shift | links & (1 << network.shift) - 1 ^ 2


def headings(network: Network, routes: Routes) -> tuple[Indices, Indices]:
    """The direction of each route's first step, and of its last."""
    mask = (1 << network.shift) - 1
    return routes.links[routes.first[:-1]] & mask, routes.links[routes.first[1:] - 1] & mask


def cells_of(network: Network, routes: Routes, route: int) -> Indices:
    cells = np.empty(routes.lengths[route], np.int32)
    _decode(network, routes.links[routes.first[route] : routes.first[route + 1]], cells)
    return cells


@inline
def links_of(routes: Routes, route: int) -> range:
    """The places in `routes.links` of one route."""
    return range(routes.first[route], routes.first[route + 1])


@tight
def _gather(first: Integers, links: Indices, indices: Integers, taken: Indices) -> None:
    size = 0
    for route in indices:
        size = append(taken, size, links[first[route] : first[route + 1]])


@inline
def append(links: Indices, size: int, more: Indices) -> int:
    """Write `more` after the first `size` of `links`, and return the new size."""
    room = links[size:]
    for place in range(len(more)):
        room[place] = more[place]
    return size + len(more)


@tight
def _evaluate(network: Network, source_costs: Integers, routes: Routes, rows: Indices) -> None:
    """Fill in the costs, length, signature and passed waypoints of each route. `rows` is scratch space."""
    for route in range(len(routes.lengths)):
        links = routes.links[routes.first[route] : routes.first[route + 1]]
        length, signature, passed, turns = 1, 0, 0, 0
        for place in range(len(links)):
            link = np.uint32(links[place])  # numba tests a signed index for being negative
            rows[place] = row = network.rows[link]
            length += network.steps[np.uint32(row)]
            signature += mix(links[place])  # a route without loops is identified by its set of links
        for place in range(1, len(links)):
            turns += direction_of(network, links[place] ^ links[place - 1]) != 0
            waypoint = network.waypoints[np.uint32(links[place] >> network.shift)]
            if waypoint >= 0:
                passed |= 1 << waypoint
        for column in range(len(source_costs)):
            total = source_costs[column] + turns * network.turn_costs[column]
            for place in range(len(links)):
                total += network.costs[np.uint32(rows[place]), column]
            routes.costs[route, column] = total
        routes.lengths[route], routes.signatures[route], routes.passed[route] = length, signature, passed


@tight
def _decode(network: Network, links: Indices, cells: Indices) -> None:
    cells[0], size = network.cells[links[0] >> network.shift], 1
    for link in links:
        size = decode(network, link, cells, size)
