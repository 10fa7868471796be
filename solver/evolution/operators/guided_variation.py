"""Operators beyond the paper: routes and detours that are led by shortest-path trees."""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.encoding.builder import (
    Builders,
    RouteBuilder,
    begin,
    extend_and_repair,
    last_node,
    load,
    place_of,
    retrace,
    store,
)
from manyways.solver.evolution.encoding.routes import Routes, append
from manyways.solver.evolution.encoding.turn_points import Network, direction_of, reverse
from manyways.solver.evolution.operators.route_variation import Mating, follow
from manyways.solver.evolution.operators.trees import Tree, link_towards_root
from manyways.solver.kernels.arrays import Indices, Integers, grown
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.kernels.random import RandomState, below, uniform
from manyways.solver.network.grid import opposite

# The search is not sensitive to these three: a third more or less changes little.
_RANDOM_START = 0.7  # the share of detours that begin with random steps
_REJOIN_AT_ONCE = 0.6  # the share of detours that end where they first meet the mother again
_STRAIGHT = 0.6  # the chance that a random step goes straight on
_TRIES = 4  # attempts to make a child that differs from its mother


class EndTrees(NamedTuple):
    """Shortest-path trees of the two ends of a leg, each as [tree, node]."""

    to_source: Tree
    to_target: Tree


class Vias(NamedTuple):
    """For each route, a node to pass, and which of the `EndTrees` lead to it and on from it."""

    nodes: Integers
    source_trees: Integers
    target_trees: Integers


class _Splice(NamedTuple):
    """The mother's places `leave` to `rejoin` are replaced by the detour's places `first` to `last`."""

    leave: int
    rejoin: int
    first: int
    last: int


@tight
def shortest_route(network: Network, builder: RouteBuilder, source: int, target: int, tree: Tree) -> None:
    begin(builder, source)
    follow(network, builder, tree, target)


@kernel
def routes_through(
    network: Network, builders: Builders, source: int, target: int, trees: EndTrees, vias: Vias
) -> tuple[Integers, Indices]:
    """A route through each of `vias`, as the `first` and `links` of a batch. A node that is cut off is left out."""
    first, links = np.zeros(len(vias.nodes) + 1, np.int64), np.empty(0, np.int32)
    for route in range(len(vias.nodes)):
        node = vias.nodes[route]
        towards_source = trees.to_source[vias.source_trees[route]]
        towards_target = trees.to_target[vias.target_trees[route]]
        shortest_route(network, builders.mother, node if towards_target[node] else source, source, towards_source)
        begin(builders.child, source)
        retrace(network, builders.child, builders.mother)
        follow(network, builders.child, towards_target, target)
        links = store(builders.child, first, links, route)
    return first, links


@kernel
def guided_children(
    network: Network, builders: Builders, random: RandomState, mating: Mating, trees: EndTrees, crossover_rate: float
) -> tuple[Integers, Indices]:
    """One child of each pair: its mother with one part replaced by a detour.

    With the chance `crossover_rate` the detour is a part of the father; else one of `trees` leads it.
    """
    pool, mothers, fathers = mating
    first, links = np.zeros(len(mothers) + 1, np.int64), np.empty(0, np.int32)
    mother, detour = builders.mother, builders.child
    for route in range(len(mothers)):
        if not route or mothers[route] != mothers[route - 1]:
            load(network, mother, pool, mothers[route])
        father = fathers[route] if uniform(random) < crossover_rate else -1
        splice = _find_detour(network, builders, random, pool, father, trees)
        if first[route] + mother.size[0] + detour.size[0] > len(links):
            links = grown(links, first[route] + mother.size[0] + detour.size[0])
        first[route + 1] = _write(network, mother, detour, splice, links, first[route])
    return first, links


@tight
def _find_detour(
    network: Network, builders: Builders, random: RandomState, pool: Routes, father: int, trees: EndTrees
) -> _Splice:
    """Build a detour from `builders.mother` in `builders.child`. A `father` of -1 means no crossover."""
    mother, detour = builders.mother, builders.child
    way, crossed = 1, False
    if father >= 0:
        crossed = two_point_crossover(
            network, mother, pool.links[pool.first[father] : pool.first[father + 1]], detour, random
        )
    for _ in range(_TRIES):
        if not crossed:
            way = -1 if uniform(random) < 0.5 else 1
            ahead = trees.to_target if way > 0 else trees.to_source
            guided_detour(network, mother, detour, random, ahead[below(random, len(ahead))], way)
        splice, crossed = _splice(mother, detour, way), False
        if _changes(mother, detour, splice):
            break
    return splice


@inline
def two_point_crossover(
    network: Network, mother: RouteBuilder, father: Indices, detour: RouteBuilder, random: RandomState
) -> bool:
    """Crossover at two common points: the father's way from where the parents part to where they meet again."""
    parting, partings = 0, 0
    for i in range(len(father)):
        place = place_of(mother, father[i] >> network.shift)
        if place >= 0 and mother.links[place] != father[i]:
            partings += 1
            if below(random, partings) == 0:
                parting = i
    if partings < 2:  # the child would be a parent
        return False
    begin(detour, father[parting] >> network.shift)
    rejoin_chance = _rejoin_chance(random)
    for link in father[parting:]:
        if _step_and_rejoin(network, mother, detour, link, 1, random, rejoin_chance):
            break
    return True


@inline
def guided_detour(
    network: Network, mother: RouteBuilder, detour: RouteBuilder, random: RandomState, tree: Tree, way: int
) -> None:
    """Mutation: leave the mother at a random node, perhaps take some random steps, and follow `tree` back to her.

    With `way` 1 the detour runs towards the target, and `tree` is the target's. With -1 it runs towards the source.
    """
    leave = below(random, mother.size[0]) + (way < 0)
    begin(detour, mother.nodes[leave])
    heading = _direction(network, mother, leave - way, way)
    if uniform(random) < _RANDOM_START:
        heading = _random_steps(network, mother, detour, random, heading, _direction(network, mother, leave, way))
    rejoin_chance, root = _rejoin_chance(random), mother.nodes[mother.size[0] if way > 0 else 0]
    while last_node(detour) != root:
        link = link_towards_root(network, tree, last_node(detour), heading)
        heading = direction_of(network, link)
        if _step_and_rejoin(network, mother, detour, link, way, random, rejoin_chance):
            break


@inline
def _direction(network: Network, builder: RouteBuilder, place: int, way: int) -> int:
    """The direction out of `place` when the route is walked forwards (`way` 1) or backwards (-1); -1 past an end."""
    if not 0 <= place - (way < 0) < builder.size[0]:
        return -1
    direction = direction_of(network, builder.links[place - (way < 0)])
    return direction if way > 0 else opposite(direction)


@inline
def _rejoin_chance(random: RandomState) -> float:
    """The chance that a detour ends each time it meets the mother. It is mostly 1, which keeps the change small."""
    return 1.0 if uniform(random) < _REJOIN_AT_ONCE else uniform(random) ** 2


@inline
def _step_and_rejoin(
    network: Network,
    mother: RouteBuilder,
    detour: RouteBuilder,
    link: int,
    way: int,
    random: RandomState,
    rejoin_chance: float,
) -> bool:
    """Take `link`. Returns whether the detour ends here, which it may where it meets the mother further on."""
    extend_and_repair(network, detour, link)
    place = place_of(mother, last_node(detour))
    if place < 0 or way * (place - mother.places[detour.nodes[0]]) <= 0:
        return False
    return mother.nodes[place - way] != link >> network.shift and uniform(random) < rejoin_chance


@inline
def _random_steps(
    network: Network, mother: RouteBuilder, detour: RouteBuilder, random: RandomState, heading: int, barred: int
) -> int:
    """Take random steps, mostly straight on and mostly few. The first is not `barred`. Returns the last heading."""
    for _ in range(int((mother.size[0] + 2.0) ** uniform(random) ** 2.5)):
        links, choice, choices = last_node(detour) << network.shift, -1, 0
        if barred < 0 and network.heads[links | heading] >= 0 and uniform(random) < _STRAIGHT:
            choice = heading
        else:
            for direction in range(1 << network.shift):
                if network.heads[links | direction] >= 0 and direction != barred and opposite(direction) != heading:
                    choices += 1
                    if below(random, choices) == 0:
                        choice = direction
        if choice < 0:
            break
        extend_and_repair(network, detour, links | choice)
        heading, barred = choice, -1
    return heading


@inline
def _splice(mother: RouteBuilder, detour: RouteBuilder, way: int) -> _Splice:
    """Avoid loops: of the places where the detour touches the mother, use the earliest, and the latest after it."""
    leave = rejoin = place_of(mother, detour.nodes[0])
    first = last = 0
    for i in range(1, detour.size[0] + 1):
        place = place_of(mother, detour.nodes[i])
        if place >= 0 and way * (place - leave) < 0:
            leave, rejoin, first, last = place, place, i, i
        elif place >= 0 and way * (place - rejoin) > 0:
            rejoin, last = place, i
    return _Splice(leave, rejoin, first, last)


@inline
def _changes(mother: RouteBuilder, detour: RouteBuilder, splice: _Splice) -> bool:
    way = 1 if splice.rejoin > splice.leave else -1
    same = splice.last - splice.first == abs(splice.rejoin - splice.leave)
    for i in range(splice.last - splice.first):
        same = same and detour.nodes[splice.first + i] == mother.nodes[splice.leave + way * i]
    return not same


@tight
def _write(
    network: Network, mother: RouteBuilder, detour: RouteBuilder, splice: _Splice, links: Indices, size: int
) -> int:
    """Write the child after the first `size` of `links`, and return the new size."""
    size = append(links, size, mother.links[: min(splice.leave, splice.rejoin)])
    if splice.leave < splice.rejoin:
        size = append(links, size, detour.links[splice.first : splice.last])
    else:
        for i in range(splice.last - 1, splice.first - 1, -1):
            links[size], size = reverse(network, detour.links[i]), size + 1
    return append(links, size, mother.links[max(splice.leave, splice.rejoin) : mother.size[0]])
