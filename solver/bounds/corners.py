"""The corners of a set of points: their local upper bounds (Klamroth, Lacour and Vanderpooten, 2015).

Costs that no point weakly dominates lie strictly below some corner. So a corner under which the lower bounds leave no
room holds no route, and the factor by which all corners must shrink for that is a proven gap.
"""

import math
from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import UNREACHED, Bools, Floats, Integers, product
from manyways.solver.kernels.compiler import inline, kernel, short_loops, tight

_LEAST_GAP, _MOST_GAP = 1e-9, 1e12
_BISECTIONS = 22  # of the gap's logarithm, which leaves it at most a hundred-thousandth too large
_MOST_POINTS = {3: 40_000, 4: 8000}  # by the number of objectives
_MOST_CORNERS = 150_000  # with three or four
_FEW_CORNERS = 2000  # with more objectives
_ROUNDING = 1e-12  # more than floats lose in a weighted sum


class Feasible(NamedTuple):
    """What the costs `y` of every optimal route obey: `lowest <= y <= limits` and `weights @ y >= least`."""

    lowest: Integers  # [objective]
    limits: Integers  # [objective]
    weights: Floats  # [row, objective]
    least: Floats  # [row]


def corners_of(points: Integers, feasible: Feasible) -> Integers:
    """[corner, objective], UNREACHED where unbounded. `points` do not dominate each other.

    With over two objectives, the corners can be very many. Then some points are left out, which only raises them.
    """
    if points.shape[1] == 2:
        first, second = points[np.argsort(points[:, 0])].T
        corners = np.column_stack((np.append(first, UNREACHED), np.append(UNREACHED, second)))
        return corners[may_hold_route(highest_below(corners, 0.0, feasible), feasible)]
    objectives, is_swept = points.shape[1], points.shape[1] in _MOST_POINTS
    if len(points):  # the best under each weight, under even shares and in each objective come first, then a sample
        weights = np.vstack((feasible.weights, 1 / (feasible.lowest + 1.0).clip(min=1), np.eye(objectives)))
        best, sample = product(weights, points.T).argmin(axis=1), np.random.default_rng(0).permutation(len(points))
        points = points[np.append(best, sample[: _MOST_POINTS.get(objectives, _FEW_CORNERS)])]
    points = points[np.lexsort(points.T[::-1])] if is_swept else points
    return _cut_corners(
        np.ascontiguousarray(points),
        np.full((1, objectives), UNREACHED),
        feasible,
        _MOST_CORNERS if is_swept else _FEW_CORNERS,
        is_swept,
    )


def cut_by(points: Integers, corners: Integers, feasible: Feasible) -> Integers:
    """The corners of what lies below `corners` and is not weakly dominated by one of `points`."""
    if not len(corners):
        return corners
    points = points[(points < corners.max(axis=0)).all(axis=1)]
    return _cut_corners(points, corners, feasible, 2 * len(corners) + _FEW_CORNERS, False)


def highest_below(corners: Integers, tolerance: float, feasible: Feasible) -> Integers:
    """For each corner, the highest costs within the limits that stay below it when multiplied by `1 + tolerance`."""
    if tolerance:
        shrunk = np.ceil(corners * ((1 + _ROUNDING) / (1 + tolerance))).astype(np.int64)
        corners = np.where(corners < UNREACHED, np.minimum(shrunk, corners), corners)
    return np.minimum(corners - 1, feasible.limits)


def may_hold_route(highest: Integers, feasible: Feasible) -> Bools:
    """For each row of costs, whether an optimal route could cost that or less."""
    may = np.empty(len(highest), np.bool_)
    _may_hold_routes(np.ascontiguousarray(highest), feasible, may)
    return may


def gap_of(corners: Integers, feasible: Feasible) -> float:
    """A tolerance, nearly the least, at which no corner has room. Infinite if there is none."""

    def not_ruled_out(tolerance: float) -> Integers:
        return corners[may_hold_route(highest_below(corners, tolerance, feasible), feasible)]

    if not len(corners := not_ruled_out(0.0)):
        return 0.0
    if len(not_ruled_out(_MOST_GAP)):
        return math.inf
    low, high = _LEAST_GAP, _MOST_GAP
    for _ in range(_BISECTIONS):
        middle = math.sqrt(low * high)
        if len(left := not_ruled_out(middle)):
            low, corners = middle, left
        else:
            high = middle
    return high


@kernel
@short_loops
def _cut_corners(points: Integers, first: Integers, feasible: Feasible, most: int, is_sorted: bool) -> Integers:
    """Add each point: every corner above it gives way to one for each objective, lowered to the point.

    If the points are sorted, a corner that is lowered in the first objective lies above no later one, and is set aside.
    """
    objectives = points.shape[1]
    corners = np.empty((most * (objectives + 1) + 1, objectives), np.int64)  # those set aside are at the end
    above = np.empty((most + 1, objectives), np.int64)  # the corners that are nowhere below the point
    count, aside = len(first), len(corners)
    for i in range(count):
        _copy(first[i], corners[i])
    for point in points:
        if count + len(corners) - aside > most:
            break
        found, i = 0, 0
        while i < count:
            if _is_at_most(point, corners[i], -1):
                _copy(corners[i], above[found])
                found += 1
                if _is_below(point, corners[i]):
                    count -= 1
                    _copy(corners[count], corners[i])
                    continue
            i += 1
        for i in range(found):
            for objective in range(objectives if _is_below(point, above[i]) else 0):
                is_final = is_sorted and objective == 0
                new = corners[aside - 1 if is_final else count]
                _copy(above[i], new)
                new[objective] = point[objective]
                if _may_hold_route(new, 1, feasible) and not _is_redundant(above[:found], i, objective, point):
                    count, aside = count + (not is_final), aside - is_final
    for i in range(aside, len(corners)):
        _copy(corners[i], corners[count + i - aside])
    return corners[: count + len(corners) - aside].copy()


@inline
def _copy(source: Integers, target: Integers) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@inline
def _is_at_most(one: Integers, other: Integers, ignored: int) -> bool:
    result = True
    for i in range(len(one)):
        result &= (one[i] <= other[i]) | (i == ignored)
    return result


@inline
def _is_below(one: Integers, other: Integers) -> bool:
    result = True
    for i in range(len(one)):
        result &= one[i] < other[i]
    return result


@inline
def _is_redundant(above: Integers, corner: int, objective: int, point: Integers) -> bool:
    """Whether `above[corner]`, lowered in `objective`, lies under another corner that stays or is lowered likewise."""
    for other in range(len(above)):
        if other != corner and _is_at_most(above[corner], above[other], objective):
            is_twin = _is_at_most(above[other], above[corner], objective) and _is_below(point, above[other])
            if not is_twin or other < corner:
                return True
    return False


@tight
@short_loops
def _may_hold_routes(highest: Integers, feasible: Feasible, may: Bools) -> None:
    for row in range(len(may)):
        may[row] = _may_hold_route(highest[row], 0, feasible)


@inline
def _may_hold_route(costs: Integers, less: int, feasible: Feasible) -> bool:
    """Whether an optimal route could cost at most `costs - less`."""
    for objective in range(len(costs)):
        if min(costs[objective] - less, feasible.limits[objective]) < feasible.lowest[objective]:
            return False
    for row in range(len(feasible.least)):
        total = 0.0
        for objective in range(len(costs)):
            total += feasible.weights[row, objective] * min(costs[objective] - less, feasible.limits[objective])
        if total < feasible.least[row] * (1 - _ROUNDING):
            return False
    return True
