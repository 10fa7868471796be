"""The streets behind the routes of a picture."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D

from manyways.maps import RoadMap
from manyways.solver.exports.pictures.scene import DPI, INK
from manyways.solver.exports.roads.view import View
from manyways.solver.exports.wording import shortened
from manyways.solver.kernels.arrays import Floats, Integers

STREET, MAIN_ROAD = "#d3d8de", "#b0b9c3"
MOST_NAMED_NODES = 40
_MOST_ARROWS = 150  # edges in the view
_MOST_VECTORS = 10_000  # segments; more become an image, which is quicker and makes a smaller SVG
_MOST_SAMPLES = 3_000_000
_EDGES_AT_ONCE = 200_000


def draw_network(axes: Axes, map: RoadMap, view: View) -> list[Artist]:
    """In grey, with main roads darker if the map has that layer. Returns the key."""
    names, edges = map.weights.names, view.edges
    is_main = map.weights.values[names.index("main_roads"), edges] > 0 if "main_roads" in names else edges < 0
    width = float(np.clip(35 / max(len(edges), 1) ** 0.5, 0.6, 1.6))
    draw_edges(axes, view, edges[~is_main], STREET, width)
    draw_edges(axes, view, edges[is_main], MAIN_ROAD, 1.5 * width)
    key: list[Artist] = [Line2D([], [], color=MAIN_ROAD, linewidth=2, label="main road")] if is_main.any() else []
    return key + (_draw_arrows(axes, map, view) if len(edges) <= _MOST_ARROWS else [])


def draw_edges(axes: Axes, view: View, edges: Integers, colour: Any, width: float) -> None:
    """Lines that are `width` points wide."""
    if len(edges) <= _MOST_VECTORS and len(segments := view.segments(edges)[0]) <= _MOST_VECTORS:
        lines = np.concatenate((segments, np.full((len(segments), 1, 2), np.nan)), axis=1).reshape(-1, 2)
        axes.plot(*lines.T, color=colour, linewidth=width, solid_capstyle="round", zorder=1)
        return
    from scipy.ndimage import gaussian_filter

    parts = np.array_split(edges, len(edges) // _EDGES_AT_ONCE + 1)
    ink = sum(_ink(view.segments(part)[0], view.size, _MOST_SAMPLES // len(parts)) for part in parts)
    pixels = width * DPI / 72
    image = np.full((*np.shape(ink), 4), (*to_rgb(colour), 0.0))
    image[..., 3] = (gaussian_filter(ink, 0.3 * pixels) * 0.6 * pixels).clip(0, 1)  # most streets are drawn both ways
    extent = 0, view.size[0], 0, view.size[1]
    axes.imshow((image * 255).astype(np.uint8), extent=extent, origin="lower", aspect="auto", zorder=1)


def draw_nodes(axes: Axes, map: RoadMap, view: View) -> None:
    """With their ids, where there is room for them."""
    if len(view.nodes) > MOST_NAMED_NODES:
        return
    axes.plot(*view.at(view.nodes).T, linestyle="", marker="o", ms=5, mfc="white", mec=INK, mew=0.8, zorder=4)
    box = {"boxstyle": "round,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.7}
    for node, (x, y) in zip(view.nodes.tolist(), view.at(view.nodes), strict=True):
        axes.text(x, y + 9, shortened(str(map.ids[node]), 20), ha="center", va="bottom", size=8.5, bbox=box, zorder=6)


def middle(view: View, edge: int, share: float = 0.5) -> tuple[Floats, Floats]:
    """The point that lies that `share` along an edge, and the direction there."""
    segments = view.segments(np.array([edge]))[0]
    steps = segments[:, 1] - segments[:, 0]
    ends = np.cumsum(lengths := np.hypot(*steps.T))
    i = int(ends.searchsorted(share * ends[-1]))
    return segments[i, 1] - steps[i] * (ends[i] - share * ends[-1]) / (lengths[i] or 1), steps[i]


def _ink(segments: Floats, size: Floats, most_samples: int) -> Floats:
    """[y, x]: the length of line in each pixel."""
    firsts, steps = segments[:, 0], segments[:, 1] - segments[:, 0]
    with np.errstate(all="ignore"):  # Liang and Barsky's clipping, in which a level line meets two sides at infinity
        near, far = -firsts / steps, (size - firsts) / steps
    enter, leave = np.fmax(*np.fmin(near, far).T).clip(0, 1), np.fmin(*np.fmax(near, far).T).clip(0, 1)
    inside = np.nan_to_num(leave - enter).clip(min=0)
    lengths = np.hypot(*steps.T) * inside * DPI / 72
    counts = np.ceil(lengths * min(2, most_samples / max(lengths.sum(), 1))).astype(np.int64)
    owners = np.arange(len(counts)).repeat(counts)
    along = (np.arange(len(owners)) - (counts.cumsum() - counts)[owners] + 0.5) / counts[owners]
    points = firsts[owners] + steps[owners] * (enter[owners] + along * inside[owners])[:, None]
    columns, rows = shape = np.ceil(size * DPI / 72).astype(np.int64)
    x, y = (points * (shape / size)).astype(np.int64).clip(0, shape - 1).T
    return np.bincount(y * columns + x, lengths[owners] / counts[owners], rows * columns).reshape(rows, columns)  # type: ignore[return-value]


def _draw_arrows(axes: Axes, map: RoadMap, view: View) -> list[Artist]:
    ends = list(zip(map.tails[view.edges].tolist(), map.heads[view.edges].tolist(), strict=True))
    one_way = [edge for edge, pair in zip(view.edges.tolist(), ends, strict=True) if pair[::-1] not in ends]
    for edge in one_way:
        point, (east, north) = middle(view, edge, 0.7)
        turn = np.degrees(np.arctan2(north, east)) - 90
        corners = np.exp(1j * np.radians(turn + np.array([90, 235, 305, 90])))
        marker = np.column_stack((corners.real, corners.imag))
        axes.plot(*point, marker=marker, ms=9, mfc=INK, mec="white", mew=0.5, alpha=0.75, zorder=4)
    return [Line2D([], [], linestyle="", marker=">", mew=0, color=INK, alpha=0.75, label="one way")] * bool(one_way)
