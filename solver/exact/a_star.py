"""One objective, no waypoints and no turns: plain A* on the grid, run until every tie has settled.

It needs no network and no bounds computed beforehand, so it touches only the cells that A* reaches.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import UNREACHED, Indices, Integers
from manyways.solver.kernels.bits import lowest_bit
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.kernels.radix_heap import (
    KEY,
    LINK,
    NONE,
    PAYLOAD,
    Queue,
    has_room,
    new_item,
    push,
    release,
    take_least,
)
from manyways.solver.network.cost_graph import DX, DY, CostGraph, stride
from manyways.solver.routes.graph import RouteGraph

FINISHED, PAUSED, FULL_QUEUE = range(3)
LOWEST, SETTLED, _NEXT, _CHEAPEST, COUNTERS = range(5)


class AStar(NamedTuple):
    queue: Queue  # an item's payload is its cell's y, then x
    least: Integers  # [cell]: the least cost from the start so far
    counters: Integers


@inline
def _bound(graph: CostGraph, cheapest: int, dx: int, dy: int) -> int:
    """The cost of covering (dx, dy) on open ground whose every cell costs `cheapest`."""
    straight = cheapest + graph.step_costs[0, 0]
    diagonal = cheapest + graph.step_costs[4, 0] if graph.moves == 8 else 2 * straight
    return max(abs(dx), abs(dy)) * straight + min(abs(dx), abs(dy)) * (diagonal - straight)  # type: ignore[no-any-return]


@tight
def begin(graph: CostGraph, search: AStar) -> None:
    cheapest, costs = UNREACHED, graph.cell_costs.reshape(-1)
    for cell in range(len(search.least)):
        search.least[cell] = UNREACHED
        cheapest = min(cheapest, costs[cell] if graph.exits[cell] else UNREACHED)
    search.counters[_CHEAPEST] = cheapest = cheapest if graph.exits[graph.start] else 0
    (y, x), (goal_y, goal_x) = divmod(graph.start, graph.width), divmod(graph.goal, graph.width)
    search.least[graph.start] = graph.cell_costs[graph.start, 0]
    item = new_item(search.queue)
    search.queue.items[item, PAYLOAD] = y << 32 | x
    push(search.queue, item, search.least[graph.start] + _bound(graph, cheapest, x - goal_x, y - goal_y))


@tight
def advance(graph: CostGraph, search: AStar, steps: int) -> int:
    """Settle up to `steps` cells in order of cost plus bound. A settled cell's `least` is final."""
    queue, least, cheapest = search.queue, search.least, search.counters[_CHEAPEST]
    goal_y, goal_x = divmod(graph.goal, graph.width)
    waiting, status, step = search.counters[_NEXT], PAUSED, 0  # `waiting` heads the items of the present key
    while step < steps:
        if not has_room(queue, 8):
            status = FULL_QUEUE
            break
        item = take_least(queue) if waiting == NONE else waiting
        if item == NONE or queue.items[item, KEY] > min(least[graph.goal], graph.limits[0]):
            status = FINISHED
            break
        key, waiting, place = queue.items[item, KEY], queue.items[item, LINK], queue.items[item, PAYLOAD]
        release(queue, item)
        y, x = place >> 32, place & (1 << 32) - 1
        cell, step, search.counters[LOWEST] = y * graph.width + x, step + 1, key
        cost = least[cell]
        ways = graph.exits[cell] if cost + _bound(graph, cheapest, x - goal_x, y - goal_y) == key else 0
        while ways:
            direction = lowest_bit(ways)
            ways &= ways - 1
            there = cell + stride(graph.width, direction)
            further = cost + graph.step_costs[direction, 0] + graph.cell_costs[there, 0]
            if further < least[there]:
                least[there] = further
                next_x, next_y, item = x + DX[direction], y + DY[direction], new_item(queue)
                queue.items[item, PAYLOAD] = next_y << 32 | next_x
                next_key = further + _bound(graph, cheapest, next_x - goal_x, next_y - goal_y)
                if next_key == key:
                    queue.items[item, KEY], queue.items[item, LINK], waiting = key, waiting, item
                else:
                    push(queue, item, next_key)
    search.counters[_NEXT] = waiting
    search.counters[SETTLED] += step
    return status


@kernel
def backtrack(graph: CostGraph, least: Integers, settled: int) -> RouteGraph:
    """Every cell of a best route becomes a node, and a stretch of its own."""
    most = settled + 2
    node_at = np.zeros(len(least), np.int32)
    cells, first_edge = np.empty(most, np.int32), np.empty(most + 1, np.int32)
    tails, stretches = np.empty(most * graph.moves // 2, np.int32), np.empty(most * graph.moves // 2, np.int32)
    oversized = RouteGraph(graph.start, np.ones(1, np.int32), first_edge, tails, stretches, first_edge, cells)
    nodes = _trace(graph, least, oversized, node_at)
    edges, first_cell = first_edge[nodes], np.empty(nodes + 1, np.int32)
    for node in range(nodes + 1):
        first_cell[node] = node
    return RouteGraph(
        graph.start,
        oversized.ends,
        first_edge[: nodes + 1],
        tails[:edges],
        stretches[:edges],
        first_cell,
        cells[:nodes],
    )


@tight
def _trace(graph: CostGraph, least: Integers, routes: RouteGraph, node_at: Indices) -> int:
    routes.cells[0], routes.cells[1] = graph.start, graph.goal
    routes.first_edge[0] = routes.first_edge[1] = 0
    node, nodes, edge = 1, 2, 0
    while node < nodes:
        cell = routes.cells[node]
        before, ways = least[cell] - graph.cell_costs[cell, 0], graph.exits[cell] + 0
        while ways:
            direction = lowest_bit(ways)
            ways &= ways - 1
            tail = cell + stride(graph.width, direction)
            if least[tail] + graph.step_costs[direction, 0] == before:
                if node_at[tail] == 0 and tail != graph.start:
                    node_at[tail], routes.cells[nodes] = nodes, tail
                    nodes += 1
                routes.tails[edge], routes.stretches[edge] = node_at[tail], node
                edge += 1
        node += 1
        routes.first_edge[node] = edge
    return nodes
