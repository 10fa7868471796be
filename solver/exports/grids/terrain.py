"""What a picture shows of heights and directions: shaded relief, and the arrows of one-way cells."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from manyways.solver.exports.pictures.scene import MUTED
from manyways.solver.kernels.arrays import Bools, Bytes, Floats

_DARKEST = 0.6  # of a cell's own brightness
_TYPICAL_SLOPES = 2.5  # a slope of this many times the mean is nearly fully lit, or fully dark
_LEAST_CELL = 3  # points, below which an arrow cannot be made out


def relief(heights: Floats, is_open: Bools) -> Floats:
    """[y, x]: the brightness under a light from the north-west. Slopes count relative to the map's own."""
    framed = np.pad(np.where(is_open, heights, np.nan), 1, "edge")
    slopes = np.nan_to_num(framed[1:-1, 2:] - framed[1:-1, :-2]) + np.nan_to_num(framed[2:, 1:-1] - framed[:-2, 1:-1])
    steep = _TYPICAL_SLOPES * np.abs(slopes).mean() or 1
    return _DARKEST + (1 - _DARKEST) * (1 + np.tanh(0.5 + slopes / steep)) / 2  # type: ignore[no-any-return]


def draw_arrows(axes: Axes, one_way: Bytes, columns: range, rows: range, cell: float) -> list[Artist]:
    """Draw them, where a cell is `cell` points wide. Returns the key."""
    shown = one_way[rows.start : rows.stop, columns.start : columns.stop]
    if cell < _LEAST_CELL or not shown.any():
        return []
    for bit, marker in enumerate(">v<^"):
        y, x = np.nonzero(shown >> bit & 1)
        size = min(0.4 * cell, 8)
        axes.plot(x + columns.start, y + rows.start, linestyle="", marker=marker, ms=size, mew=0, color=MUTED, zorder=1)
    return [Line2D([], [], linestyle="", marker=">", mew=0, color=MUTED, label="one way")]
