"""A route under construction. It repairs itself as it grows (section 3.3, Fig. 8)."""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.encoding import Routes, append
from manyways.solver.evolution.turn_points import Network, reverse
from manyways.solver.kernels.arrays import Indices, Integers, grown
from manyways.solver.kernels.compiler import inline, kernel, tight


class Trail(NamedTuple):
    """Link i leads from `nodes[i]` to `nodes[i + 1]`."""

    links: Indices
    nodes: Indices
    places: Indices  # [node] -> its place in `nodes`. Never cleared: an entry counts only if `nodes` agrees
    size: Integers  # one number: how many links


class Trails(NamedTuple):
    """The room in which operators work."""

    mother: Trail
    father: Trail
    child: Trail


def new_trails(network: Network) -> Trails:
    return Trails(*(Trail(*np.zeros((3, len(network.cells)), np.int32), np.zeros(1, np.int64)) for _ in range(3)))  # type: ignore[call-arg]


@inline
def begin(trail: Trail, node: int) -> None:
    trail.nodes[0], trail.places[node], trail.size[0] = node, 0, 0


@inline
def tip(trail: Trail) -> int:
    return trail.nodes[trail.size[0]]  # type: ignore[no-any-return]


@inline
def place_of(trail: Trail, node: int) -> int:
    """How many links lead up to `node`, or -1 when it is not on the trail."""
    place = trail.places[node]
    return place if place <= trail.size[0] and trail.nodes[place] == node else -1


@inline
def extend_and_repair(network: Network, trail: Trail, link: int) -> None:
    """Add `link`. Where it comes back to the trail, all since then was retrogression and is cut out."""
    head, size = network.heads[link], trail.size[0]
    place = place_of(trail, head)
    if place < 0:
        place = size + 1
        trail.links[size], trail.nodes[place], trail.places[head] = link, head, place
    trail.size[0] = place


@inline
def copy_part(network: Network, trail: Trail, other: Trail, first: int, last: int) -> None:
    """Go on along `other` from its place `first` to its place `last`."""
    for link in other.links[first:last]:
        extend_and_repair(network, trail, link)


@tight
def retrace(network: Network, trail: Trail, other: Trail) -> None:
    """Go on along `other` from its tip to its beginning."""
    for place in range(other.size[0] - 1, -1, -1):
        extend_and_repair(network, trail, reverse(network, other.links[place]))


@tight
def load(network: Network, trail: Trail, routes: Routes, route: int) -> None:
    links = routes.links[routes.first[route] : routes.first[route + 1]]
    for place in range(len(links)):
        node = links[place] >> network.shift
        trail.links[place], trail.nodes[place], trail.places[node] = links[place], node, place
    target, trail.size[0] = network.heads[links[-1]], len(links)
    trail.nodes[len(links)], trail.places[target] = target, len(links)


@kernel
def store(trail: Trail, first: Integers, links: Indices, route: int) -> Indices:
    """Write `trail` as the next `route` of a batch, and return the batch's `links`, which may have moved."""
    links = grown(links, first[route] + trail.size[0])
    first[route + 1] = append(links, first[route], trail.links[: trail.size[0]])
    return links
