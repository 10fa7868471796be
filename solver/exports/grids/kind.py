"""The `MapKind` of a grid."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from manyways.maps.formats.rasters.dataset import import_rasterio
from manyways.maps.formats.rasters.warping import frame_of_map
from manyways.maps.kinds import AnyMap
from manyways.solver.exports.kind import Size
from manyways.solver.exports.source import Exportable
from manyways.solver.kernels.arrays import Floats, Indices
from manyways.solver.query.places import centres
from manyways.solver.routes.values import Alternative, Route

if TYPE_CHECKING:
    from manyways.solver.exports.pictures.scene import MapPanel, Scene

_POSITIONS = {"cells": (), "metres": ("x_metres", "y_metres"), "lonlat": ("longitude", "latitude")}


class GridKind:
    credit: str | None = None
    properties: tuple[str, ...] = ()
    place = "cell"
    lists_routes = False

    def __init__(self, result: Exportable) -> None:
        self._result = result
        self.line_units = "lonlat" if result.map.crs else result.units
        self.columns: tuple[str, ...] = ("step", "x", "y", *_POSITIONS[result.units])
        self.cost_units: dict[str, str] = {}

    @staticmethod
    def require_format(map: AnyMap, format: str) -> None:
        """A grid has every format."""

    def require_frame(self, format: str) -> None:
        map = self._result.map
        if format == "geotiff":
            import_rasterio("a GeoTIFF needs")
            frame_of_map(map)
        elif (format == "geojson" and map.crs) or (format == "csv" and self._result.units == "lonlat"):
            centres(map, "lonlat", [(0, 0), (map.width - 1, map.height - 1)])

    def longest(self, point: int | None, format: str) -> Size:
        return Size(max(1, self._result._most_cells(point)), "cell")

    def line(self, route: Route | Alternative) -> Floats | Indices:
        if self.line_units == "cells":
            return np.ascontiguousarray(route.cells)
        return centres(self._result.map, self.line_units, route.cells)

    def properties_of(self, route: Route | Alternative) -> tuple[object, ...]:
        return ()

    def is_ascii(self) -> bool:
        return True

    def rows(self, route: Route | Alternative, before: str, after: str) -> str:
        result, cells = self._result, route.cells
        values, place = np.column_stack((np.arange(len(cells)), cells)), "%d,%d,%d"
        if result.units != "cells":
            values, place = np.hstack((values, centres(result.map, result.units, cells))), place + ",%r,%r"
        return (before + place + after) * len(cells) % tuple(values.ravel().tolist())

    def via(self, routes: Sequence[Route | Alternative]) -> list[str]:
        return [""] * len(routes)

    def panel(self, scene: "Scene") -> "MapPanel":
        from manyways.solver.exports.grids.panel import grid_panel  # only pictures need Matplotlib

        return grid_panel(scene)
