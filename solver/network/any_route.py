"""One legal route, found quickly on the grid itself, so that there is a result under any time or memory limit."""

from collections.abc import Sequence

import numpy as np

from manyways.solver.kernels.arrays import Bytes, Indices, grown
from manyways.solver.kernels.compiler import kernel
from manyways.solver.network.grids.grid import Window, opposite, stride
from manyways.solver.network.problem import Problem
from manyways.solver.network.stop_places import stop_places

_ARRIVAL, _IS_TARGET = 15, 16  # in a cell's mark: the direction of arrival plus one, once it is settled; and a flag


def any_route(problem: Problem) -> tuple[Indices, Window]:
    """The cells of a route that may be over the limits, and the first window that holds one. No stop is cut off."""
    for window in problem.windows():
        ways = _Ways(problem, window)
        legs = _in_given_order(problem, ways) if problem.trip.ordered else _nearest_next(problem, ways)
        if legs is not None and (last := ways.between(int(legs[-1][-1]), problem.goals)) is not None:
            cells = np.concatenate([*legs, last])
            end = stop_places(cells, problem.waypoints, problem.goals, problem.trip.ordered)[1][-1]
            return cells[: end + 1], window
    raise AssertionError("a stop is cut off")


class _Ways:
    """Finds ways within one window."""

    def __init__(self, problem: Problem, window: Window) -> None:
        self._window, self._width, self._exits = window, problem.whole_map.right, problem.exits(window)[0]

    def steps_apart(self, cell: int, other: int) -> int:
        return abs(cell % self._width - other % self._width) + abs(cell // self._width - other // self._width)

    def between(self, source: int, targets: Sequence[int]) -> Indices | None:
        """The cells after `source` of a way to one of `targets`, if there is one."""
        left, top, right, bottom = self._window
        ys, xs = np.divmod([source, *sorted(targets, key=lambda cell: self.steps_apart(source, cell))], self._width)
        places = ((ys - top) * (right - left) + xs - left)[(left <= xs) & (xs < right) & (top <= ys) & (ys < bottom)]
        marks = np.zeros(len(self._exits), np.uint8)
        marks[places[1:]] = _IS_TARGET
        end = _search(self._exits, right - left, places[0], places[1], marks)
        if end < 0:
            return None
        y, x = np.divmod(_backtrack(right - left, places[0], end, marks), right - left)
        cells: Indices = ((y + top) * self._width + x + left).astype(np.int32)
        return cells


def _in_given_order(problem: Problem, ways: _Ways) -> list[Indices] | None:
    """The start, and then a leg to each waypoint."""
    legs = [np.array([problem.start], np.int32)]
    for waypoint in problem.waypoints:
        if (leg := ways.between(int(legs[-1][-1]), [waypoint])) is None:
            return None
        legs.append(leg)
    return legs


def _nearest_next(problem: Problem, ways: _Ways) -> list[Indices] | None:
    """The start, and then legs that pass all waypoints. Each next one goes after the last stop that can reach it.

    If a route exists, then of any two waypoints one can reach the other. So it can reach the stop that follows it.
    """
    legs, waiting = [np.array([problem.start], np.int32)], problem.waypoints
    while waiting:
        distances = [ways.steps_apart(int(legs[-1][-1]), cell) for cell in waiting]
        waypoint, place = waiting[distances.index(min(distances))], len(legs)
        while (leg := ways.between(int(legs[place - 1][-1]), [waypoint])) is None:
            place -= 1
            if not place:
                return None
        legs.insert(place, leg)
        if place + 1 < len(legs):
            if (leg := ways.between(waypoint, [int(legs[place + 1][-1])])) is None:
                return None
            legs[place + 1] = leg
            waiting, leg = problem.waypoints, np.concatenate(legs)  # the leg that is gone may have passed some
        waiting = np.array(waiting)[~np.isin(waiting, leg)].tolist()
    return legs


@kernel
def _search(exits: Bytes, width: int, source: int, aim: int, marks: Bytes) -> int:
    """A* for the fewest side steps to `aim`. Returns the first target that it settles, or -1.

    A side step raises the estimated total by 0 or by 2, so two stacks serve as the priority queue: `now` holds the
    cells at the least estimate, and `later` those at 2 more. A diagonal goes there too, if side steps cannot do.
    """
    now, later = np.empty(16, np.int64), np.empty(16, np.int64)
    now[0], size, later_size = source << 3, 1, 0
    while size or later_size:
        if not size:
            now, later, size, later_size = later, now, later_size, 0
        size -= 1
        cell, arrival = now[size] >> 3, now[size] & 7
        if marks[cell] & _ARRIVAL:
            continue
        marks[cell] |= arrival + 1
        if marks[cell] & _IS_TARGET:
            return cell  # type: ignore[no-any-return]
        if size + 8 > len(now) or later_size + 8 > len(later):
            now, later = grown(now, size + 8), grown(later, later_size + 8)
        across, down = aim % width - cell % width, aim // width - cell // width
        nearer = (across > 0) | (down > 0) << 1 | (across < 0) << 2 | (down < 0) << 3
        for direction in range(8):
            there = cell + stride(width, direction)
            if not exits[cell] >> direction & 1 or marks[there] & _ARRIVAL:
                continue
            if nearer >> direction & 1:
                now[size], size = there << 3 | direction, size + 1
            elif direction < 4 or not _has_side_steps(exits, width, cell, direction):
                later[later_size], later_size = there << 3 | direction, later_size + 1
    return -1


@kernel
def _has_side_steps(exits: Bytes, width: int, cell: int, diagonal: int) -> bool:
    side = diagonal - 4
    return bool(exits[cell] >> side & 1 and exits[cell + stride(width, side)] >> (side + 1) % 4 & 1)


@kernel
def _backtrack(width: int, source: int, target: int, marks: Bytes) -> Indices:
    cells, size = np.empty(0, np.int32), 0
    while target != source:
        cells = grown(cells, size + 1)
        cells[size], size = target, size + 1
        target += stride(width, opposite((marks[target] & _ARRIVAL) - 1))
    return cells[:size][::-1]
