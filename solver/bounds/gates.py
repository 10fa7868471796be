"""Gates: sets of nodes that part two ways. A route either passes a gate or avoids it, so each kind is bounded alone.

A weighted bound is no higher than any mixture of routes. Once two ways are parted, their mixture does not hold it down.
"""

import numpy as np

from manyways.solver.kernels.arrays import UNREACHED, Bools, Floats
from manyways.solver.network.network import GOAL_BIT, Network, index_in_arcs
from manyways.solver.network.paths import tree_path
from manyways.solver.network.trees import grow_one, weighted


def gate_between(network: Network, weights: Floats, least_apart: float, stop: Bools) -> Bools | None:
    """[node]: a gate that the lightest route under one of two rows of `weights` passes, and that of the other avoids.

    It holds what is nearer to the node where the first is furthest from the second, than to the second. None if they
    are apart by no more than the share `least_apart` of a route. Any gate is valid: the choice only affects the speed.
    """
    ways = []
    for row in weights:
        tree = grow_one(network, weighted(network, row), network.stops, True, stop)
        if stop[0] or tree.distances[0, 0, network.start] == UNREACHED:
            return None
        ways.append(tree_path(network.heads, tree, network.start))
    mean, start = weighted(network, weights.mean(axis=0)), np.int32(network.start)
    first, second = (np.append(start, network.heads[arcs]) for arcs in ways)
    from_second = grow_one(network, mean, second, False, stop).distances[0, 0]
    furthest = first[[from_second[first].argmax()]]
    if from_second[furthest[0]] <= least_apart * mean.arcs[0, ways[0]].sum():
        return None
    gate = grow_one(network, mean, furthest, False, stop).distances[0, 0] < from_second
    gate[start] = gate[network.stops] = False
    return gate if gate.any() else None


def passing(network: Network, gate: Bools) -> Network:
    """The routes that pass `gate`, in a network without waypoints. Its cells are the arcs of `network`.

    It has each node twice, for before the gate and after. Only arcs into the gate lead from the one half to the other.
    """
    nodes = np.int32(len(gate))
    before = np.flatnonzero((~gate & (network.marks & GOAL_BIT == 0))[network.tails])
    arcs, entered = np.append(before, np.arange(len(network.heads))), network.heads[before]
    tails = np.append(network.tails[before], network.tails + nodes)
    heads = np.append(entered + nodes * gate[entered], network.heads + nodes)
    (first_out, first_in), in_arcs = np.zeros((2, 2 * nodes + 1), np.int32), np.empty_like(heads)
    first_out[1:] = np.bincount(tails, minlength=2 * nodes).cumsum()
    index_in_arcs(heads, first_in, in_arcs)
    return network._replace(
        first_out=first_out,
        first_in=first_in,
        in_arcs=in_arcs,
        tails=tails,
        heads=heads,
        costs=network.costs.take(arcs, axis=1),
        headings=network.headings.take(arcs, axis=0),
        first_cell=np.arange(len(arcs) + 1, dtype=np.int32),
        cells=arcs.astype(np.int32),
        node_cells=np.arange(2 * nodes, dtype=np.int32),
        marks=np.append(np.zeros_like(network.marks), network.marks),
        stops=network.stops + nodes,
        border=network.border[:0],
        degree=max(network.degree, int(np.diff(first_in).max())),
    )
