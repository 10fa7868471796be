"""Paths as arrays of arcs: read from trees, evaluated, and made into routes."""

import numpy as np

from manyways.solver.kernels.arrays import Indices, Integers, grown, wide
from manyways.solver.kernels.compiler import inline, kernel, short_loops
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import ARRIVES, LEAVES, Network, ends_route, first_stage, stage_at
from manyways.solver.network.trees import BEST_HEADING, HEADING_BITS, ROOT, Trees


@inline
def state_bits(tree: Trees) -> int:
    return HEADING_BITS if tree.straight.shape[2] else 0


@inline
def best_state(tree: Trees, node: int) -> int:
    return node << HEADING_BITS | tree.straight[0, 0, node] >> BEST_HEADING if tree.straight.shape[2] else node


@inline
def parent_state(ends: Indices, tree: Trees, state: int) -> int:
    """`ends` are the heads of the arcs for a backward tree, and their tails for a forward one."""
    parent = tree.parents[state]
    return ends[parent >> HEADING_BITS] << state_bits(tree) | parent & (1 << HEADING_BITS) - 1  # type: ignore[no-any-return]


@kernel
def tree_path(ends: Indices, tree: Trees, node: int) -> Indices:
    """The arcs between `node`, which a single tree has reached, and its root, in that order."""
    arcs, count, state = np.empty(64, np.int32), 0, best_state(tree, node)
    while tree.parents[state] != ROOT:
        if count == len(arcs):
            arcs = grown(arcs, count + 1)
        arcs[count], count = tree.parents[state] >> HEADING_BITS, count + 1
        state = parent_state(ends, tree, state)
    return arcs[:count]


def path_costs(network: Network, arcs: Indices) -> Integers:
    """[column]: what is paid after the first node of a path."""
    turns = np.count_nonzero(network.headings[arcs[1:], LEAVES] != network.headings[arcs[:-1], ARRIVES])
    return network.costs[:, arcs].sum(axis=1) + turns * network.turn_costs  # type: ignore[no-any-return]


@kernel
@short_loops
def tree_costs(network: Network, tree: Trees, backward: bool, nodes: Indices) -> Integers:
    """[one of `nodes`, column]: the `path_costs` between a single tree's root and each, which it has reached."""
    columns, ends = len(network.turn_costs), network.heads if backward else network.tails
    near, far = (ARRIVES, LEAVES) if backward else (LEAVES, ARRIVES)
    costs, is_known = np.empty((len(tree.parents), columns), np.int64), np.zeros(len(tree.parents), np.bool_)
    stack, found = np.empty(len(tree.parents), np.int32), np.empty((len(nodes), columns), np.int64)
    for place, node in enumerate(nodes):
        state, depth = best_state(tree, node), 0
        while not is_known[state] and tree.parents[state] != ROOT:
            stack[depth], depth = state, depth + 1
            state = parent_state(ends, tree, state)
        for column in range(0 if is_known[state] else columns):
            costs[state, column] = 0
        while depth:
            depth -= 1
            child, before = stack[depth], tree.parents[state] >> HEADING_BITS
            arc = tree.parents[child] >> HEADING_BITS
            turned = before >= 0 and network.headings[before, far] != network.headings[arc, near]
            for column in range(columns):
                step = network.costs[column, arc] + turned * network.turn_costs[column]
                costs[child, column] = costs[state, column] + step
            is_known[child], state = True, child
        for column in range(columns):
            found[place, column] = costs[state, column]
    return found


@kernel
def as_route(network: Network, walk: Indices, places: Indices) -> Indices:
    """The arcs of a walk from the start through all waypoints to a goal, up to where a route ends, without loops.

    A loop within one stage visits no new waypoint, and without it no cost is higher: it holds at least the one turn
    that cutting it may add. `places` is room to work in, with an entry of any value for each node.
    """
    arcs, count, stage_began = np.empty(len(walk), np.int32), 0, 0
    stage, node = first_stage(network.waypoints, network.ordered), wide(network.start)
    for arc in walk:
        if ends_route(by_reference(network), stage, node):
            break
        places[node], arcs[count], count = count, arc, count + 1
        node = wide(network.heads[arc])
        next_stage = stage_at(by_reference(network), stage, node)
        if next_stage != stage:
            stage, stage_began = next_stage, count
        elif stage_began <= places[node] < count and network.tails[arcs[places[node]]] == node:
            count = wide(places[node])
    return arcs[:count]
