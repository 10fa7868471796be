"""The part of a road map that a picture shows, on paper: in points from the panel's lower left corner."""

import math
from collections import Counter

import numpy as np

from manyways.maps import RoadMap
from manyways.maps.roads.geometry import cut_shapes, first_of
from manyways.maps.roads.parts import Shapes
from manyways.solver.exports.pictures.scene import MAP_HEIGHT, MAP_WIDTH
from manyways.solver.kernels.arrays import Floats, Integers

_MARGIN = 0.07  # of the longer side, around the routes
_LEAST_SHAPE = np.array([0.75, 0.5])  # the least width and height, over the longer side
_MOST_BOWED = 2000  # edges in the view
_BOW, _LOOP = 18.0, 11.0  # points


class View:
    """Frames the nodes `stops` and the `edges`, with as much of the network around them as fills the panel.

    `size` is the panel's width and height, `edges` are those that may cross it, and `nodes` those that lie in it.
    """

    def __init__(self, map: RoadMap, positions: Floats, in_degrees: bool, stops: Integers, edges: Integers) -> None:
        self._map, self._in_degrees, self._origin = map, in_degrees, positions[stops[0]]
        # A degree of longitude is shorter than one of latitude. Over a region, one factor is exact enough.
        east = max(math.cos(math.radians(positions[stops, 1].mean())), 0.01) if in_degrees else 1
        self._stretch = np.array([east, 1.0])
        nodes = self._on_plane(positions)
        shapes = map.shapes or Shapes(np.zeros(len(map.tails) + 1, np.int64), np.empty((0, 2)))
        self._nodes, self._shapes = nodes, Shapes(shapes.first, self._on_plane(shapes.points))
        wanted = np.vstack((nodes[stops], self._lines(edges).points))
        self._corner, extent = _window(wanted, np.vstack((nodes, self._shapes.points)), self._short_edge(stops))
        self.scale = 72 * min(MAP_WIDTH / extent[0], MAP_HEIGHT / extent[1])  # points for a unit of y
        self.size = extent * self.scale
        self._nodes = (nodes - self._corner) * self.scale
        self._shapes = Shapes(shapes.first, (self._shapes.points - self._corner) * self.scale)
        self.nodes = np.flatnonzero(self._sides(self._nodes) == 0)
        self.edges = self._crossing()
        if len(self.edges) <= _MOST_BOWED:
            self._shapes = self._with_bows()

    def at(self, nodes: Integers | list[int]) -> Floats:
        return self._nodes[nodes]

    def on_map(self, points: Floats) -> Floats:
        """From paper to the map's own coordinates."""
        return (points / self.scale + self._corner) / self._stretch + self._origin  # type: ignore[no-any-return]

    def segments(self, edges: Integers) -> tuple[Floats, Integers]:
        """The (n, 2, 2) straight pieces of `edges`, in order, and the place in `edges` of each one's edge."""
        first, points = self._lines(edges)
        begins = np.delete(np.arange(len(points)), first[1:] - 1)
        return np.stack((points[begins], points[begins + 1]), axis=1), np.arange(len(edges)).repeat(np.diff(first) - 1)

    def _lines(self, edges: Integers) -> Shapes:
        """The shapes of `edges`, each with its two nodes."""
        first, points = self._shapes
        inner = cut_shapes(points, first[edges], first[edges + 1], np.zeros(len(edges), np.bool_))
        ends = self._nodes[np.column_stack((self._map.tails[edges], self._map.heads[edges])).ravel()]
        places = np.column_stack((inner.first[:-1], inner.first[1:])).ravel()
        return Shapes(inner.first + 2 * np.arange(len(edges) + 1), np.insert(inner.points, places, ends, axis=0))

    def _on_plane(self, points: Floats) -> Floats:
        away = points - self._origin
        if self._in_degrees:  # the short way round, also across the 180th meridian
            away[:, 0] = (away[:, 0] + 180) % 360 - 180
        return away * self._stretch  # type: ignore[no-any-return]

    def _short_edge(self, stops: Integers) -> float:
        """The length of a typical edge at the stops, which sets the least that a picture shows."""
        map = self._map
        edges = np.flatnonzero(np.isin(map.tails, stops) | np.isin(map.heads, stops))
        lengths = np.hypot(*(self._nodes[map.tails[edges]] - self._nodes[map.heads[edges]]).T)
        return float(np.median(lengths[lengths > 0])) if (lengths > 0).any() else 0.0

    def _sides(self, points: Floats) -> Integers:
        """A bit for each side of the panel beyond which a point lies, as in Cohen and Sutherland's clipping."""
        (x, y), (width, height) = points.T, self.size
        return 1 * ~(x >= 0) | 2 * ~(x <= width) | 4 * ~(y >= 0) | 8 * ~(y <= height)  # type: ignore[no-any-return]

    def _crossing(self) -> Integers:
        map, (first, points) = self._map, self._shapes
        sides, is_placed = self._sides(self._nodes), np.isfinite(self._nodes[:, 0])
        beyond = sides[map.tails] & sides[map.heads]
        if len(bent := np.flatnonzero(np.diff(first))):
            beyond[bent] &= np.bitwise_and.reduceat(self._sides(points), first[bent])
        return np.flatnonzero((beyond == 0) & is_placed[map.tails] & is_placed[map.heads])

    def _with_bows(self) -> Shapes:
        """The shapes, with one for each loop and each further parallel edge that has none, or it could not be seen."""
        (first, points), seen, bows = self._shapes, Counter[tuple[int, int]](), {}
        for edge in self.edges[first[self.edges + 1] == first[self.edges]].tolist():
            ends = int(self._map.tails[edge]), int(self._map.heads[edge])
            tail, head = (complex(*self._nodes[node]) for node in ends)
            rank, along = seen[ends], np.linspace(0, 1, 14)[1:-1]
            seen[ends] += 1
            if ends[0] == ends[1]:
                bows[edge] = tail + 1j * (_LOOP + 3 * rank) * (1 - np.exp(2j * np.pi * along))
            elif rank and tail != head:
                # To either side in turn, and the same for both directions of a street.
                side = (-1) ** (rank + (ends[0] < ends[1])) * ((rank + 1) // 2) * min(_BOW / abs(head - tail), 0.25)
                bows[edge] = tail + (head - tail) * (along + 4j * side * along * (1 - along))
        if not bows:
            return self._shapes
        sizes, added = np.diff(first), np.array(list(bows.values()))
        sizes[list(bows)] = added.shape[1]
        places = first[list(bows)].repeat(added.shape[1])
        return Shapes(first_of(sizes), np.insert(points, places, added.reshape(-1, 1).view(np.float64), axis=0))


def _window(wanted: Floats, network: Floats, edge: float) -> tuple[Floats, Floats]:
    """The lower left corner and the extent of what to show."""
    low, high = wanted.min(axis=0), wanted.max(axis=0)
    least, most = np.nanmin(network, axis=0), np.nanmax(network, axis=0)
    span, whole = max((high - low).max(), 4 * edge), (most - least).max()
    if span > 0.7 * whole or not span:
        low, high, span = least, most, whole or 1.0
    margin = _MARGIN * span
    panel = np.array([MAP_WIDTH, MAP_HEIGHT])
    room = panel * max(((high - low + 2 * margin) / panel).max(), span / MAP_WIDTH)
    extent = np.minimum(room, most - least + 2 * margin)
    extent = np.maximum(extent, _LEAST_SHAPE * extent.max())
    # Centred on the routes, but moved to where the network is.
    corner = np.clip((low + high - extent) / 2, least - margin, most + margin - extent)
    return np.where(extent > most - least + 2 * margin, (least + most - extent) / 2, corner), extent
