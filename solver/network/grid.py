"""The pass over the grid that finds each cell's exits and costs."""

import numpy as np

from manyways.solver.kernels.arrays import UNREACHED, Bools, Bytes, Integers
from manyways.solver.kernels.compiler import inline, kernel, tight

LENGTH, DISTANCE, CONGESTION, INTERSECTIONS, TURNS = range(-1, -6, -1)
KINDS = {
    "length": LENGTH,
    "distance": DISTANCE,
    "congestion": CONGESTION,
    "intersections": INTERSECTIONS,
    "turns": TURNS,
}
STRAIGHT, DIAGONAL = 1_000_000_000, 1_414_213_562  # with 4 moves a straight step is simply 1

_BLOCK = 512  # cells whose costs stay in the processor's cache while each column is written
_THREE_OR_MORE = sum(1 << sides for sides in range(16) if sides.bit_count() >= 3)


@kernel
def grid_costs(
    blocked: Bools, closed: Bools, congested: Bools, layers: Integers, kinds: Integers, moves: int
) -> tuple[Bytes, Integers, Integers, Integers, Integers]:
    """The arrays of a cost graph: exits, the costs of cells, steps and turns, and limits that bar nothing."""
    columns = len(kinds)
    exits = _exits(closed, moves)
    step_costs = np.zeros((8, columns), np.int64)
    turn_costs = np.zeros(columns, np.int64)
    limits = np.empty(columns, np.int64)
    sides = exits
    for column in range(columns):
        kind = kinds[column]
        limits[column] = UNREACHED - 1
        if kind == INTERSECTIONS:
            sides = _exits(blocked, np.int64(4))  # type: ignore[arg-type]  # a literal would compile it again
        if kind == TURNS:
            turn_costs[column] = 1
        if kind == DISTANCE:
            for direction in range(moves):
                step_costs[direction, column] = 1 if moves == 4 else (STRAIGHT if direction < 4 else DIAGONAL)
    cell_costs = np.empty((closed.size, columns), np.int64)
    red, flat = congested.reshape(-1), cell_costs.reshape(-1)
    for first in range(0, closed.size, _BLOCK):
        last = min(first + _BLOCK, closed.size)
        for column in range(columns):
            kind, costs = kinds[column], flat[first * columns + column :]
            _fill(
                costs,
                columns,
                kind,
                layers[kind, first:last] if kind >= 0 else flat[:0],
                red[first:last],
                sides[first:last],
            )
    return exits, cell_costs, step_costs, turn_costs, limits


@inline
def _fill(costs: Integers, columns: int, kind: int, layer: Integers, red: Bools, sides: Bytes) -> None:
    """Write one column for a block of cells. Unsigned indices spare numba's test for a negative one."""
    if kind >= 0:
        for i in range(len(red)):
            costs[np.uint64(i * columns)] = layer[i]
    elif kind == CONGESTION:
        for i in range(len(red)):
            costs[np.uint64(i * columns)] = red[i]
    elif kind == INTERSECTIONS:
        for i in range(len(red)):
            costs[np.uint64(i * columns)] = _THREE_OR_MORE >> sides[i] & 1
    else:
        for i in range(len(red)):
            costs[np.uint64(i * columns)] = kind == LENGTH


@kernel
def _exits(closed: Bools, moves: int) -> Bytes:
    height, width = closed.shape
    free = np.zeros((height + 2, width + 2), np.uint8)  # framed, so that the loop below needs no test for an edge
    for y in range(height):
        for x in range(width):
            free[y + 1, x + 1] = not closed[y, x]
    exits = np.empty((height, width), np.uint8)
    allowed = (1 << moves) - 1
    for y in range(height):
        above, here, below, row = free[y], free[y + 1], free[y + 2], exits[y]
        for x in range(width):
            east, south, west, north = here[x + 2], below[x + 1], here[x], above[x + 1]
            ways = east | south << 1 | west << 2 | north << 3
            ways |= (east & south & below[x + 2]) << 4 | (south & west & below[x]) << 5
            ways |= (west & north & above[x]) << 6 | (north & east & above[x + 2]) << 7
            row[x] = ways & allowed * here[x + 1]
    return exits.reshape(closed.size)


@tight
def is_positive(layer: Integers, closed: Bools) -> bool:
    """Whether `layer` is above zero on every usable cell."""
    height, width = closed.shape
    for y in range(height):
        for x in range(width):
            if layer[y * width + x] == 0 and not closed[y, x]:
                return False
    return True
