"""A road map in a picture: the network, each street's share of the routes, the routes and the stops."""

import math
from collections import Counter
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from scipy.spatial import KDTree

from manyways.maps.roads.geometry import EARTH_RADIUS
from manyways.solver.exports.pictures.marks import draw_stops, mark_degrees
from manyways.solver.exports.pictures.scene import HEAT, INK, MOST_LANES, SHARES, MapPanel, Scene
from manyways.solver.exports.roads.lanes import beside, lane_numbers
from manyways.solver.exports.roads.layout import layout
from manyways.solver.exports.roads.network import draw_edges, draw_network, draw_nodes, middle
from manyways.solver.exports.roads.streets import is_in_degrees
from manyways.solver.exports.roads.view import View
from manyways.solver.exports.source import RoadExportable
from manyways.solver.kernels.arrays import Floats
from manyways.solver.query.roads.positions import in_units

_SHADES = 12
_BADGE = 16  # points across


def road_panel(result: RoadExportable, scene: Scene) -> MapPanel:
    """Raises InputError if the map has no positions, and the routes are too long for a computed layout."""
    map = result.map
    stops = np.array([map.ids.number_of(id, "stop") for id in (result.start, *result.goals, *result.waypoints)])
    routes = [route for bundle in scene.bundles for route in bundle.routes] + scene.alternatives
    edges = np.array(sorted({edge for route in routes for edge in route.edges}), np.int64)
    if scene.usage is not None:
        edges = np.union1d(edges, np.flatnonzero(scene.usage))
    # Of many goals, only those that a route reaches need be in the picture.
    framed = np.delete(stops, range(1, 1 + len(result.goals))) if len(result.goals) > 10 and routes else stops
    positions = map.positions
    if positions is None:
        goal = map.heads[routes[0].edges[-1]] if routes and routes[0].edges else stops[0 if routes else 1]
        positions = layout(map, np.union1d(framed, map.heads[edges]), stops[0], goal)
    view = View(map, positions, is_in_degrees(map, result.units), framed, edges)

    def draw(axes: Axes) -> list[Artist]:
        ground = draw_network(axes, map, view)
        if scene.usage is not None:
            _draw_usage(axes, view, scene.usage)
        lines = _draw_routes(axes, result, scene, view)
        if scene.names:
            _draw_badges(axes, scene, view, view.at(stops))
        draw_nodes(axes, map, view)
        start, goals, waypoints = np.split(stops, [1, 1 + len(result.goals)])
        marks = draw_stops(axes, view.at(start), view.at(goals[np.isin(goals, view.nodes)]), view.at(waypoints), 11)
        axes.set(xlim=(0, view.size[0]), ylim=(0, view.size[1]))
        _mark_axes(axes, result, view)
        return marks + ground + lines

    return MapPanel(view.size[0] / 72, view.size[1] / 72, draw)


def _draw_usage(axes: Axes, view: View, usage: Any) -> None:
    """Wider than the routes that lie on it, and the most used streets on top."""
    edges = np.flatnonzero(usage)
    shades = np.rint(np.asarray(SHARES(usage[edges])) * _SHADES) / _SHADES
    width = float(np.clip(250 / len(view.edges) ** 0.5, 2, 7))
    for shade in np.unique(shades):
        draw_edges(axes, view, edges[shades == shade], HEAT(shade), width)


def _draw_routes(axes: Axes, result: RoadExportable, scene: Scene, view: View) -> list[Artist]:
    """Each bundle keeps to a lane of its own, as on a metro map, so that shared streets show every colour."""
    bundles = scene.bundles
    lanes = max(1, min(len(bundles), MOST_LANES))
    width = 1.8 if scene.usage is not None else float(np.clip(10 / lanes, 1.5, 3))
    lane_of = [i * lanes // len(bundles) for i in range(len(bundles))]
    taken: list[set[int]] = [set() for _ in range(lanes + bool(scene.alternatives))]
    for lane, bundle in zip(lane_of, bundles, strict=True):
        taken[lane].update(*(route.edges for route in bundle.routes))
    taken[-1].update(*(alternative.edges for alternative in scene.alternatives))
    numbers = lane_numbers(result.map, taken)

    def line(stretches: list[list[int]], lane: int) -> Floats:
        parts = [np.empty((0, 2))]
        for edges in filter(None, stretches):
            segments, owners = view.segments(np.array(edges))
            shifts = width * np.array([numbers[lane][edge] for edge in edges])[owners]
            parts += [beside(segments, shifts), np.full((1, 2), np.nan)]
        return np.vstack(parts).T

    plot = partial(axes.plot, solid_capstyle="round", solid_joinstyle="round")
    for lane, bundle in zip(lane_of, bundles, strict=True):
        points = line([route.edges for route in bundle.routes], lane)
        if len(bundles) <= MOST_LANES and scene.usage is None:  # cased in white, to stand out from the streets
            plot(*points, color="white", linewidth=width + 1.6, zorder=2)
        plot(*points, color=bundle.colour, linewidth=width, zorder=3)
    if not scene.alternatives:
        return []
    dashed = line(_each_edge_once([alternative.edges for alternative in scene.alternatives]), -1)
    return [*plot(*dashed, color=INK, linewidth=1.2, linestyle="--", label="alternative")]


def _each_edge_once(routes: list[list[int]]) -> list[list[int]]:
    """The stretches of `routes` that no earlier one has. Dashes on top of each other would make a solid line."""
    stretches: list[list[int]] = []
    seen: set[int] = set()
    for edges in routes:
        stretches += [list(stretch) for is_seen, stretch in groupby(edges, seen.__contains__) if not is_seen]
        seen.update(edges)
    return stretches


def _draw_badges(axes: Axes, scene: Scene, view: View, stops: Floats) -> None:
    """Each point's number on its route: clear of other marks, where the fewest routes run, and far from the others."""
    taken = [{edge for route in bundle.routes for edge in route.edges} for bundle in scene.bundles]
    takers = Counter(edge for edges in taken for edge in edges)
    middles = {edge: middle(view, edge)[0] for edge in takers}
    marks = list(stops[np.isfinite(stops[:, 0])])
    for bundle, own in zip(scene.bundles, taken, strict=True):
        if not (edges := sorted(own)):
            continue
        spots = [middles[edge] for edge in edges]
        others = [spot for edge, spot in middles.items() if edge not in own]
        is_covered, away = KDTree(marks).query(spots)[0] < _BADGE, KDTree(others + marks).query(spots)[0]
        marks.append(spots[np.lexsort(np.array([-away, [takers[edge] for edge in edges], is_covered]))[0]])
        box = {"boxstyle": "round,pad=0.25,rounding_size=0.6", "fc": "white", "ec": bundle.colour, "lw": 1.8}
        looks: dict[str, Any] = {"ha": "center", "va": "center", "size": 8, "weight": "bold", "zorder": 4.5}
        axes.text(marks[-1][0], marks[-1][1], str(bundle.point), bbox=box, **looks)


def _mark_axes(axes: Axes, result: RoadExportable, view: View) -> None:
    map = result.map
    if map.positions is None:
        axes.set(xticks=[], yticks=[])
        return
    in_degrees = is_in_degrees(map, result.units)
    in_metres = not in_degrees and bool(map.crs or result.units == "metres")
    if in_degrees or result.units == "lonlat":
        mark_degrees(axes, lambda points: in_units(map, "lonlat", view.on_map(points)))
    else:
        corners = view.on_map(np.array([(0, 0), view.size]))
        for axis, (low, high) in zip((axes.xaxis, axes.yaxis), corners.T, strict=True):
            marks = [m for m in MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high) if low <= m <= high]
            axis.set_ticks([(m - low) * view.scale for m in marks], [f"{m:.10g}" for m in marks])
    for label in axes.get_yticklabels():  # which can be too long for the margin
        label.set(rotation=90, va="center")
    if in_degrees or in_metres:
        _draw_scale_bar(axes, (math.radians(EARTH_RADIUS) if in_degrees else 1) / view.scale)


def _draw_scale_bar(axes: Axes, metres_a_point: float) -> None:
    power = 10.0 ** math.floor(math.log10(most := 80 * metres_a_point))
    metres = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= most)
    axes.plot([8, 8, 8 + metres / metres_a_point, 8 + metres / metres_a_point], [11, 8, 8, 11], color=INK, linewidth=1)
    text = f"{metres / 1000:,g} km" if metres >= 1000 else f"{metres:g} m"
    axes.text(8 + metres / metres_a_point / 2, 11, text, ha="center", va="bottom", size=8)
