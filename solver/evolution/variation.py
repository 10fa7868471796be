"""The paper's operators: random first routes (section 3.2), crossover and mutation (section 3.3)."""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.encoding import Routes
from manyways.solver.evolution.trail import (
    Trail,
    Trails,
    begin,
    copy_part,
    extend_and_repair,
    load,
    place_of,
    store,
    tip,
)
from manyways.solver.evolution.trees import Tree, link_towards_root
from manyways.solver.evolution.turn_points import Network, direction_of
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.kernels.compiler import kernel, tight
from manyways.solver.kernels.random import RandomState, below, uniform

MUTATION_RATE = 0.5  # the paper gives none


class Walker(NamedTuple):
    """What a random walk needs."""

    random: RandomState
    reach: Indices  # [link] -> how many turn points lie in a straight line along it
    effort: int  # how many links one walk may take before it gives up


@kernel
def reachable_counts(network: Network) -> Indices:
    reach, count = np.zeros(len(network.heads), np.int32), len(network.heads)
    for sweep in range(2 * count):  # up and then down, as a link's head comes either before or after its tail
        link = sweep if sweep < count else 2 * count - 1 - sweep
        if network.heads[link] >= 0:
            reach[link] = 1 + reach[network.heads[link] << network.shift | direction_of(network, link)]
    return reach


@kernel
def random_routes(
    network: Network, trails: Trails, walker: Walker, source: int, target: int, count: int, tree: Tree
) -> tuple[Integers, Indices]:
    """Walks from `source` to `target`. One that gives up goes on along `tree`."""
    first, links = np.zeros(count + 1, np.int64), np.empty(0, np.int32)
    for route in range(count):
        begin(trails.child, source)
        random_walk(network, trails.child, walker, target)
        follow(network, trails.child, tree, target)
        links = store(trails.child, first, links, route)
    return first, links


@kernel
def offspring(
    network: Network, trails: Trails, walker: Walker, pool: Routes, mothers: Integers, fathers: Integers
) -> tuple[Integers, Indices]:
    """One child of each pair."""
    first, links = np.zeros(len(mothers) + 1, np.int64), np.empty(0, np.int32)
    for route in range(len(mothers)):
        load(network, trails.mother, pool, mothers[route])
        load(network, trails.father, pool, fathers[route])
        common_point_crossover(network, trails.mother, trails.father, trails.child, walker.random)
        if uniform(walker.random) < MUTATION_RATE and detour_mutation(network, trails.child, trails.mother, walker):
            links = store(trails.mother, first, links, route)
        else:
            links = store(trails.child, first, links, route)
    return first, links


@tight
def common_point_crossover(network: Network, mother: Trail, father: Trail, child: Trail, random: RandomState) -> None:
    """Fig. 6: the mother up to a turn point that both pass, then the father. Without one, the mother."""
    cut, common = mother.size[0], 0
    for place in range(1, mother.size[0]):
        if place_of(father, mother.nodes[place]) >= 0:
            common += 1
            if below(random, common) == 0:
                cut = place
    begin(child, mother.nodes[0])
    copy_part(network, child, mother, 0, cut)
    copy_part(network, child, father, place_of(father, mother.nodes[cut]), father.size[0])


@tight
def detour_mutation(network: Network, parent: Trail, child: Trail, walker: Walker) -> bool:
    """Fig. 7: a new way between two turn points of `parent`. Says whether it found one."""
    one, other = below(walker.random, parent.size[0] + 1), below(walker.random, parent.size[0])
    leave, rejoin = (other, one) if other < one else (one, other + 1)
    begin(child, parent.nodes[0])
    copy_part(network, child, parent, 0, leave)
    if not random_walk(network, child, walker, parent.nodes[rejoin]):
        return False
    copy_part(network, child, parent, rejoin, parent.size[0])
    return True


@tight
def random_walk(network: Network, trail: Trail, walker: Walker, aim: int) -> bool:
    """Go to one of the reachable turn points after another. Says whether `trail` came to the node `aim`."""
    node, effort = tip(trail), walker.effort
    while effort > 0:
        reachable, direction = 0, 0
        for link in range(node << network.shift, node + 1 << network.shift):
            reachable += walker.reach[link]
        choice = below(walker.random, reachable)
        while choice >= walker.reach[node << network.shift | direction]:
            choice -= walker.reach[node << network.shift | direction]
            direction += 1
        for _ in range(choice + 1):
            link = node << network.shift | direction
            extend_and_repair(network, trail, link)
            node = network.heads[link]
            if node == aim:
                return True
        effort -= choice + 1
    return False


@tight
def follow(network: Network, trail: Trail, tree: Tree, root: int) -> None:
    heading = direction_of(network, trail.links[trail.size[0] - 1]) if trail.size[0] else -1
    while tip(trail) != root:
        link = link_towards_root(network, tree, tip(trail), heading)
        extend_and_repair(network, trail, link)
        heading = direction_of(network, link)
