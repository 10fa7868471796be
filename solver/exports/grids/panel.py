"""A grid in a picture: its cells, the heat map, the routes and the stops."""

import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter

from manyways.solver.exports.grids.lanes import in_lane
from manyways.solver.exports.grids.terrain import draw_arrows, relief
from manyways.solver.exports.pictures.marks import draw_stops, mark_degrees
from manyways.solver.exports.pictures.scene import HEAT, INK, MAP_HEIGHT, MAP_WIDTH, MOST_LANES, SHARES, MapPanel, Scene
from manyways.solver.exports.wording import shortened
from manyways.solver.query.places import centres

OPEN, WALL, CONGESTED, LAYER = "#ffffff", "#c3c9d1", "#f4978e", "#a08a66"
THIN_WALL = "#7b8794"
MOST_PIXELS = 1100  # along a side

Window = tuple[range, range]


def grid_panel(scene: Scene) -> MapPanel:
    columns, rows = view = _window(scene)
    cell = min(MAP_WIDTH / len(columns), MAP_HEIGHT / len(rows), 0.9)  # in inches
    width, height = max(cell * len(columns), 0.2), max(cell * len(rows), 0.2)
    return MapPanel(width, height, lambda axes: _draw(axes, scene, view, cell * 72))


def _window(scene: Scene) -> Window:
    """The columns and rows to show: all, but on a large map the surroundings of routes too small to see."""
    result = scene.result
    size = np.array([result.map.width, result.map.height])
    routes = [route for bundle in scene.bundles for route in bundle.routes] + scene.alternatives
    parts = [route.cells for route in routes]
    if scene.usage is not None:
        columns, rows = (np.flatnonzero(scene.usage.any(axis=axis))[[0, -1]] for axis in (0, 1))
        parts.append(np.column_stack((columns, rows)))
    if parts and size.max() > 128:
        cells = np.concatenate(parts)
        low, high = cells.min(axis=0), cells.max(axis=0) + 1
        if (span := (high - low).max()) < size.max() / 3:
            middle, reach = (low + high) // 2, span * 3 // 4 + 8
            return range(max(0, middle[0] - reach), min(size[0], middle[0] + reach)), range(
                max(0, middle[1] - reach), min(size[1], middle[1] + reach)
            )
    return range(size[0]), range(size[1])


def _draw(axes: Axes, scene: Scene, view: Window, cell: float) -> list[Artist]:
    """Draw the map, where a cell is `cell` points wide. Returns the key."""
    result = scene.result
    ground = _draw_cells(axes, scene, view)
    if (one_way := scene.result.map.one_way) is not None:
        ground += draw_arrows(axes, one_way, *view, cell)
    lines = _draw_routes(axes, scene, cell)
    stops = draw_stops(axes, result.start, result.goals, result.waypoints, float(np.clip(cell, 8, 11)))
    columns, rows = view
    axes.set(xlim=(columns.start - 0.5, columns.stop - 0.5), ylim=(rows.stop - 0.5, rows.start - 0.5))
    _mark_axes(axes, scene)
    return stops + ground + lines


def _draw_cells(axes: Axes, scene: Scene, view: Window) -> list[Artist]:
    map = scene.result.map
    columns, rows = view
    step = math.ceil(max(len(columns), len(rows)) / MOST_PIXELS)

    def pixels(values: NDArray[Any], merge: np.ufunc = np.maximum) -> NDArray[Any]:
        """One value for each block of cells: by default the greatest, so that no rare route vanishes."""
        shown = values[rows.start : rows.stop, columns.start : columns.stop]
        for axis in (0, 1):
            shown = merge.reduceat(shown, np.arange(0, shown.shape[axis], step), axis)
        return shown

    walls = pixels(map.blocked, np.add) / step**2
    wall = THIN_WALL if walls.mean() < 0.08 else WALL  # thin walls, as in a laser scan, need a darker grey
    image = np.ones((*walls.shape, 3)) * to_rgb(OPEN)
    key: list[Artist] = [Patch(color=wall, label="blocked")] if walls.any() else []
    if (layer := _cost_layer(scene)) is not None:
        weights = pixels(map.weights.values[map.weights.names.index(layer)].reshape(map.blocked.shape))
        strength = 1.0 if scene.usage is None and map.elevation is None else 0.5  # fainter under other shades
        image += strength * _shades(weights, walls < 1)[..., None] * np.subtract(to_rgb(LAYER), to_rgb(OPEN))
        key.append(Patch(color=LAYER, label=f"more {shortened(layer, 20)}"))
    if map.elevation is not None:
        image *= relief(pixels(map.elevation), walls == 0)[..., None]
    image += walls[..., None] * (to_rgb(wall) - image)
    if map.has_congestion:
        image[pixels(map.congested & ~map.blocked)] = to_rgb(CONGESTED)
        key.append(Patch(color=CONGESTED, label="congested"))
    if scene.usage is not None:
        # Widened on a large map, where a street of one cell is too thin for its shade to show.
        share = maximum_filter(pixels(scene.usage), size=1 if max(walls.shape) < 300 else 3)
        image[share > 0] = HEAT(SHARES(share[share > 0]))[:, :3]
    left, top = columns.start - 0.5, rows.start - 0.5
    extent = left, left + image.shape[1] * step, top + image.shape[0] * step, top
    smoothing = "none" if max(walls.shape) <= 400 else "antialiased"
    axes.imshow((image * 255).round().astype(np.uint8), extent=extent, interpolation=smoothing, aspect="auto")
    return key


def _cost_layer(scene: Scene) -> str | None:
    """The layer of the first objective that has one."""
    layers = scene.result.map.weights.names
    names = (name if name in layers else name.removeprefix("along:") for name in scene.result.objectives)
    return next((name for name in names if name in layers), None)


def _shades(weights: NDArray[Any], is_open: NDArray[np.bool_]) -> NDArray[np.float64]:
    """From 0 to 1. The highest values share the darkest shade, so that a few outliers do not leave the rest white."""
    values = weights[is_open] if is_open.any() else weights
    low, high = values.min(), np.percentile(values, 98)
    return np.clip((weights - low) / max(1, (high if high > low else values.max()) - low), 0, 1)  # type: ignore[no-any-return]


def _draw_routes(axes: Axes, scene: Scene, cell: float) -> list[Artist]:
    """Each bundle keeps to a lane of its own, as on a metro map, so that shared stretches show every colour."""
    lanes = max(1, min(len(scene.bundles), MOST_LANES))
    width = float(np.clip(0.85 * cell / lanes, min(1.8, (9 if scene.names else 6) / lanes), 3.2))
    is_cased = bool(scene.names) and _cost_layer(scene) is not None  # in white, to stand out from the shaded ground
    for i, bundle in enumerate(scene.bundles):
        shift = (i * lanes // len(scene.bundles) - (lanes - 1) / 2) * width / cell
        lines = [in_lane(route.cells, shift) for route in bundle.routes]
        looks: dict[str, Any] = {"joinstyle": "round", "clip_on": False}  # a lane may lie just beyond the map's edge
        if is_cased:
            axes.add_collection(LineCollection(lines, colors=OPEN, linewidths=width + 1.6, zorder=2, **looks))
        axes.add_collection(LineCollection(lines, colors=bundle.colour, linewidths=width, zorder=3, **looks))
    if not scene.alternatives:
        return []
    dashed = [in_lane(route.cells, 0) for route in scene.alternatives]
    return [
        axes.add_collection(LineCollection(dashed, colors=INK, linewidths=1.2, linestyles="--", label="alternative"))
    ]


def _mark_axes(axes: Axes, scene: Scene) -> None:
    map = scene.result.map
    if scene.result.units == "cells" or (map.origin and map.origin[2]):  # a turned map has only axes in cells
        for axis in axes.xaxis, axes.yaxis:
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
        return
    if scene.result.units == "lonlat":
        mark_degrees(axes, lambda cells: centres(map, "lonlat", cells))
        return
    zero, size = map.positions([[0, 0]])[0], map.cell_size
    for axis, first, step in (axes.xaxis, zero[0], size), (axes.yaxis, zero[1], -size):
        low, high = sorted(first + step * end for end in axis.get_view_interval())
        marks = [m for m in MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(low, high) if low <= m <= high]
        axis.set_ticks([(m - first) / step for m in marks], [f"{m:.10g} m" for m in marks])
