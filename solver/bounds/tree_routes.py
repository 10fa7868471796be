"""Routes that trees give: through a via node, and from stop to stop."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from manyways.solver.bounds.known import Batch
from manyways.solver.front.dominance import non_dominated
from manyways.solver.kernels.arrays import UNREACHED, Floats, Indices, Integers
from manyways.solver.kernels.compiler import kernel, short_loops
from manyways.solver.network.network import ARRIVES, LEAVES, Network, cells_of
from manyways.solver.network.paths import as_route, best_state, path_costs, tree_costs, tree_path
from manyways.solver.network.trees import HEADING_BITS, Trees
from manyways.solver.search.held_karp import WORK_ROWS, Tour, greedy_order

_BOXES, _FEW_BOXES = {2: 1 << 13, 3: 1 << 15}, 1 << 13  # by the number of objectives
_VIA_SHARE, _FEW_VIAS = 0.4, 1000  # of the nodes; and how many are tried in any case


class _Half(NamedTuple):
    tree: Trees
    costs: Integers  # its `tree_costs`


class _Boxes(NamedTuple):
    lowest: Integers
    scales: Floats  # boxes for each unit of cost
    side: int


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


def through_vias(network: Network, forward: Trees, backward: Trees, lowest: Integers, ranges: Floats) -> Batch:
    """Routes to a node along `forward`, the tree of the start, and on along `backward`: those that none dominates.

    Heavy ones lie far from the front, so only a share of the nodes is tried. Then only the lightest is kept in each box
    of a grid over the costs. The grid goes from `lowest` over `ranges`, in all objectives but the last.
    """
    side = int(_BOXES.get(network.objectives, _FEW_BOXES) ** (1 / max(network.objectives - 1, 1)))
    nodes = _lightest_vias(forward, backward)
    before, after = tree_costs(network, forward, False, nodes), tree_costs(network, backward, True, nodes)
    boxes = _Boxes(lowest[:-1], side / ranges[:-1], side)
    vias, costs = _join(network, nodes, _Half(forward, before), _Half(backward, after), boxes)
    kept = non_dominated(costs, network.objectives)
    vias, nothing = vias[kept], np.empty((0, 0, 0), np.int64)
    forward, backward = forward._replace(distances=nothing), backward._replace(distances=nothing)

    def decode(number: int) -> Indices:
        via = int(vias[number])
        halves = tree_path(network.tails, forward, via)[::-1], tree_path(network.heads, backward, via)
        return route_cells(network, np.concatenate(halves))

    return costs[kept], decode


def _lightest_vias(forward: Trees, backward: Trees) -> Indices:
    through = forward.distances[0, 0].view(np.uint64) + backward.distances[0, 0].view(np.uint64)
    most, share = UNREACHED - 1, max(_VIA_SHARE, _FEW_VIAS / len(through))
    if share < 1:
        sample = np.sort(through[:: len(through) // 256 | 1])
        most = min(most, int(sample[int(share * len(sample))]))
    return np.flatnonzero(through <= most).astype(np.int32)


@kernel
@short_loops
def _join(network: Network, nodes: Indices, before: _Half, after: _Half, boxes: _Boxes) -> tuple[Indices, Integers]:
    """The via node of each box that holds a route within the limits, and the costs of those routes."""
    columns, forward, backward, count = len(network.limits), before.tree, after.tree, 0
    entries = np.zeros(boxes.side ** len(boxes.lowest), np.int32)  # [box]: its entry plus 1
    size = min(len(entries), len(nodes)) + 1
    vias, costs, weights = np.empty(size, np.int32), np.empty((size, columns), np.int64), np.empty(size, np.int64)
    for place, node in enumerate(nodes):
        arriving, leaving = best_state(forward, node), best_state(backward, node)
        last, first = forward.parents[arriving] >> HEADING_BITS, backward.parents[leaving] >> HEADING_BITS
        turned = min(last, first) >= 0 and network.headings[last, ARRIVES] != network.headings[first, LEAVES]
        is_within_limits, box, weight = True, 0, forward.distances[0, 0, node] + backward.distances[0, 0, node]
        for column in range(columns):
            cost = network.start_costs[column] + before.costs[place, column] + after.costs[place, column]
            cost = costs[count, column] = cost + turned * network.turn_costs[column]
            is_within_limits &= cost <= network.limits[column]
            if column < len(boxes.lowest):
                box = box * boxes.side + int(min((cost - boxes.lowest[column]) * boxes.scales[column], boxes.side - 1))
        if not is_within_limits:
            continue
        entry = entries[box] - 1
        if entry < 0:
            vias[count], weights[count], entries[box] = node, weight, count + 1
            count += 1
        elif weight < weights[entry]:
            vias[entry], weights[entry] = node, weight
            for column in range(columns):
                costs[entry, column] = costs[count, column]
    return vias[:count], costs[:count]
