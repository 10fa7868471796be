"""Between a map's metres and longitude and latitude in WGS 84."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from manyways.maps.errors import InputError
from manyways.maps.formats.rasters.dataset import import_rasterio, isolated
from manyways.maps.formats.rasters.warping import crs_of_map
from manyways.maps.map import Map
from manyways.maps.roads.road_map import RoadMap

_WGS_84 = 4326
_DECIMALS = 8  # about a millimetre


def lonlat_of(map: Map, cells: ArrayLike) -> NDArray[np.float64]:
    """The centres of `cells` as an (n, 2) array of longitude and latitude. Raises InputError."""
    return to_lonlat(map, map.positions(cells))


def to_lonlat(map: Map | RoadMap, points: NDArray[np.float64]) -> NDArray[np.float64]:
    """`points` in the map's metres as longitude and latitude. Raises InputError."""
    places = _transformed(map, points, to_degrees=True)
    if not np.isfinite(places).all():
        raise InputError("the map lies outside the area of its crs: check its origin.", field="crs")
    return places.round(_DECIMALS)


def position_of(map: Map | RoadMap, longitude: float, latitude: float) -> list[float] | None:
    """In the map's metres, or None for a place that is not on Earth, or that the map's system cannot show."""
    if abs(longitude) > 360 or abs(latitude) > 90:
        return None
    position = _transformed(map, np.array([[longitude, latitude]]), to_degrees=False)[0]
    return position.tolist() if np.isfinite(position).all() else None


def _transformed(map: Map | RoadMap, places: NDArray[np.float64], to_degrees: bool) -> NDArray[np.float64]:
    rasterio = import_rasterio("longitude and latitude need")
    from rasterio.warp import transform

    with isolated():
        systems = crs_of_map(map), rasterio.CRS.from_epsg(_WGS_84)
        try:
            return np.column_stack(transform(*systems[:: 1 if to_degrees else -1], *places.T))
        except Exception:  # rasterio gives GDAL's errors no public class
            return np.full(places.shape, np.nan)
