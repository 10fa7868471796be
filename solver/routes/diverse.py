"""The most different routes, by the similarity of Yao et al. (2022), Eq. 4."""

from collections.abc import Sequence

import numpy as np

from manyways.solver.kernels.arrays import Floats, Indices
from manyways.solver.kernels.bit_set import BitSet
from manyways.solver.routes.avoiding import avoiding
from manyways.solver.routes.farthest import farthest_points
from manyways.solver.routes.graph import RouteGraph
from manyways.solver.routes.picks import spread, uniform
from manyways.solver.routes.route_set import RouteSet

_CANDIDATES = 2000
_EDGE_VISITS = 200_000_000  # for finding routes that avoid each other: a second or two


def _cell_numbers(cells: Indices, width: int) -> Indices:
    """The distinct cells of a route."""
    return np.unique(cells[:, 1] * width + cells[:, 0])


def diverse(routes: RouteSet, points: Sequence[int], k: int, cells: int) -> list[tuple[int, Indices]]:
    """The point and cells of `k` routes on a map of `cells` cells, the most different first.

    Among few routes this is farthest-point selection on all of them. Among many it is run on candidates: a spread,
    a sample, and, as both crowd the middle of open ground, routes made to avoid each other.
    """
    total = sum(routes.counts[point] for point in points)
    if not (total and k):
        return []
    runs = spread(routes, points, max(k, _CANDIDATES))
    found = []
    if sum(size for _, size, _ in runs) < total:
        runs = spread(routes, points, _CANDIDATES // 4) + uniform(routes, points, max(k, 100), seed=0)
        found = _avoiding_each_other(routes, points, min(2 * k, _EDGE_VISITS // len(routes.graph.tails) + 1), cells)
    found += zip(*routes.decode(runs), strict=True)
    candidates = list({route.tobytes(): (point, route) for point, route in found}.values())
    sets = [_cell_numbers(route, routes.width) for _, route in candidates]
    sizes, members = np.array([len(numbers) for numbers in sets]), np.concatenate(sets)
    firsts = np.cumsum(sizes) - sizes

    def distances_from(i: int) -> Floats:
        marked = np.zeros(cells, np.int32)
        marked[sets[i]] = 1
        return 1 - 2 * np.add.reduceat(marked[members], firsts) / (sizes + sizes[i])  # type: ignore[no-any-return]

    outermost = int(distances_from(0).argmax())
    return [candidates[i] for i in farthest_points(len(candidates), k, distances_from, outermost)]


def _avoiding_each_other(routes: RouteSet, points: Sequence[int], k: int, cells: int) -> list[tuple[int, Indices]]:
    ends, penalties, found = routes.graph.ends[list(points)], np.zeros(cells), []
    for seed in range(k):
        place, numbers = avoiding(routes.graph, ends, penalties[routes.graph.cells], seed)
        penalties[numbers] += 1
        found.append((points[place], np.column_stack((numbers % routes.width, numbers // routes.width))))
    return found


def nearest_overlap(routes: RouteGraph, numbers: Indices, cells: int) -> float:
    """Eq. 4 between the route through the cells `numbers` and the one of `routes` that shares most of them."""
    own = BitSet(cells)
    own.add(numbers)
    nearest = _distinct(avoiding(routes, routes.ends, -own.holds(routes.cells).astype(np.float64), 0)[1])
    return round(2 * int(np.count_nonzero(own.holds(nearest))) / (len(_distinct(numbers)) + len(nearest)), 6)


def _distinct(numbers: Indices) -> Indices:
    """In a fraction of the time of `np.unique`, which hashes."""
    rising = np.sort(numbers)
    return rising[np.append(True, rising[1:] != rising[:-1])]  # type: ignore[no-any-return]
