"""Ways on the grid itself, whatever they cost."""

from collections.abc import Sequence

import numpy as np

from manyways.solver.kernels.arrays import Bools, Bytes, Indices, grown, wide
from manyways.solver.kernels.bits import lowest_bit
from manyways.solver.kernels.compiler import kernel
from manyways.solver.network.grids.grid import Window, opposite, stride

_ARRIVAL, _IS_TARGET = 15, 16  # in a cell's mark: the direction of arrival plus one, once it is settled; and a flag


class GridWays:
    def __init__(self, whole_map: Window, window: Window, stops: Indices, exits: Bytes, links: Bytes) -> None:
        self._whole_map, self._window, self._stops, self._exits = whole_map, window, stops, exits
        self._width, self.is_symmetric = whole_map.right, exits is links

    def reached(self, origin: int) -> tuple[set[int], bool]:
        (y, x), window = divmod(origin, self._width), self._window
        seen = _flood(self._exits, window.right - window.left, x - window.left, y - window.top)
        stops = {cell for cell in self._stops.tolist() if _is_seen(seen, window, *divmod(cell, self._width))}
        sides = zip((seen[:, 0], seen[0], seen[:, -1], seen[-1]), window, self._whole_map, strict=True)
        return stops, any(side.any() for side, own, outer in sides if own != outer)

    def steps_apart(self, cell: int, other: int) -> int:
        return abs(cell % self._width - other % self._width) + abs(cell // self._width - other // self._width)

    def between(self, source: int, targets: Sequence[int]) -> Indices | None:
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


def _is_seen(seen: Bools, window: Window, y: int, x: int) -> bool:
    is_inside = window.left <= x < window.right and window.top <= y < window.bottom
    return is_inside and bool(seen[y - window.top, x - window.left])


@kernel
def _flood(exits: Bytes, width: int, x: int, y: int) -> Bools:
    """[y, x]: whether the cell can be reached from (x, y)."""
    seen, waiting = np.zeros(len(exits), np.bool_), np.empty(len(exits), np.int32)
    seen[y * width + x], waiting[0], count = True, y * width + x, 1
    while count:
        count -= 1
        cell = waiting[count]
        ways = wide(exits[cell])
        while ways:
            there, ways = cell + stride(width, lowest_bit(ways)), ways & ways - 1
            if not seen[there]:
                seen[there], waiting[count] = True, there
                count += 1
    return seen.reshape(-1, width)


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
