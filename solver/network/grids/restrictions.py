"""The steps that `one_way` and `max_slope` forbid. A query that has neither never compiles these kernels."""

import numpy as np

from manyways.solver.kernels.arrays import Bytes, Integers, wide
from manyways.solver.kernels.bits import lowest_bit
from manyways.solver.kernels.compiler import kernel, tight
from manyways.solver.network.grids.grid import Window, opposite, stride

# [the arrows of a cell, as in Map.one_way]: a bit for each direction that has a part against one of them. Side d is a
# part of the diagonals 4 + d and 4 + (d - 1) % 4.
_AGAINST = np.array(
    [
        np.bitwise_or.reduce([0, *(1 << back | 16 << back | 16 << (back - 1) % 4 for back in backs)])
        for backs in ([side ^ 2 for side in range(4) if arrows >> side & 1] for arrows in range(16))
    ],
    np.uint8,
)


@tight
def forbid_steep(exits: Bytes, window: Window, heights: Integers, width: int, straight: int, diagonal: int) -> None:
    """Close each exit that rises or falls by more than `straight`, or on a diagonal by more than `diagonal`."""
    place = 0
    for y in range(window.top, window.bottom):
        for cell in range(y * width + window.left, y * width + window.right):
            ways = wide(exits[place])
            while ways:
                direction, ways = lowest_bit(ways), ways & ways - 1
                rise = abs(heights[cell + stride(width, direction)] - heights[cell])
                exits[place] ^= wide(rise > (straight if direction < 4 else diagonal)) << direction
            place += 1


@kernel
def forbid_wrong_way(exits: Bytes, window: Window, arrows: Bytes) -> Bytes:
    """Close each exit that goes against the arrow of either of its cells. Returns the links that remain."""
    width, links = window.right - window.left, exits.copy()
    for y in range(window.bottom - window.top):
        for x in range(width):
            against, place = wide(_AGAINST[arrows[window.top + y, window.left + x]]), y * width + x
            ways = wide(links[place]) if against else 0
            while ways:
                direction, ways = lowest_bit(ways), ways & ways - 1
                beside, back = place + stride(width, direction), opposite(direction)
                exits[place] &= ~(against & 1 << direction)
                exits[beside] &= ~(against & 1 << back)
                if not (exits[place] >> direction | exits[beside] >> back) & 1:
                    links[place] &= ~(1 << direction)
                    links[beside] &= ~(1 << back)
    return links
