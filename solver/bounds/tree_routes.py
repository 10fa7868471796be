"""Routes that trees give: through a via node, and from stop to stop."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from manyways.solver.bounds.known import Decoder
from manyways.solver.kernels.arrays import UNREACHED, Indices, Integers, wide
from manyways.solver.kernels.compiler import kernel, short_loops
from manyways.solver.network.network import ARRIVES, LEAVES, Network, cells_of
from manyways.solver.network.paths import as_route, best_state, path_costs, tree_costs, tree_path
from manyways.solver.network.trees import HEADING_BITS, Trees
from manyways.solver.routes.dominance import non_dominated
from manyways.solver.search.held_karp import WORK_ROWS, Tour, greedy_order

Batch = tuple[Integers, Decoder]  # what `KnownRoutes.offer` takes

_MOST_VIAS = 4000  # of one pair of trees, with over two objectives


def route_cells(network: Network, walk: Indices) -> Indices:
    """The cells of the route that `as_route` makes of `walk`."""
    arcs = as_route(network, walk, np.empty(len(network.marks), np.int32))
    return np.append(
        network.node_cells[network.start], cells_of(network.first_cell, network.cells, arcs.astype(np.int64))[1]
    )


def walks_batch(network: Network, walks: Sequence[Indices]) -> Batch:
    costs = np.array([network.start_costs + path_costs(network, walk) for walk in walks], np.int64)
    return costs.reshape(-1, len(network.limits)), lambda number: route_cells(network, walks[number])


def to_nearest_goal(network: Network, forward: Trees) -> Batch:
    goal = int(network.stops[forward.distances[0, 0, network.stops].argmin()])
    is_reached = forward.distances[0, 0, goal] < UNREACHED
    return walks_batch(network, [tree_path(network.tails, forward, goal)[::-1].copy()] if is_reached else [])


def through_stops(network: Network, backward: Sequence[Trees]) -> Batch:
    """One route along the tree of each stop in turn, unless it finds no order."""
    waypoints = network.waypoints
    origins = np.append(network.stops[:waypoints], [network.start] * 2)
    distances = np.column_stack([tree.distances[0, 0, origins] for tree in (*backward, backward[-1])])
    order = np.arange(waypoints)
    if not (network.ordered or greedy_order(Tour(distances, np.zeros((WORK_ROWS, waypoints), np.int64)), order)):
        return walks_batch(network, [])
    stops = [-1, *order.tolist(), waypoints]
    if distances[stops[:-1], stops[1:]].max() == UNREACHED:
        return walks_batch(network, [])
    legs = [tree_path(network.heads, backward[stop], int(origins[at])) for at, stop in pairwise(stops)]
    return walks_batch(network, [np.concatenate(legs)])


def through_vias(network: Network, forward: Trees, backward: Trees) -> Batch:
    """Routes to a node along `forward`, the tree of the start, and on along `backward`: those that none dominates."""
    vias, costs = _join(
        network, forward, backward, tree_costs(network, forward, False), tree_costs(network, backward, True)
    )
    if network.objectives > 2 and len(vias) > _MOST_VIAS:
        lightest = np.argpartition(forward.distances[0, 0, vias] + backward.distances[0, 0, vias], _MOST_VIAS)
        vias, costs = vias[lightest[:_MOST_VIAS]], costs[lightest[:_MOST_VIAS]]
    kept = non_dominated(costs, network.objectives)
    vias, nothing = vias[kept], np.empty((0, 0, 0), np.int64)
    forward, backward = forward._replace(distances=nothing), backward._replace(distances=nothing)

    def decode(number: int) -> Indices:
        via = int(vias[number])
        halves = tree_path(network.tails, forward, via)[::-1], tree_path(network.heads, backward, via)
        return route_cells(network, np.concatenate(halves))

    return costs[kept], decode


@kernel
@short_loops
def _join(
    network: Network, forward: Trees, backward: Trees, before: Integers, after: Integers
) -> tuple[Indices, Integers]:
    """The via nodes that give different routes within the limits, and the costs of those."""
    nodes, columns = len(network.marks), len(network.limits)
    vias, costs, count = np.empty(nodes, np.int32), np.empty((nodes, columns), np.int64), 0
    for node in range(nodes):
        if max(forward.distances[0, 0, node], backward.distances[0, 0, node]) == UNREACHED:
            continue
        arriving, leaving = best_state(forward, node), best_state(backward, node)
        last, first = forward.parents[arriving] >> HEADING_BITS, backward.parents[leaving] >> HEADING_BITS
        if last >= 0:
            # Both trees hold the arc before the node, so its tail gives the same route; or the route turns back here.
            tail = wide(network.tails[last])
            if backward.parents[best_state(backward, tail)] >> HEADING_BITS == last:
                continue
            if first >= 0 and network.heads[first] == tail:
                continue
        turned = min(last, first) >= 0 and network.headings[last, ARRIVES] != network.headings[first, LEAVES]
        is_within_limits = True
        for column in range(columns):
            cost = network.start_costs[column] + before[arriving, column] + after[leaving, column]
            costs[count, column] = cost + turned * network.turn_costs[column]
            is_within_limits &= costs[count, column] <= network.limits[column]
        vias[count], count = node, count + is_within_limits
    return vias[:count], costs[:count]
