"""The `MapKind` of a road map."""

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from manyways.maps import RoadMap
from manyways.maps.errors import InputError
from manyways.maps.kinds import AnyMap
from manyways.solver.exports.kind import Size
from manyways.solver.exports.roads.streets import RoadTrip, cost_units, is_in_degrees, streets_of, via
from manyways.solver.exports.source import RoadExportable
from manyways.solver.exports.wording import as_csv_text
from manyways.solver.kernels.arrays import Floats
from manyways.solver.query.roads.positions import in_units

if TYPE_CHECKING:
    from manyways.solver.exports.pictures.scene import MapPanel, Scene

_FOR_GRIDS = {"cec": "the competition's tables list cells", "geotiff": "it has a share for each cell"}


class RoadKind:
    properties: tuple[str, ...] = ("nodes", "edges", "streets")
    place = "street"
    lists_routes = True

    def __init__(self, result: RoadExportable) -> None:
        self._result, self._map = result, (map := result.map)
        self._text = cache(as_csv_text)
        self.credit = map.credit
        self.line_units = "lonlat" if map.crs else result.units
        self.cost_units = cost_units(map)
        in_degrees = is_in_degrees(map, result.units)
        self._adds_degrees = result.units == "lonlat" and not in_degrees
        own = () if map.positions is None else ("longitude", "latitude") if in_degrees else ("x", "y")
        added = ("longitude", "latitude") if self._adds_degrees else ()
        self.columns: tuple[str, ...] = ("step", "node", "edge", "street", *own, *added)

    @staticmethod
    def require_format(map: AnyMap, format: str) -> None:
        if format in _FOR_GRIDS:
            message = f"format {format} is for grids, as {_FOR_GRIDS[format]}. This is a road map"
            raise InputError(f"{message}: use geojson, csv, png or svg.", field="format")
        if format == "geojson" and isinstance(map, RoadMap) and map.positions is None:
            message = "GeoJSON needs positions, and this road map has none: use csv, or give each node an x and a y."
            raise InputError(message, "no_positions", "format")

    def require_frame(self, format: str) -> None:
        map: Any = self._map
        if (format == "geojson" and map.crs) or (format == "csv" and self._adds_degrees):
            points = np.vstack((map.positions, map.shapes.points)) if map.shapes else map.positions
            in_units(map, "lonlat", np.array([points.min(axis=0), points.max(axis=0)]))

    def longest(self, point: int | None, format: str) -> Size:
        result, shapes = self._result, self._map.shapes
        edges = result._most_cells(point) // 2  # it counts nodes and edges
        if format == "csv" or shapes is None or not edges:
            return Size(edges + 1, "node")
        used = np.flatnonzero(result.usage(point).share)
        # Each leg between waypoints may take an edge again.
        bends = np.sort(shapes.first[used + 1] - shapes.first[used])[-edges:].repeat(len(result.waypoints) + 1)
        return Size(edges + 1 + int(bends[-edges:].sum()), "position")

    def line(self, route: RoadTrip) -> Floats:
        return np.ascontiguousarray(self._result.positions(route, self.line_units))

    def properties_of(self, route: RoadTrip) -> tuple[object, ...]:
        return route.nodes, route.edges, streets_of(self._map, route.edges)

    def is_ascii(self) -> bool:
        map = self._map
        ids = map.nodes.tolist() if map.nodes.dtype == object else []
        return all(str(text).isascii() for text in (*ids, *(map.names.texts if map.names else ())))

    def rows(self, route: RoadTrip, before: str, after: str) -> str:
        map, edges = self._map, route.edges
        names = [map.names.texts[number] for number in map.names.numbers[edges]] if map.names else [""] * len(edges)
        columns: list[Sequence[object]] = [
            range(len(route.nodes)),
            [self._text(id) if isinstance(id, str) else id for id in route.nodes],
            ["", *edges],
            ["", *(self._text(name) for name in names)],
        ]
        if map.positions is not None:
            points = map.positions[[map.ids.number_of(route.nodes[0], "start"), *map.heads[edges]]]
            columns += points.T.tolist() + (in_units(map, "lonlat", points).T.tolist() if self._adds_degrees else [])
        return "".join(f"{before}{','.join(str(value) for value in row)}{after}" for row in zip(*columns, strict=True))

    def via(self, routes: Sequence[RoadTrip]) -> list[str]:
        return via(self._map, routes)

    def panel(self, scene: "Scene") -> "MapPanel":
        from manyways.solver.exports.roads.panel import road_panel  # only pictures need Matplotlib

        return road_panel(self._result, scene)
