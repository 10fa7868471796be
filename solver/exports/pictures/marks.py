"""What the picture of any map has: its stops, and longitude and latitude along its sides."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from manyways.solver.exports.pictures.scene import INK
from manyways.solver.kernels.arrays import Floats

WAYPOINT = "#ffd92f"


def draw_stops(axes: Axes, start: ArrayLike, goals: ArrayLike, waypoints: ArrayLike, size: float) -> list[Artist]:
    """Markers of `size` points. Returns the key."""
    key: list[Artist] = []
    for label, places, marker, colour, edge in (
        ("start", start, "o", "white", INK),
        ("goal", goals, "s", INK, "white"),
        ("waypoint", waypoints, "D", WAYPOINT, INK),
    ):
        x, y = np.reshape(places, (-1, 2)).T
        if len(x):
            looks: dict[str, Any] = {
                "marker": marker,
                "ms": size * 0.85 if marker == "D" else size,
                "mfc": colour,
                "mec": edge,
                "mew": 1.5,
            }
            key += axes.plot(x, y, linestyle="", label=label, clip_on=False, zorder=5, **looks)
    return key


def mark_degrees(axes: Axes, to_lonlat: Callable[[Floats], Floats]) -> None:
    """Longitudes along the lower edge and latitudes along the left one. Elsewhere the graticule is slightly turned."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    for i, (axis, far) in enumerate([(axes.xaxis, (right, bottom)), (axes.yaxis, (left, top))]):
        edge = np.linspace((left, bottom), far, 50)
        degrees = np.unwrap(to_lonlat(edge)[:, i], period=360)
        if (np.diff(degrees) > 0).all():
            ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(degrees[0], degrees[-1])
            marks = np.array([mark for mark in ticks if degrees[0] <= mark <= degrees[-1]])
            axis.set_ticks(np.interp(marks, degrees, edge[:, i]), [f"{(m + 180) % 360 - 180:.8g}°" for m in marks])
        else:  # round a pole
            axis.set_ticks([])
