"""A route under construction. It repairs itself as it grows (section 3.3, Fig. 8)."""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.encoding.routes import Routes, append
from manyways.solver.kernels.arrays import Indices, Integers, grown
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.network.network import Network


class RouteBuilder(NamedTuple):
    """Arc i lies between `nodes[i]` and `nodes[i + 1]`. A detour may be built against its arcs."""

    arcs: Indices
    nodes: Indices
    places: Indices  # [node] -> its place in `nodes`. Never cleared: an entry counts only if `nodes` agrees
    size: Integers  # one number: how many arcs


class Builders(NamedTuple):
    """The scratch space of the operators: two parents and a child."""

    mother: RouteBuilder
    father: RouteBuilder
    child: RouteBuilder


def new_builders(network: Network) -> Builders:
    return Builders(_new_builder(network), _new_builder(network), _new_builder(network))


def _new_builder(network: Network) -> RouteBuilder:
    arcs, nodes, places = np.zeros((3, len(network.node_cells)), np.int32)
    return RouteBuilder(arcs, nodes, places, np.zeros(1, np.int64))


@inline
def begin(builder: RouteBuilder, node: int) -> None:
    builder.nodes[0], builder.places[node], builder.size[0] = node, 0, 0


@inline
def last_node(builder: RouteBuilder) -> int:
    return builder.nodes[builder.size[0]]  # type: ignore[no-any-return]


@inline
def place_of(builder: RouteBuilder, node: int) -> int:
    """How many arcs lead up to `node`, or -1 when it is not on the route."""
    place = builder.places[node]
    return place if place <= builder.size[0] and builder.nodes[place] == node else -1


@inline
def extend_and_repair(builder: RouteBuilder, arc: int, node: int) -> None:
    """Add `arc`, which leads to `node`. If that is on the route, the loop (the paper's retrogression) is cut out."""
    size, place = builder.size[0], place_of(builder, node)
    if place < 0:
        place = size + 1
        builder.arcs[size], builder.nodes[place], builder.places[node] = arc, node, place
    builder.size[0] = place


@inline
def copy_part(builder: RouteBuilder, other: RouteBuilder, first: int, last: int) -> None:
    """Go on along `other` from its place `first` to its place `last`."""
    for place in range(first, last):
        extend_and_repair(builder, other.arcs[place], other.nodes[place + 1])


@inline
def retrace(builder: RouteBuilder, other: RouteBuilder) -> None:
    """Go on along `other`, which was built against its arcs, from its last node to its first."""
    for place in range(other.size[0] - 1, -1, -1):
        extend_and_repair(builder, other.arcs[place], other.nodes[place])


@tight
def load(network: Network, builder: RouteBuilder, routes: Routes, route: int) -> None:
    """Make `builder` a copy of one of `routes`."""
    arcs = routes.arcs[routes.first[route] : routes.first[route + 1]]
    for place in range(len(arcs)):
        node = network.tails[np.uint32(arcs[place])]
        builder.arcs[place], builder.nodes[place], builder.places[node] = arcs[place], node, place
    target, builder.size[0] = network.heads[arcs[-1]], len(arcs)
    builder.nodes[len(arcs)], builder.places[target] = target, len(arcs)


@kernel
def store(builder: RouteBuilder, first: Integers, arcs: Indices, route: int) -> Indices:
    """Write `builder` as the next `route` of a batch, and return the batch's `arcs`, which may have moved."""
    arcs = grown(arcs, first[route] + builder.size[0])
    first[route + 1] = append(arcs, first[route], builder.arcs[: builder.size[0]])
    return arcs
