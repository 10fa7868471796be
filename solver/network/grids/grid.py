"""A query on a grid: which steps there are, and what each costs. Cells are numbered `y * width + x`."""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Bools, Bytes, Indices, Integers, unsigned, wide
from manyways.solver.kernels.byte_arrays import WORD_BYTES, set_word, word_at
from manyways.solver.kernels.compiler import inline, kernel, tight

# East, south, west, north, then the diagonals: diagonal 4 + d lies between sides d and d + 1.
DX = np.array([1, 0, -1, 0, 1, -1, -1, 1], np.int64)
DY = np.array([0, 1, 0, -1, 1, 1, -1, -1], np.int64)

# The kinds of column. Those from DISTANCE on are paid for steps, not for cells.
LENGTH, CONGESTION, INTERSECTIONS, TURNS, LAYER, DISTANCE, ALONG, CLIMB = range(8)
# What describes a column: its kind, its layer, the length of a straight step and of a diagonal one, its limit, and
# what the layer's values are divided by.
KIND, LAYER_NUMBER, STRAIGHT, DIAGONAL, LIMIT, DIVISOR = range(6)


class Grid(NamedTuple):
    """The map's own arrays, never copies, so that making one costs nothing on the largest map."""

    closed: Bools  # [y, x]: blocked, or too near a wall
    avoided: Indices  # further cells that are closed
    congested: Bools  # [y, x]
    intersections: Bools  # [y, x], where some column counts them
    layers: Integers  # [layer, cell]
    heights: Integers  # [cell], where a column or a rule needs them
    columns: Integers  # [column, KIND ...]
    moves: int


class Window(NamedTuple):
    """The cells from `left` and `top` up to, and without, `right` and `bottom`. It numbers them row by row."""

    left: int
    top: int
    right: int
    bottom: int


def cell_count(window: Window) -> int:
    return (window.right - window.left) * (window.bottom - window.top)


@inline
def opposite(direction: int) -> int:
    return direction ^ 2


@inline
def stride(width: int, direction: int) -> int:
    """What a step in `direction` adds to a cell's number."""
    return DY[unsigned(direction)] * width + DX[unsigned(direction)]  # type: ignore[no-any-return]


@inline
def place_in(window: Window, width: int, cell: int) -> int:
    """The window's number for `cell` of a map that is `width` wide, or -1 where it lies outside."""
    y, x = cell // width, cell % width
    if x < window.left or x >= window.right or y < window.top or y >= window.bottom:
        return -1
    return (y - window.top) * (window.right - window.left) + x - window.left


@inline
def is_on_border(window: Window, width: int, height: int, x: int, y: int) -> bool:
    """Whether (x, y) lies on an edge of the window beyond which the map goes on."""
    across = (x == window.left and x > 0) | (x + 1 == window.right and x + 1 < width)
    return across | (y == window.top and y > 0) | (y + 1 == window.bottom and y + 1 < height)


@inline
def cell_cost(grid: Grid, column: int, cell: int) -> int:
    """What a route pays for standing on `cell`."""
    kind = grid.columns[column, KIND]
    if kind == LAYER:
        return grid.layers[unsigned(grid.columns[column, LAYER_NUMBER]), unsigned(cell)]  # type: ignore[no-any-return]
    if kind == CONGESTION:
        return wide(grid.congested.flat[cell])
    if kind == INTERSECTIONS:
        return wide(grid.intersections.flat[cell])
    return wide(kind == LENGTH)


@inline
def step_cost(grid: Grid, column: int, here: int, there: int, direction: int) -> int:
    """What a route pays for the step from `here` in `direction`, and for standing on `there`. Turns are apart."""
    kind = grid.columns[column, KIND]
    if kind < DISTANCE:
        return cell_cost(grid, column, there)
    length: int = grid.columns[column, STRAIGHT + (direction >> 2)]
    if kind == DISTANCE:
        return length
    if kind == CLIMB:
        rise: int = grid.heights[there] - grid.heights[here]
        return rise * (rise > 0)
    layer, divisor = grid.columns[column, LAYER_NUMBER], grid.columns[column, DIVISOR]
    return length * (_divided(grid.layers[layer, here], divisor) + _divided(grid.layers[layer, there], divisor))


@inline
def _divided(value: int, divisor: int) -> int:
    """Rounded to the nearest, but never from above zero to zero."""
    if divisor == 1:
        return value
    return (value + (divisor >> 1)) // divisor + ((value > 0) & (value < divisor >> 1))


@kernel
def find_exits(grid: Grid, window: Window) -> Bytes:
    """For each cell of the window, bit d says that it can be left in direction d without leaving the window."""
    width, height = window.right - window.left, window.bottom - window.top
    free = np.zeros((height + 2, width + 2 + WORD_BYTES), np.uint8)  # framed, so that no test for an edge is needed
    exits = np.empty(height * width + WORD_BYTES, np.uint8)
    _fill_exits(grid, window, free, exits)
    return exits[: height * width]


@inline
def _fill_exits(grid: Grid, window: Window, free: Bytes, exits: Bytes) -> None:
    width, height, allowed = window.right - window.left, window.bottom - window.top, (1 << grid.moves) - 1
    for y in range(height):
        closed, row = grid.closed[window.top + y, window.left :], free[y + 1, 1:]
        for x in range(width):
            row[x] = not closed[x]
    for cell in grid.avoided:
        place = place_in(window, grid.closed.shape[1], cell)
        if place >= 0:
            free[place // width + 1, place % width + 1] = 0
    for y in range(height):
        above, here, below, x = free[y], free[y + 1], free[y + 2], 0
        while x < width:  # a word of cells at a time. What passes the row's end is overwritten by the next row
            east, south = word_at(here, x + 2), word_at(below, x + 1)
            west, north = word_at(here, x), word_at(above, x + 1)
            ways = east | south << 1 | west << 2 | north << 3
            ways |= (east & south & word_at(below, x + 2)) << 4 | (south & west & word_at(below, x)) << 5
            ways |= (west & north & word_at(above, x)) << 6 | (north & east & word_at(above, x + 2)) << 7
            set_word(exits, y * width + x, ways & allowed * word_at(here, x + 1))
            x += WORD_BYTES


@tight
def evaluate(grid: Grid, cells: Indices, costs: Integers) -> None:
    """Write the costs of the route through `cells` into `costs`."""
    width, heading = grid.closed.shape[1], -1
    for column in range(len(costs)):
        costs[column] = cell_cost(grid, column, cells[0])
    for i in range(1, len(cells)):
        here, there, direction = cells[i - 1], cells[i], 0
        while direction < 7 and (
            DX[direction] != there % width - here % width or DY[direction] != there // width - here // width
        ):
            direction += 1
        for column in range(len(costs)):
            turned = grid.columns[column, KIND] == TURNS and heading >= 0 and direction != heading
            costs[column] += step_cost(grid, column, here, there, direction) + turned
        heading = direction
