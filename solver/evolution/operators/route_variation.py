"""The paper's operators: random first routes (section 3.2), crossover and mutation (section 3.3)."""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.encoding.arcs import ALONG, GOALS, far_end, near_heading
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
from manyways.solver.evolution.operators.trees import AT_ROOT, OUTSIDE, Tree, arc_towards_root
from manyways.solver.kernels.arrays import Indices, Integers, wide
from manyways.solver.kernels.compiler import kernel, tight
from manyways.solver.kernels.random import RandomState, below, uniform
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import ARRIVES, LEAVES, NO_HEADING, Network

MUTATION_RATE = 0.5  # the paper gives none


class Mating(NamedTuple):
    """Pairs of parents, as indices into `pool`."""

    pool: Routes
    mothers: Integers
    fathers: Integers


class Lines(NamedTuple):
    """The straight lines of a network."""

    ahead: Indices  # [arc] -> the arc that goes straight on, or -1
    reach: Indices  # [arc] -> how many turn points lie in a straight line along it


class Walker(NamedTuple):
    """What a random walk needs."""

    random: RandomState
    lines: Lines
    tree: Tree  # of the leg's target. A walk keeps to its nodes, as from others there is no way on
    effort: int  # how many arcs one walk may take before it gives up


@kernel
def straight_lines(network: Network) -> Lines:
    count = len(network.heads)
    ahead, reach, line = np.full(count, -1, np.int32), np.zeros(count, np.int32), np.empty(count, np.int32)
    for arc in range(count):
        for other in range(network.first_out[network.heads[arc]], network.first_out[network.heads[arc] + 1]):
            if network.headings[other, LEAVES] == network.headings[arc, ARRIVES]:
                ahead[arc] = other
    for first in range(count):
        arc, size = first, 0
        while arc >= 0 and not reach[arc]:  # up to an arc that has been counted, or round a ring once
            line[size], reach[arc], size, arc = arc, -1, size + 1, wide(ahead[arc])
        beyond = max(reach[arc], 0) if arc >= 0 else 0
        for place in range(size):
            reach[line[place]] = beyond + size - place
    return Lines(ahead, reach)


@kernel
def random_routes(
    network: Network, builders: Builders, walker: Walker, source: int, count: int
) -> tuple[Integers, Indices]:
    """Walks from `source` to the target. A walk that uses up its effort is finished along the walker's tree."""
    view, first, arcs = by_reference(network), np.zeros(count + 1, np.int64), np.empty(0, np.int32)
    for route in range(count):
        begin(builders.child, source)
        random_walk(view, builders.child, walker, GOALS)
        follow(view, builders.child, walker.tree, ALONG)
        arcs = store(builders.child, first, arcs, route)
    return first, arcs


@kernel
def offspring(network: Network, builders: Builders, walker: Walker, mating: Mating) -> tuple[Integers, Indices]:
    """One child of each pair, as the `first` and `arcs` of a batch."""
    view, (pool, mothers, fathers) = by_reference(network), mating
    first, arcs = np.zeros(len(mothers) + 1, np.int64), np.empty(0, np.int32)
    for route in range(len(mothers)):
        load(view, builders.mother, pool, mothers[route])
        load(view, builders.father, pool, fathers[route])
        common_point_crossover(builders.mother, builders.father, builders.child, walker.random)
        if uniform(walker.random) < MUTATION_RATE and detour_mutation(view, builders.child, builders.mother, walker):
            # The mother is no longer needed, so the mutant was built in her place.
            arcs = store(builders.mother, first, arcs, route)
        else:
            arcs = store(builders.child, first, arcs, route)
    return first, arcs


@tight
def common_point_crossover(
    mother: RouteBuilder, father: RouteBuilder, child: RouteBuilder, random: RandomState
) -> None:
    """Fig. 6: the mother up to a turn point that both pass, then the father. Without one, the mother."""
    cut, common = mother.size[0], 0
    for place in range(1, mother.size[0]):
        if place_of(father, mother.nodes[place]) >= 0:
            common += 1
            if below(random, common) == 0:
                cut = place
    begin(child, mother.nodes[0])
    copy_part(child, mother, 0, cut)
    if common:
        copy_part(child, father, place_of(father, mother.nodes[cut]), father.size[0])


@tight
def detour_mutation(network: Network, parent: RouteBuilder, child: RouteBuilder, walker: Walker) -> bool:
    """Fig. 7: a new way between two turn points of `parent`. Says whether it found one."""
    one, other = below(walker.random, parent.size[0] + 1), below(walker.random, parent.size[0])
    leave, rejoin = (other, one) if other < one else (one, other + 1)
    begin(child, parent.nodes[0])
    copy_part(child, parent, 0, leave)
    if not random_walk(network, child, walker, GOALS if rejoin == parent.size[0] else parent.nodes[rejoin]):
        return False
    copy_part(child, parent, rejoin, parent.size[0])
    return True


@tight
def random_walk(network: Network, builder: RouteBuilder, walker: Walker, aim: int) -> bool:
    """Move to a random reachable turn point, again and again. Returns whether the walk came to the node `aim`.

    GOALS stands for any root of the walker's tree.
    """
    node, effort, (ahead, reach) = wide(last_node(builder)), walker.effort, walker.lines
    while effort > 0:
        reachable, arc = 0, np.uint32(network.first_out[node])  # numba tests a signed index for being negative
        for leaving in range(network.first_out[node], network.first_out[node + 1]):
            reachable += reach[np.uint32(leaving)]
        if not reachable:
            break
        choice = below(walker.random, reachable)
        while choice >= reach[arc]:
            choice, arc = choice - reach[arc], np.uint32(arc + 1)
        for _ in range(choice + 1):
            head = np.uint32(network.heads[arc])
            if walker.tree[head, 0] == OUTSIDE:
                break
            node = wide(head)
            extend_and_repair(builder, wide(arc), node)
            if node == aim or (aim == GOALS and walker.tree[head, 0] == AT_ROOT):
                return True
            arc = np.uint32(ahead[arc])
        effort -= choice + 1
    return False


@tight
def follow(network: Network, builder: RouteBuilder, tree: Tree, way: int) -> None:
    """Extend the route to a root of `tree`, which holds its last node."""
    heading = near_heading(network, builder.arcs[builder.size[0] - 1], -way) if builder.size[0] else NO_HEADING
    while tree[last_node(builder), 0] != AT_ROOT:
        arc = arc_towards_root(network, tree, last_node(builder), heading, way)
        extend_and_repair(builder, arc, far_end(network, arc, way))
        heading = near_heading(network, arc, -way)
