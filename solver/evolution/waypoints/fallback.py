"""One legal route, found quickly on the grid itself, so that there is a result under any time or memory limit."""

import numpy as np

from manyways.solver.evolution.cost_graph import CostGraph
from manyways.solver.kernels.arrays import Bytes, Indices, grown
from manyways.solver.kernels.compiler import kernel
from manyways.solver.network.grid import opposite, stride


def fallback_route(graph: CostGraph) -> Indices:
    """The fewest side steps from stop to stop, with the nearest waypoint next if their order is free."""
    waiting = graph.waypoints.tolist()
    legs, came = [np.array([graph.start], np.int32)], np.zeros(len(graph.exits), np.uint8)
    while True:
        here, came[:] = int(legs[-1][-1]), 0
        if not waiting:
            return np.concatenate([*legs, _fewest_steps(graph, here, graph.goal, came)])
        distances = [_manhattan(graph.width, here, cell) for cell in waiting]
        target = waiting.pop(0 if graph.ordered else distances.index(min(distances)))
        legs.append(_fewest_steps(graph, here, target, came))
        if not graph.ordered:
            passed = set(legs[-1].tolist())
            waiting = [cell for cell in waiting if cell not in passed]


def _manhattan(width: int, cell: int, other: int) -> int:
    return abs(cell % width - other % width) + abs(cell // width - other // width)


@kernel
def _fewest_steps(graph: CostGraph, source: int, target: int, came: Bytes) -> Indices:
    """The cells after `source`, by A*.

    A step raises the estimated total by 0 or by 2, so two stacks serve as the priority queue: `now` holds the cells at
    the least estimate, and `later` those at 2 more. `came[cell]` is the direction of arrival plus one, once settled.
    """
    now, later = np.full(1, source << 2, np.int64), np.empty(0, np.int64)
    size, later_size = 1, 0
    while not came[target]:
        if not size:
            now, later, size, later_size = later, now, later_size, 0
        size -= 1
        cell, arrival = now[size] >> 2, now[size] & 3
        if came[cell]:
            continue
        came[cell] = arrival + 1
        if size + 4 > len(now) or later_size + 4 > len(later):
            now, later = grown(now, size + 4), grown(later, later_size + 4)
        across, down = target % graph.width - cell % graph.width, target // graph.width - cell // graph.width
        nearer = (across > 0) | (down > 0) << 1 | (across < 0) << 2 | (down < 0) << 3
        for direction in range(4):
            there = cell + stride(graph.width, direction)
            if graph.exits[cell] >> direction & 1 and not came[there]:
                if nearer >> direction & 1:
                    now[size], size = there << 2 | direction, size + 1
                else:
                    later[later_size], later_size = there << 2 | direction, later_size + 1
    return _backtrack(graph.width, source, target, came)


@kernel
def _backtrack(width: int, source: int, target: int, came: Bytes) -> Indices:
    cells, size = np.empty(0, np.int32), 0
    while target != source:
        cells = grown(cells, size + 1)
        cells[size], size = target, size + 1
        target += stride(width, opposite(came[target] - 1))
    return cells[:size][::-1]
