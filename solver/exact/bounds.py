"""Lower bounds on the cost still to pay, one objective at a time.

A stage says which waypoints are open: in any order a bit for each, in given order how many. Stage 0 has none.
The bound at a node is the way to the next stop plus the stage's `rest`, which in any order is the Held-Karp bound.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.exact.network import HEAD, Network
from manyways.solver.kernels.arrays import UNREACHED, Indices, Integers
from manyways.solver.kernels.bits import lowest_bit
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.kernels.radix_heap import (
    INDEX_SIZE,
    KEY,
    LINK,
    NONE,
    PAYLOAD,
    Queue,
    new_item,
    push,
    release,
    restart,
    take_least,
)
from manyways.solver.network.cost_graph import CostGraph
from manyways.solver.search import held_karp
from manyways.solver.search.held_karp import WORK_ROWS, Tour, all_open, choose_multipliers, entry_offset


class Bounds(NamedTuple):
    ordered: bool
    stops: Indices
    to_stop: Integers  # [column, stop, node]: the least cost from the node to a waypoint or, last, the goal
    distances: Integers  # [column]: those of a `Tour`
    work: Integers  # [column]: that of a `Tour`


@kernel
def new_bounds(graph: CostGraph, network: Network) -> Bounds:
    columns, waypoints = len(graph.limits), len(graph.waypoints)
    to_stop = np.empty((columns, waypoints + 1, len(network.cells)), np.int64)
    distances = np.empty((columns, waypoints + 2, waypoints + 2), np.int64)
    return Bounds(graph.ordered, network.stops, to_stop, distances, np.zeros((columns, WORK_ROWS, waypoints), np.int64))


@kernel
def grow_trees(cell_costs: Integers, network: Network, bounds: Bounds, first: int, last: int) -> None:
    """Fill the rows `first` up to `last` of `to_stop`, counted through all columns."""
    queue = Queue(np.empty((len(network.arcs) + 2, PAYLOAD + 1), np.int64), np.zeros(INDEX_SIZE, np.int64))
    for row in range(first, last):
        column, stop = divmod(row, bounds.to_stop.shape[1])
        least, source = bounds.to_stop[column, stop], network.stops[stop]
        _dijkstra(network, network.costs[column], source, least, queue)
        own = cell_costs[network.cells[source], column]
        for node in range(len(least)):  # the way back pays for the other end's cell
            if least[node] < UNREACHED:
                least[node] += own - cell_costs[network.cells[node], column]


@tight
def _dijkstra(network: Network, costs: Integers, source: int, least: Integers, queue: Queue) -> None:
    for node in range(len(least)):
        least[node] = UNREACHED
    restart(queue)
    item = new_item(queue)
    least[source] = queue.items[item, KEY] = 0
    queue.items[item, LINK], queue.items[item, PAYLOAD] = NONE, source
    while item != NONE:
        cost, following, node = queue.items[item, KEY], queue.items[item, LINK], queue.items[item, PAYLOAD]
        release(queue, item)
        if cost == least[node]:
            for arc in range(network.first_arc[node], network.first_arc[node + 1]):
                head, further = network.arcs[arc, HEAD], cost + costs[arc]
                if further < least[head]:
                    least[head] = further
                    item = new_item(queue)
                    queue.items[item, PAYLOAD] = head
                    push(queue, item, further)
        item = take_least(queue) if following == NONE else following


@inline
def first_stage(bounds: Bounds) -> int:
    waypoints: int = bounds.work.shape[2]
    return waypoints if bounds.ordered else all_open(waypoints)


@inline
def stage_at(bounds: Bounds, stage: int, node: int) -> int:
    """The stage after entering `node`."""
    waypoints = bounds.work.shape[2]
    if bounds.ordered:
        return stage - 1 if stage and bounds.stops[waypoints - stage] == node else stage
    return stage & ~(1 << node) if node < waypoints else stage  # distinct waypoints are the first nodes


@inline
def to_next_stop(bounds: Bounds, stage: int, node: int, column: int) -> int:
    if bounds.ordered or stage == 0:
        return bounds.to_stop[column, bounds.work.shape[2] - stage, node]  # type: ignore[no-any-return]
    least = UNREACHED
    while stage:
        waypoint = lowest_bit(stage)
        least = min(least, bounds.to_stop[column, waypoint, node] + entry_offset(_tour(bounds, column), waypoint))
        stage &= stage - 1
    return least


@inline
def _tour(bounds: Bounds, column: int) -> Tour:
    return Tour(bounds.distances[column], bounds.work[column])


@tight
def rest(bounds: Bounds, stage: int, column: int) -> int:
    """A bound on what follows the next stop."""
    if stage and not bounds.ordered:
        return held_karp.rest(_tour(bounds, column), stage)
    waypoints, total = bounds.work.shape[2], 0
    for stop in range(waypoints - stage, waypoints):
        total += bounds.distances[column, stop, stop + 1]
    return total


@tight
def tighten(bounds: Bounds, limits: Integers, lowest: Integers) -> bool:
    """Choose the multipliers, and add the bound at the start to `lowest`. False when that shows there is no route."""
    waypoints, start, stage = bounds.work.shape[2], bounds.stops[-1], first_stage(bounds)
    for stop in range(waypoints + 1):
        if bounds.to_stop[0, stop, start] == UNREACHED:
            return False
    for column in range(len(lowest)):
        for origin in range(waypoints + 2):
            for stop in range(waypoints + 1):
                bounds.distances[column, origin, stop] = bounds.to_stop[column, stop, bounds.stops[origin]]
        if not bounds.ordered:
            choose_multipliers(_tour(bounds, column))
        lowest[column] += to_next_stop(bounds, stage, start, column) + rest(bounds, stage, column)
        if lowest[column] > limits[column]:
            return False
    return True
