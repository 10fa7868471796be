"""A set of points of which none dominates another, with a k-d tree to find those that may dominate a new one."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.solver.kernels.arrays import UNREACHED, Bools, Indices, Integers
from manyways.solver.kernels.compiler import inline, tight

DOMINATED = -1
_LEAF = 24  # the most points in a leaf
_POINT_COUNT, _BOX_COUNT = range(2)  # the entries of `Front._sizes`


class _Boxes(NamedTuple):
    """The nodes of the tree. The first are the roots, one for each group. A box never shrinks."""

    low: Integers  # [box, objective]
    high: Integers
    halves: Indices  # the first of its two halves, which stand side by side; 0 for a leaf
    axis: Indices
    pivot: Integers  # the most that a point of the first half costs on `axis`
    counts: Indices  # how many points a leaf holds
    members: Indices  # [box, place] -> point
    member_costs: Integers  # [box, objective, place]: the members' costs again, laid out to be compared all at once
    stack: Indices  # room for the boxes that a search has yet to open


class _Points(NamedTuple):
    costs: Integers  # [point, column]
    alive: Bools  # false once a point is dominated


class Front:
    """Points are numbered as they come, and keep their numbers when they are dominated.

    Only points of one group compete. A column after the `objectives` decides between points that tie in those.
    """

    def __init__(self, columns: int, objectives: int, groups: int = 1) -> None:
        boxes = groups + 2
        corners = np.full((boxes, objectives), UNREACHED), np.full((boxes, objectives), -1)
        halves, axis, counts, stack = np.zeros((4, boxes), np.int32)
        leaves = np.empty((boxes, _LEAF), np.int32), np.empty((boxes, objectives, _LEAF), np.int64)
        self._boxes = _Boxes(*corners, halves, axis, np.empty(boxes, np.int64), counts, *leaves, stack)
        self._points = _Points(np.empty((0, columns), np.int64), np.empty(0, np.bool_))
        self._sizes = np.array([0, groups])

    @property
    def size(self) -> int:
        return int(self._sizes[_POINT_COUNT])

    @property
    def costs(self) -> Integers:
        return self._points.costs[: self.size]

    @property
    def alive(self) -> Bools:
        return self._points.alive[: self.size]

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in (*self._boxes, *self._points))

    def offer(self, costs: Integers, groups: NDArray[Any] | None = None, trusted: bool = False) -> Integers:
        """For each row of `costs`, the number of the point that it makes or ties with, or DOMINATED.

        `trusted` rows are known neither to dominate nor to tie with each other or any point.
        """
        points = np.zeros(len(costs), np.int64) if groups is None else groups.astype(np.int64)
        self._points = _Points._make(enlarged(array, self.size + len(costs)) for array in self._points)
        costs, done = np.ascontiguousarray(costs), 0
        while (done := _offer(self._boxes, self._points, self._sizes, costs, points, done, trusted)) < len(costs):
            self._boxes = _Boxes._make(enlarged(array, len(array) + 16) for array in self._boxes)
        return points


def enlarged(array: NDArray[Any], rows: int) -> NDArray[Any]:
    """`array` if it has so many `rows`, else a copy that has, with room to spare."""
    if rows <= len(array):
        return array
    larger = np.empty((max(rows, len(array) * 3 // 2), *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger


@tight
def _offer(
    boxes: _Boxes, points: _Points, sizes: Integers, costs: Integers, numbers: Integers, done: int, trusted: bool
) -> int:
    """Offer the rows of `costs` from `done` on, until the boxes run out. Returns how many rows are done.

    `numbers` holds a row's group until it is done, and then its point. After each row, the leaves hold exactly the
    non-dominated points so far, and each box encloses the points below it.
    """
    while done < len(costs) and sizes[_BOX_COUNT] + 2 <= len(boxes.halves):
        row, root = costs[done], numbers[done]
        other = -1 if trusted else _weakly_dominating(boxes, root, row)
        order = 1 if other < 0 else _compare(row, points.costs[other], boxes.low.shape[1])
        numbers[done] = DOMINATED if order < 0 else (sizes[_POINT_COUNT] if order else other)
        if order > 0:
            if not trusted:
                _drop_dominated(boxes, points, root, row)
            for column in range(len(row)):
                points.costs[sizes[_POINT_COUNT], column] = row[column]
            points.alive[sizes[_POINT_COUNT]] = True
            _insert(boxes, points, sizes, root)
        done += 1
    return done


@inline
def _compare(row: Integers, other: Integers, objectives: int) -> int:
    """Whether `row` is worse (-1), equal (0) or wins the tie-break (1), when `other` weakly dominates it."""
    for column in range(len(row)):
        if row[column] != other[column]:
            return 1 if column >= objectives and row[column] < other[column] else -1
    return 0


@inline
def _lies_past(corners: Integers, box: int, row: Integers, sign: int) -> bool:
    """Whether the corner is above `row` in some objective (sign 1), or below it (sign -1)."""
    past = False
    for axis in range(corners.shape[1]):
        past |= sign * (corners[box, axis] - row[axis]) > 0
    return past


@inline
def _members_within(boxes: _Boxes, box: int, row: Integers, sign: int) -> int:
    """A bit for each member that is nowhere above `row` (sign 1), or nowhere below it (sign -1)."""
    found = (1 << boxes.counts[box]) - 1
    for axis in range(boxes.low.shape[1]):
        past, cost = 0, row[axis]
        for place in range(_LEAF):
            past |= (sign * (boxes.member_costs[box, axis, place] - cost) > 0) << place
        found &= ~past
        if not found:
            break
    return found  # type: ignore[no-any-return]


@tight
def _weakly_dominating(boxes: _Boxes, root: int, row: Integers) -> int:
    """A point that weakly dominates `row` in the objectives, or -1."""
    boxes.stack[0], depth = root, 1
    while depth:
        depth -= 1
        box = boxes.stack[depth]
        if _lies_past(boxes.low, box, row, 1):
            continue
        half = boxes.halves[box]
        if half:
            boxes.stack[depth], boxes.stack[depth + 1] = half, half + 1  # the nearer half comes first
            depth += 2
            continue
        found = _members_within(boxes, box, row, 1)
        if found:
            place = 0
            while not found >> place & 1:
                place += 1
            return boxes.members[box, place]  # type: ignore[no-any-return]
    return -1


@tight
def _drop_dominated(boxes: _Boxes, points: _Points, root: int, row: Integers) -> None:
    """Remove the points that `row` weakly dominates."""
    boxes.stack[0], depth = root, 1
    while depth:
        depth -= 1
        box = boxes.stack[depth]
        if _lies_past(boxes.high, box, row, -1):
            continue
        half = boxes.halves[box]
        if half:
            boxes.stack[depth], boxes.stack[depth + 1] = half, half + 1
            depth += 2
            continue
        dominated = _members_within(boxes, box, row, -1)
        if dominated:
            count, boxes.counts[box] = boxes.counts[box], 0
            for place in range(count):
                if dominated >> place & 1:
                    points.alive[boxes.members[box, place]] = False
                else:
                    _enclose(boxes, points, box, boxes.members[box, place])


@tight
def _enclose(boxes: _Boxes, points: _Points, box: int, point: int) -> None:
    """Put `point` into `box`, if it is a leaf, and in any case widen the box to enclose it."""
    for axis in range(boxes.low.shape[1]):
        cost = points.costs[point, axis]
        boxes.low[box, axis], boxes.high[box, axis] = min(boxes.low[box, axis], cost), max(boxes.high[box, axis], cost)
        if not boxes.halves[box]:
            boxes.member_costs[box, axis, boxes.counts[box]] = cost
    if not boxes.halves[box]:
        boxes.members[box, boxes.counts[box]] = point
        boxes.counts[box] += 1


@inline
def _half_for(boxes: _Boxes, points: _Points, box: int, point: int) -> int:
    return boxes.halves[box] + (points.costs[point, boxes.axis[box]] > boxes.pivot[box])  # type: ignore[no-any-return]


@tight
def _insert(boxes: _Boxes, points: _Points, sizes: Integers, root: int) -> None:
    """Put the newest point into its leaf. A full leaf is halved along its relatively widest objective."""
    box, point = root, sizes[_POINT_COUNT]
    sizes[_POINT_COUNT] += 1
    _enclose(boxes, points, box, point)
    while boxes.halves[box]:
        box = _half_for(boxes, points, box, point)
        _enclose(boxes, points, box, point)
    if boxes.counts[box] < _LEAF:
        return
    widest = 0.0
    for axis in range(boxes.low.shape[1]):
        low, high = UNREACHED, 0
        for cost in boxes.member_costs[box, axis]:
            low, high = min(low, cost), max(high, cost)
        width = (high - low) / (boxes.high[root, axis] - boxes.low[root, axis] + 1)
        if width > widest:
            widest, boxes.axis[box], boxes.pivot[box] = width, axis, low + (high - low) // 2
    boxes.halves[box] = sizes[_BOX_COUNT]
    sizes[_BOX_COUNT] += 2
    for half in range(sizes[_BOX_COUNT] - 2, sizes[_BOX_COUNT]):
        boxes.halves[half] = boxes.counts[half] = 0
        for axis in range(boxes.low.shape[1]):
            boxes.low[half, axis], boxes.high[half, axis] = UNREACHED, -1
    for member in boxes.members[box]:
        _enclose(boxes, points, _half_for(boxes, points, box, member), member)
