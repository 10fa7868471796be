"""A route under construction. It repairs itself as it grows (section 3.3, Fig. 8)."""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.encoding.routes import Routes, append
from manyways.solver.evolution.encoding.turn_points import Network, reverse
from manyways.solver.kernels.arrays import Indices, Integers, grown
from manyways.solver.kernels.compiler import inline, kernel, tight


class RouteBuilder(NamedTuple):
    """Link i leads from `nodes[i]` to `nodes[i + 1]`."""

    links: Indices
    nodes: Indices
    places: Indices  # [node] -> its place in `nodes`. Never cleared: an entry counts only if `nodes` agrees
    size: Integers  # one number: how many links


class Builders(NamedTuple):
    """The scratch space of the operators: two parents and a child."""

    mother: RouteBuilder
    father: RouteBuilder
    child: RouteBuilder


def new_builders(network: Network) -> Builders:
    return Builders(_new_builder(network), _new_builder(network), _new_builder(network))


def _new_builder(network: Network) -> RouteBuilder:
    links, nodes, places = np.zeros((3, len(network.cells)), np.int32)
    return RouteBuilder(links, nodes, places, np.zeros(1, np.int64))


@inline
def begin(builder: RouteBuilder, node: int) -> None:
    builder.nodes[0], builder.places[node], builder.size[0] = node, 0, 0


@inline
def last_node(builder: RouteBuilder) -> int:
    return builder.nodes[builder.size[0]]  # type: ignore[no-any-return]


@inline
def place_of(builder: RouteBuilder, node: int) -> int:
    """How many links lead up to `node`, or -1 when it is not on the route."""
    place = builder.places[node]
    return place if place <= builder.size[0] and builder.nodes[place] == node else -1


@inline
def extend_and_repair(network: Network, builder: RouteBuilder, link: int) -> None:
    """Add `link`. If it returns to a node of the route, the loop (the paper's retrogression) is cut out."""
    head, size = network.heads[link], builder.size[0]
    place = place_of(builder, head)
    if place < 0:
        place = size + 1
        builder.links[size], builder.nodes[place], builder.places[head] = link, head, place
    builder.size[0] = place


@inline
def copy_part(network: Network, builder: RouteBuilder, other: RouteBuilder, first: int, last: int) -> None:
    """Go on along `other` from its place `first` to its place `last`."""
    for link in other.links[first:last]:
        extend_and_repair(network, builder, link)


@tight
def retrace(network: Network, builder: RouteBuilder, other: RouteBuilder) -> None:
    """Go on along `other` backwards, from its last node to its first."""
    for place in range(other.size[0] - 1, -1, -1):
        extend_and_repair(network, builder, reverse(network, other.links[place]))


@tight
def load(network: Network, builder: RouteBuilder, routes: Routes, route: int) -> None:
    """Make `builder` a copy of one of `routes`."""
    links = routes.links[routes.first[route] : routes.first[route + 1]]
    for place in range(len(links)):
        node = links[place] >> network.shift
        builder.links[place], builder.nodes[place], builder.places[node] = links[place], node, place
    target, builder.size[0] = network.heads[links[-1]], len(links)
    builder.nodes[len(links)], builder.places[target] = target, len(links)


@kernel
def store(builder: RouteBuilder, first: Integers, links: Indices, route: int) -> Indices:
    """Write `builder` as the next `route` of a batch, and return the batch's `links`, which may have moved."""
    links = grown(links, first[route] + builder.size[0])
    first[route + 1] = append(links, first[route], builder.links[: builder.size[0]])
    return links
