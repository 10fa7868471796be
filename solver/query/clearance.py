"""The kernels of `clearance` and `snap`: cells near a wall, and the nearest open cell."""

import math
from collections.abc import Set

import numpy as np

from manyways.maps import Map
from manyways.maps.cells import Cell
from manyways.solver.kernels.arrays import Bools
from manyways.solver.kernels.compiler import kernel, tight
from manyways.solver.query.derived import derived


def closed_cells(map: Map, radius: float) -> Bools:
    """[y, x]: blocked, or nearer to a wall than `radius` cells."""

    def compute() -> Bools:
        closed = map.blocked.copy()
        close_near_walls(closed, radius)
        return closed

    return derived(map, ("closed", radius), compute)


@kernel
def close_near_walls(closed: Bools, radius: float) -> None:
    """Close each cell on whose centre a disc of `radius` cells would overlap a closed cell. Touching is allowed."""
    height, width = closed.shape
    no_wall = width + height + 2  # further than any radius
    rows_away = np.empty((height, width), np.int32)  # to the nearest wall in the same column
    for y in range(height):
        for x in range(width):
            rows_away[y, x] = 0 if closed[y, x] else (rows_away[y - 1, x] + 1 if y else no_wall)
    for y in range(height - 2, -1, -1):
        for x in range(width):
            rows_away[y, x] = min(rows_away[y, x], rows_away[y + 1, x] + 1)
    radius -= 1e-9  # so that a disc that exactly touches a wall fits, despite rounding
    for y in range(height):
        right, left = -1, width  # how far the walls passed so far close this row, in each of the two sweeps
        for x in range(width):
            right = max(right, x + _columns_closed(rows_away[y, x], radius))
            closed[y, x] |= x <= right
        for x in range(width - 1, -1, -1):
            left = min(left, x - _columns_closed(rows_away[y, x], radius))
            closed[y, x] |= x >= left


@tight
def _columns_closed(rows_away: int, radius: float) -> int:
    """How many columns to each side a wall closes in a row that is `rows_away` from it; -1 if it closes no cell."""
    gap = max(rows_away - 0.5, 0.0)
    return math.floor(math.sqrt(radius * radius - gap * gap) + 0.5) if gap < radius else -1


def nearest_open(closed: Bools, avoided: Set[Cell], cell: Cell) -> list[Cell]:
    """The open cells that are nearest to `cell`, in reading order. It looks no further than it must."""
    (x, y), reach = cell, 2
    while True:
        left, top = max(x - reach, 0), max(y - reach, 0)
        free = ~closed[top : y + reach + 1, left : x + reach + 1]
        for column, row in avoided:
            if 0 <= row - top < free.shape[0] and 0 <= column - left < free.shape[1]:
                free[row - top, column - left] = False
        rows, columns = np.nonzero(free)
        squares = (rows + top - y) ** 2 + (columns + left - x) ** 2
        if free.size == closed.size or (len(squares) and squares.min() <= reach**2):
            nearest = squares == squares.min(initial=1 << 62)
            return list(zip((columns[nearest] + left).tolist(), (rows[nearest] + top).tolist(), strict=True))
        reach = math.isqrt(squares.min()) + 1 if len(squares) else 2 * reach
