"""From paths of a route graph to cells."""

import numpy as np

from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.routes.counting import Limbs, PathCounts, unrank
from manyways.solver.routes.graph import RouteGraph

_POINT, _SIZE = range(2)  # a run: its point and how many routes, then the limbs of the first one's number
_EDGE, _HEAD = range(2)


@kernel
def walk(routes: RouteGraph, counted: PathCounts, width: int, runs: Limbs, places: Indices, firsts: Integers) -> None:
    """Write the cells of all routes of `runs` into `places`, as rows of x and y. Uses up `runs`.

    Route i is `places[firsts[i] : firsts[i + 1]]`. Only the first route of a run is found by counting.
    """
    nodes, longest = np.empty(len(runs), np.int32), 1
    for i in range(len(runs)):
        nodes[i], longest = routes.ends[runs[i, _POINT]], max(longest, counted.longest[runs[i, _POINT]])
    paths = np.empty((len(runs), longest), np.int32)
    unrank(routes, counted, nodes, runs, paths)
    _walk_runs(routes, width, runs, paths, np.empty((longest, 2), np.int32), places.reshape(-1), firsts)


@tight
def _walk_runs(
    routes: RouteGraph, width: int, runs: Limbs, paths: Indices, stack: Indices, places: Indices, firsts: Integers
) -> None:
    """`stack` holds a path's edges and their heads, from the end back. `places` is flat."""
    route = firsts[0] = 0
    for i in range(len(runs)):
        node, depth = np.int64(routes.ends[runs[i, _POINT]]), 0
        while depth < paths[i, 0]:
            stack[depth, _EDGE], stack[depth, _HEAD] = paths[i, depth + 1], node
            node, depth = routes.tails[paths[i, depth + 1]], depth + 1
        kept, kept_cells = 0, 0  # the edges shared with the route before, and their cells
        for left in range(np.int64(runs[i, _SIZE]) - 1, -1, -1):
            while node:
                stack[depth, _EDGE], stack[depth, _HEAD] = routes.first_edge[node], node
                node, depth = routes.tails[routes.first_edge[node]], depth + 1
            first = firsts[route]
            at = _write(routes, width, stack[kept:depth], places, first)
            source, target = places[2 * (first - kept_cells) : 2 * first], places[2 * at :]
            for j in range(len(source)):
                target[j] = source[j]
            route += 1
            firsts[route] = at + kept_cells
            if left:  # the next route: change the edge nearest to the start that has a next one
                kept, kept_cells = depth, firsts[route] - first - 1
                while True:
                    kept -= 1
                    edge = stack[kept, _EDGE]
                    stretch = routes.stretches[edge]
                    kept_cells -= routes.first_cell[stretch + 1] - routes.first_cell[stretch]
                    if edge + 1 < routes.first_edge[stack[kept, _HEAD] + 1]:
                        break
                stack[kept, _EDGE], node, depth = edge + 1, routes.tails[edge + 1], kept + 1


@inline
def _write(routes: RouteGraph, width: int, stack: Indices, places: Indices, at: int) -> int:
    """Write the start and the cells of `stack` from place `at` on. Returns the next free place."""
    written = places[2 * at :]
    written[0], count = routes.start, 1
    for step in range(len(stack) - 1, -1, -1):
        stretch = routes.stretches[stack[step, _EDGE]]
        first, last = np.uint64(routes.first_cell[stretch]), np.uint64(routes.first_cell[stretch + 1])
        while first < last:
            written[np.uint64(2 * count)] = routes.cells[first]
            first, count = first + np.uint64(1), count + 1
    per_cell = 1 / width  # this vectorises where dividing does not, and is exact for any map that fits in memory
    for i in range(count):
        y = np.int32((written[2 * i] + 0.5) * per_cell)
        written[2 * i], written[2 * i + 1] = written[2 * i] - y * np.int32(width), y
    return at + count
