"""Operators beyond the paper: routes and detours that are led by shortest-path trees."""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.encoding.arcs import AGAINST, ALONG, arc_at, degree, far_end, near_heading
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
from manyways.solver.evolution.operators.route_variation import Mating, follow
from manyways.solver.evolution.operators.trees import AT_ROOT, OUTSIDE, Tree, arc_towards_root
from manyways.solver.kernels.arrays import Indices, Integers, grown, wide
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.kernels.random import RandomState, below, uniform
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import NO_HEADING, Network

# The search is not sensitive to these three: a third more or less changes little.
_RANDOM_START = 0.7  # the share of detours that begin with random steps
_REJOIN_AT_ONCE = 0.6  # the share of detours that end where they first meet the mother again
_STRAIGHT = 0.6  # the chance that a random step goes straight on
_TRIES = 4  # attempts to make a child that differs from its mother


class EndTrees(NamedTuple):
    """Shortest-path trees of the two ends of a leg, each as [tree, node, heading]."""

    to_source: Tree  # walked against the arcs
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
def shortest_route(network: Network, builder: RouteBuilder, source: int, tree: Tree) -> None:
    begin(builder, source)
    follow(by_reference(network), builder, tree, ALONG)


@kernel
def routes_through(
    network: Network, builders: Builders, source: int, trees: EndTrees, vias: Vias
) -> tuple[Integers, Indices]:
    """A route through each of `vias`, as the `first` and `arcs` of a batch. A node that is cut off is left out."""
    view, first, arcs = by_reference(network), np.zeros(len(vias.nodes) + 1, np.int64), np.empty(0, np.int32)
    for route in range(len(vias.nodes)):
        node = vias.nodes[route]
        towards_source = trees.to_source[vias.source_trees[route]]
        towards_target = trees.to_target[vias.target_trees[route]]
        is_cut_off = towards_source[node, 0] == OUTSIDE or towards_target[node, 0] == OUTSIDE
        begin(builders.mother, source if is_cut_off else node)
        follow(view, builders.mother, towards_source, AGAINST)
        begin(builders.child, source)
        retrace(builders.child, builders.mother)
        follow(view, builders.child, towards_target, ALONG)
        arcs = store(builders.child, first, arcs, route)
    return first, arcs


@kernel
def guided_children(
    network: Network, builders: Builders, random: RandomState, mating: Mating, trees: EndTrees, crossover_rate: float
) -> tuple[Integers, Indices]:
    """One child of each pair: its mother with one part replaced by a detour.

    With the chance `crossover_rate` the detour is a part of the father; else one of `trees` leads it.
    """
    view, (pool, mothers, fathers) = by_reference(network), mating
    first, arcs = np.zeros(len(mothers) + 1, np.int64), np.empty(0, np.int32)
    mother, detour = builders.mother, builders.child
    for route in range(len(mothers)):
        if not route or mothers[route] != mothers[route - 1]:
            load(view, mother, pool, mothers[route])
        father = fathers[route] if uniform(random) < crossover_rate else -1
        splice = _find_detour(view, builders, random, pool, father, trees)
        if first[route] + mother.size[0] + detour.size[0] > len(arcs):
            arcs = grown(arcs, first[route] + mother.size[0] + detour.size[0])
        first[route + 1] = _write(mother, detour, splice, arcs, first[route])
    return first, arcs


@tight
def _find_detour(
    network: Network, builders: Builders, random: RandomState, pool: Routes, father: int, trees: EndTrees
) -> _Splice:
    """Build a detour from `builders.mother` in `builders.child`. A `father` of -1 means no crossover."""
    mother, detour = builders.mother, builders.child
    way, crossed = ALONG, False
    if father >= 0:
        crossed = two_point_crossover(
            network, mother, pool.arcs[pool.first[father] : pool.first[father + 1]], detour, random
        )
    for _ in range(_TRIES):
        if not crossed:
            way = AGAINST if uniform(random) < 0.5 else ALONG
            ahead = trees.to_target if way == ALONG else trees.to_source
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
        place = place_of(mother, network.tails[father[i]])
        if place >= 0 and mother.arcs[place] != father[i]:
            partings += 1
            if below(random, partings) == 0:
                parting = i
    if partings < 2:  # the child would be a parent
        return False
    begin(detour, network.tails[father[parting]])
    rejoin_chance = _rejoin_chance(random)
    for arc in father[parting:]:
        if _step_and_rejoin(network, mother, detour, arc, ALONG, random, rejoin_chance):
            break
    return True


@inline
def guided_detour(
    network: Network, mother: RouteBuilder, detour: RouteBuilder, random: RandomState, tree: Tree, way: int
) -> None:
    """Mutation: leave the mother at a random node, perhaps take some random steps, and follow `tree` back to her.

    ALONG the arcs the detour runs towards the target, and `tree` is the target's. AGAINST them, towards the source.
    """
    leave = below(random, mother.size[0]) + (way == AGAINST)
    begin(detour, mother.nodes[leave])
    came_by = _own_arc(mother, leave, -way)
    if uniform(random) < _RANDOM_START:
        came_by = _random_steps(network, mother, detour, random, tree, way)
    rejoin_chance = _rejoin_chance(random)
    while tree[last_node(detour), 0] != AT_ROOT:
        heading = near_heading(network, came_by, -way) if came_by >= 0 else NO_HEADING
        came_by = arc_towards_root(network, tree, last_node(detour), heading, way)
        if _step_and_rejoin(network, mother, detour, came_by, way, random, rejoin_chance):
            break


@inline
def _own_arc(builder: RouteBuilder, place: int, way: int) -> int:
    """The arc by which the route goes on from `place` when it is walked this `way`; -1 at its end."""
    place -= way == AGAINST
    return wide(builder.arcs[place]) if 0 <= place < builder.size[0] else -1


@inline
def _rejoin_chance(random: RandomState) -> float:
    """The chance that a detour ends each time it meets the mother. It is mostly 1, which keeps the change small."""
    return 1.0 if uniform(random) < _REJOIN_AT_ONCE else uniform(random) ** 2


@inline
def _step_and_rejoin(
    network: Network,
    mother: RouteBuilder,
    detour: RouteBuilder,
    arc: int,
    way: int,
    random: RandomState,
    rejoin_chance: float,
) -> bool:
    """Take `arc`. Returns whether the detour ends here, which it may where it meets the mother further on."""
    extend_and_repair(detour, arc, far_end(network, arc, way))
    place = place_of(mother, last_node(detour))
    if place < 0 or way * (place - mother.places[detour.nodes[0]]) <= 0:
        return False
    return _own_arc(mother, place, -way) != arc and uniform(random) < rejoin_chance


@inline
def _random_steps(
    network: Network, mother: RouteBuilder, detour: RouteBuilder, random: RandomState, tree: Tree, way: int
) -> int:
    """Take random steps away from the mother, mostly straight on and mostly few. Returns the last arc, or -1.

    They keep to the nodes of `tree`, as from others there is no way on.
    """
    leave = place_of(mother, last_node(detour))
    came_by, barred = _own_arc(mother, leave, -way), _own_arc(mother, leave, way)
    for _ in range(int((mother.size[0] + 2.0) ** uniform(random) ** 2.5)):
        node, behind = last_node(detour), far_end(network, came_by, -way) if came_by >= 0 else -1
        straight = near_heading(network, came_by, -way) if barred < 0 and uniform(random) < _STRAIGHT else NO_HEADING
        choice, choices = -1, 0
        for number in range(degree(network, node, way)):
            arc = arc_at(network, node, way, number)
            other = far_end(network, arc, way)
            if arc == barred or other == behind or tree[other, 0] == OUTSIDE:
                continue
            choices += 1
            if near_heading(network, arc, way) == straight:
                choice = arc
                break
            if choices == 1 or below(random, choices) == 0:
                choice = arc
        if choice < 0:
            break
        extend_and_repair(detour, choice, far_end(network, choice, way))
        came_by, barred = choice, -1
    return came_by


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
    if place_of(mother, last_node(detour)) < 0:  # it has come to another goal
        rejoin, last = mother.size[0], detour.size[0]
    return _Splice(leave, rejoin, first, last)


@inline
def _changes(mother: RouteBuilder, detour: RouteBuilder, splice: _Splice) -> bool:
    way = ALONG if splice.rejoin > splice.leave else AGAINST
    same = splice.last - splice.first == abs(splice.rejoin - splice.leave)
    for i in range(splice.last - splice.first):
        same = same and detour.arcs[splice.first + i] == _own_arc(mother, splice.leave + way * i, way)
    return not same


@tight
def _write(mother: RouteBuilder, detour: RouteBuilder, splice: _Splice, arcs: Indices, size: int) -> int:
    """Write the child after the first `size` of `arcs`, and return the new size."""
    size = append(arcs, size, mother.arcs[: min(splice.leave, splice.rejoin)])
    if splice.leave < splice.rejoin:
        size = append(arcs, size, detour.arcs[splice.first : splice.last])
    else:
        for i in range(splice.last - 1, splice.first - 1, -1):
            arcs[size], size = detour.arcs[i], size + 1
    return append(arcs, size, mother.arcs[max(splice.leave, splice.rejoin) : mother.size[0]])
