"""Put a route graph into the form that counting needs."""

import numpy as np

from manyways.solver.kernels.arrays import NEVER, Bools, Indices, Integers
from manyways.solver.kernels.bits import is_set
from manyways.solver.kernels.compiler import inline, kernel, short_loops, tight
from manyways.solver.routes.graph import RouteGraph


@kernel
@short_loops
def arranged(costs: Integers, routes: RouteGraph, stop: Bools) -> tuple[Integers, RouteGraph]:
    """With the points sorted by their costs, and the graph `ordered`. If `stop` is set meanwhile, it is of no use."""
    points = np.empty((2, len(costs)), np.int32)
    order = points[_merge_sort(costs, points)]
    sorted_costs, ends = np.empty(costs.shape, np.int64), np.empty(len(costs), np.int32)
    for place, point in enumerate(order):
        ends[place] = routes.ends[point]
        for column in range(costs.shape[1]):
            sorted_costs[place, column] = costs[point, column]
    return sorted_costs, _ordered(routes, ends, stop)


@inline
def _merge_sort(costs: Integers, points: Indices) -> int:
    """Merge back and forth between the two rows of `points`. Returns the row that ends up sorted."""
    count, row, span = len(costs), 0, 1
    for point in range(count):
        points[0, point] = point
    while span < count:
        source, target = points[row], points[1 - row]
        for first in range(0, count, 2 * span):
            middle, last = min(first + span, count), min(first + 2 * span, count)
            left, right = first, middle
            for place in range(first, last):
                from_left = right == last or (left < middle and _is_less(costs[source[left]], costs[source[right]]))
                target[place] = source[left if from_left else right]
                left, right = left + from_left, right + (not from_left)
        row, span = 1 - row, 2 * span
    return row


@inline
def _is_less(one: Integers, other: Integers) -> bool:
    column = 0
    while column < len(one) - 1 and one[column] == other[column]:
        column += 1
    return one[column] < other[column]  # type: ignore[no-any-return]


def ordered(routes: RouteGraph, ends: Indices) -> RouteGraph:
    """Only what leads to `ends`, numbered level by level so that every edge leads to a higher node close by.

    The edges into a node keep their order, and so the routes keep theirs.
    """
    return arranged(np.arange(len(ends)).reshape(-1, 1), routes._replace(ends=ends), NEVER)[1]


@kernel
@short_loops
def _ordered(routes: RouteGraph, ends: Indices, stop: Bools) -> RouteGraph:
    leaving = np.zeros(len(routes.first_edge), np.int32)
    order = np.empty(len(routes.first_edge) + len(ends), np.int32)
    renamed = np.zeros(len(routes.first_cell), np.int32)
    nodes, edges, stretches, cells = _reach(routes, ends, leaving, order, renamed)
    result = RouteGraph(
        routes.start,
        np.empty(len(ends), np.int32),
        np.zeros(nodes + 1, np.int32),
        np.empty(edges, np.int32),
        np.empty(edges, np.int32),
        np.zeros(stretches + 1, np.int32),
        np.empty(cells, np.int32),
    )
    if not is_set(stop):
        _sort(routes, ends, leaving, order)
    if not is_set(stop):
        _copy(routes, ends, order, leaving, renamed, result)
    return result


@tight
def _reach(
    routes: RouteGraph, ends: Indices, leaving: Indices, found: Indices, renamed: Indices
) -> tuple[int, int, int, int]:
    """Count the edges that leave each node, and mark the stretches in use. Returns the sizes of the result."""
    done, count, edges, stretches, cells = 0, 0, 0, 0, 0
    for end in ends:
        if end:
            found[count] = end
            count += 1
    while done < count:
        for edge in range(routes.first_edge[found[done]], routes.first_edge[found[done] + 1]):
            tail, stretch = routes.tails[edge], routes.stretches[edge]
            if tail and not leaving[tail]:
                found[count] = tail
                count += 1
            leaving[tail] += 1
            edges += 1
            if not renamed[stretch]:
                renamed[stretch] = -1
                stretches, cells = stretches + 1, cells + routes.first_cell[stretch + 1] - routes.first_cell[stretch]
        done += 1
    return count + 1, edges, stretches, cells


@tight
def _sort(routes: RouteGraph, ends: Indices, leaving: Indices, order: Indices) -> None:
    """Kahn's algorithm, from the ends back. No edge leaves an end."""
    done, count = 0, 0
    for end in ends:
        if end:
            order[count] = end
            count += 1
    while done < count:
        for edge in range(routes.first_edge[order[done]], routes.first_edge[order[done] + 1]):
            tail = routes.tails[edge]
            leaving[tail] -= 1
            if tail and not leaving[tail]:
                order[count] = tail
                count += 1
        done += 1


@tight
def _copy(
    routes: RouteGraph, ends: Indices, order: Indices, number: Indices, renamed: Indices, result: RouteGraph
) -> None:
    nodes, edges, stretches, cells = len(result.first_edge) - 1, 0, 0, 0
    number[0] = 0
    for node in range(1, nodes):
        old = order[nodes - 1 - node]
        number[old] = node
        for edge in range(routes.first_edge[old], routes.first_edge[old + 1]):
            stretch = routes.stretches[edge]
            if renamed[stretch] < 0:
                for i in range(routes.first_cell[stretch], routes.first_cell[stretch + 1]):
                    result.cells[cells] = routes.cells[i]
                    cells += 1
                renamed[stretch] = stretches
                stretches += 1
                result.first_cell[stretches] = cells
            result.tails[edges], result.stretches[edges] = number[routes.tails[edge]], renamed[stretch]
            edges += 1
        result.first_edge[node + 1] = edges
    for point in range(len(ends)):
        result.ends[point] = number[ends[point]]
