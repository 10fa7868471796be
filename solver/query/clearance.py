"""The kernels of `clearance` and `snap`: cells near a wall, and the nearest open cell."""

import math

import numpy as np

from manyways.solver.kernels.arrays import Bools
from manyways.solver.kernels.compiler import kernel, tight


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


@tight
def nearest_open(closed: Bools, x: int, y: int) -> tuple[int, int]:
    """The open cell nearest to (x, y), the first in reading order among equals, or (-1, -1)."""
    height, width = closed.shape
    best, found = 1 << 62, (-1, -1)
    for row in range(height):
        if (row - y) ** 2 < best:
            for column in range(width):
                gap = (row - y) ** 2 + (column - x) ** 2
                if gap < best and not closed[row, column]:
                    best, found = gap, (column, row)
    return found
