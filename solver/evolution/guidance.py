"""Operators beyond the paper: routes and detours that are led by shortest-path trees."""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.encoding import Routes, append
from manyways.solver.evolution.trail import (
    Trail,
    Trails,
    begin,
    extend_and_repair,
    load,
    place_of,
    retrace,
    store,
    tip,
)
from manyways.solver.evolution.trees import Tree, link_towards_root
from manyways.solver.evolution.turn_points import Network, direction_of, reverse
from manyways.solver.evolution.variation import follow
from manyways.solver.kernels.arrays import Indices, Integers, grown
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.kernels.random import RandomState, below, uniform
from manyways.solver.network.cost_graph import opposite

# Shares of detours and of steps. A third more or less of any changes little.
_STRAYING, _EAGER, _STRAIGHT = 0.7, 0.6, 0.6
_TRIES = 4  # to make a child that differs from its mother


class _Splice(NamedTuple):
    """The mother from her place `leave` to `rejoin` gives way to a detour from its place `first` to `last`."""

    leave: int
    rejoin: int
    first: int
    last: int


@tight
def shortest_route(network: Network, trail: Trail, source: int, target: int, tree: Tree) -> None:
    begin(trail, source)
    follow(network, trail, tree, target)


@kernel
def routes_through(
    network: Network, trails: Trails, source: int, target: int, back: Tree, forth: Tree, vias: Integers
) -> tuple[Integers, Indices]:
    """A route for each row `(node, i, j)` of `vias`: to the node by tree `back[i]`, and on by tree `forth[j]`."""
    first, links = np.zeros(len(vias) + 1, np.int64), np.empty(0, np.int32)
    for route in range(len(vias)):
        node, towards_source, towards_target = vias[route, 0], back[vias[route, 1]], forth[vias[route, 2]]
        shortest_route(network, trails.mother, node if towards_target[node] else source, source, towards_source)
        begin(trails.child, source)
        retrace(network, trails.child, trails.mother)
        follow(network, trails.child, towards_target, target)
        links = store(trails.child, first, links, route)
    return first, links


@kernel
def guided_offspring(
    network: Network,
    trails: Trails,
    random: RandomState,
    pool: Routes,
    mothers: Integers,
    fathers: Integers,
    back: Tree,
    forth: Tree,
    grafting: float,
) -> tuple[Integers, Indices]:
    """One child of each pair: its mother with a part replaced, for the share `grafting` by a part of the father.

    `back` are trees of the source, and `forth` of the target.
    """
    first, links = np.zeros(len(mothers) + 1, np.int64), np.empty(0, np.int32)
    mother, detour = trails.mother, trails.child
    for route in range(len(mothers)):
        if not route or mothers[route] != mothers[route - 1]:
            load(network, mother, pool, mothers[route])
        father = fathers[route] if uniform(random) < grafting else -1
        splice = _find_detour(network, mother, detour, random, pool, father, back, forth)
        if first[route] + mother.size[0] + detour.size[0] > len(links):
            links = grown(links, first[route] + mother.size[0] + detour.size[0])
        first[route + 1] = _write(network, mother, detour, splice, links, first[route])
    return first, links


@tight
def _find_detour(
    network: Network,
    mother: Trail,
    detour: Trail,
    random: RandomState,
    pool: Routes,
    father: int,
    back: Tree,
    forth: Tree,
) -> _Splice:
    way, grafted = 1, False
    if father >= 0:
        grafted = graft(network, mother, pool.links[pool.first[father] : pool.first[father + 1]], detour, random)
    for _ in range(_TRIES):
        if not grafted:
            way = -1 if uniform(random) < 0.5 else 1
            trees = forth if way > 0 else back
            guided_detour(network, mother, detour, random, trees[below(random, len(trees))], way)
        splice, grafted = _splice(mother, detour, way), False
        if _changes(mother, detour, splice):
            break
    return splice


@inline
def graft(network: Network, mother: Trail, father: Indices, detour: Trail, random: RandomState) -> bool:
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
    eagerness = _eagerness(random)
    for link in father[parting:]:
        if _step_and_rejoin(network, mother, detour, link, 1, random, eagerness):
            break
    return True


@inline
def guided_detour(network: Network, mother: Trail, detour: Trail, random: RandomState, tree: Tree, way: int) -> None:
    """Leave the mother, stray for a while or not at all, and let `tree` lead back to her.

    It goes her `way` (1) and the tree is the target's, or against it (-1) and the tree is the source's.
    """
    leave = below(random, mother.size[0]) + (way < 0)
    begin(detour, mother.nodes[leave])
    heading = _direction(network, mother, leave - way, way)
    if uniform(random) < _STRAYING:
        heading = _stray(network, mother, detour, random, heading, _direction(network, mother, leave, way))
    eagerness, root = _eagerness(random), mother.nodes[mother.size[0] if way > 0 else 0]
    while tip(detour) != root:
        link = link_towards_root(network, tree, tip(detour), heading)
        heading = direction_of(network, link)
        if _step_and_rejoin(network, mother, detour, link, way, random, eagerness):
            break


@inline
def _direction(network: Network, trail: Trail, place: int, way: int) -> int:
    """In which `trail` leaves its `place` when it is walked one `way` or the other, or -1 beyond its ends."""
    if not 0 <= place - (way < 0) < trail.size[0]:
        return -1
    direction = direction_of(network, trail.links[place - (way < 0)])
    return direction if way > 0 else opposite(direction)


@inline
def _eagerness(random: RandomState) -> float:
    """The chance to go back to the mother at each meeting: most changes are small, and some are of any size."""
    return 1.0 if uniform(random) < _EAGER else uniform(random) ** 2


@inline
def _step_and_rejoin(
    network: Network, mother: Trail, detour: Trail, link: int, way: int, random: RandomState, eagerness: float
) -> bool:
    """Take `link`. Says whether it meets the mother further on, and the detour ends there."""
    extend_and_repair(network, detour, link)
    place = place_of(mother, tip(detour))
    if place < 0 or way * (place - mother.places[detour.nodes[0]]) <= 0:
        return False
    return mother.nodes[place - way] != link >> network.shift and uniform(random) < eagerness


@inline
def _stray(network: Network, mother: Trail, detour: Trail, random: RandomState, heading: int, barred: int) -> int:
    """Walk off, mostly straight, for a number of links of any magnitude. Returns the last heading."""
    for _ in range(int((mother.size[0] + 2.0) ** uniform(random) ** 2.5)):
        links, choice, choices = tip(detour) << network.shift, -1, 0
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
def _splice(mother: Trail, detour: Trail, way: int) -> _Splice:
    """The repair: of all places where the detour touches the mother, use the earliest and the latest after that."""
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
def _changes(mother: Trail, detour: Trail, splice: _Splice) -> bool:
    way = 1 if splice.rejoin > splice.leave else -1
    same = splice.last - splice.first == abs(splice.rejoin - splice.leave)
    for i in range(splice.last - splice.first):
        same = same and detour.nodes[splice.first + i] == mother.nodes[splice.leave + way * i]
    return not same


@tight
def _write(network: Network, mother: Trail, detour: Trail, splice: _Splice, links: Indices, size: int) -> int:
    size = append(links, size, mother.links[: min(splice.leave, splice.rejoin)])
    if splice.leave < splice.rejoin:
        size = append(links, size, detour.links[splice.first : splice.last])
    else:
        for i in range(splice.last - 1, splice.first - 1, -1):
            links[size], size = reverse(network, detour.links[i]), size + 1
    return append(links, size, mother.links[max(splice.leave, splice.rejoin) : mother.size[0]])
