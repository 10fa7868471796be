"""The paper's operators: random first routes (section 3.2), crossover and mutation (section 3.3)."""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.encoding.builder import (
    Builders,
    RouteBuilder,
    begin,
    copy_part,
    extend_and_repair,
    last_node,
    load,
    place_of,
    store,
)
from manyways.solver.evolution.encoding.routes import Routes
from manyways.solver.evolution.encoding.turn_points import Network, direction_of
from manyways.solver.evolution.operators.trees import Tree, link_towards_root
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.kernels.compiler import kernel, tight
from manyways.solver.kernels.random import RandomState, below, uniform

MUTATION_RATE = 0.5  # the paper gives none


class Mating(NamedTuple):
    """Pairs of parents, as indices into `pool`."""

    pool: Routes
    mothers: Integers
    fathers: Integers


class Walker(NamedTuple):
    """What a random walk needs."""

    random: RandomState
    reach: Indices  # [link] -> how many turn points lie in a straight line along it
    effort: int  # how many links one walk may take before it gives up


@kernel
def reachable_counts(network: Network) -> Indices:
    """[link]: how many turn points lie in a straight line along it."""
    reach, count = np.zeros(len(network.heads), np.int32), len(network.heads)
    for sweep in range(2 * count):  # up and then down, as a link's head comes either before or after its tail
        link = sweep if sweep < count else 2 * count - 1 - sweep
        if network.heads[link] >= 0:
            reach[link] = 1 + reach[network.heads[link] << network.shift | direction_of(network, link)]
    return reach


@kernel
def random_routes(
    network: Network, builders: Builders, walker: Walker, source: int, target: int, count: int, tree: Tree
) -> tuple[Integers, Indices]:
    """Walks from `source` to `target`. A walk that uses up its effort is finished along `tree`."""
    first, links = np.zeros(count + 1, np.int64), np.empty(0, np.int32)
    for route in range(count):
        begin(builders.child, source)
        random_walk(network, builders.child, walker, target)
        follow(network, builders.child, tree, target)
        links = store(builders.child, first, links, route)
    return first, links


@kernel
def offspring(network: Network, builders: Builders, walker: Walker, mating: Mating) -> tuple[Integers, Indices]:
    """One child of each pair, as the `first` and `links` of a batch."""
    pool, mothers, fathers = mating
    first, links = np.zeros(len(mothers) + 1, np.int64), np.empty(0, np.int32)
    for route in range(len(mothers)):
        load(network, builders.mother, pool, mothers[route])
        load(network, builders.father, pool, fathers[route])
        common_point_crossover(network, builders.mother, builders.father, builders.child, walker.random)
        if uniform(walker.random) < MUTATION_RATE and detour_mutation(network, builders.child, builders.mother, walker):
            # The mother is no longer needed, so the mutant was built in her place.
            links = store(builders.mother, first, links, route)
        else:
            links = store(builders.child, first, links, route)
    return first, links


@tight
def common_point_crossover(
    network: Network, mother: RouteBuilder, father: RouteBuilder, child: RouteBuilder, random: RandomState
) -> None:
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
def detour_mutation(network: Network, parent: RouteBuilder, child: RouteBuilder, walker: Walker) -> bool:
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
def random_walk(network: Network, builder: RouteBuilder, walker: Walker, aim: int) -> bool:
    """Move to a random reachable turn point, again and again. Returns whether the walk came to the node `aim`."""
    node, effort = last_node(builder), walker.effort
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
            extend_and_repair(network, builder, link)
            node = network.heads[link]
            if node == aim:
                return True
        effort -= choice + 1
    return False


@tight
def follow(network: Network, builder: RouteBuilder, tree: Tree, root: int) -> None:
    """Extend the route along `tree` to its root."""
    heading = direction_of(network, builder.links[builder.size[0] - 1]) if builder.size[0] else -1
    while last_node(builder) != root:
        link = link_towards_root(network, tree, last_node(builder), heading)
        extend_and_repair(network, builder, link)
        heading = direction_of(network, link)
