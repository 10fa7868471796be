"""Putting a raster on square cells in metres: its own if it has such, new ones, or those of a map."""

import math
from typing import Any, NamedTuple

import numpy as np

from manyways.maps.crs import refuse_files
from manyways.maps.errors import InputError, parsing, shown
from manyways.maps.formats.rasters.dataset import Raster, import_rasterio, isolated
from manyways.maps.limits import MapLimits, check_shape
from manyways.maps.map import Map
from manyways.maps.roads.road_map import RoadMap

_MOST_DISTORTION = 0.05  # beyond this, a system's metres are not those of the ground: Web Mercator's, for one
_UTM_REACH = 8  # degrees of longitude on each side of the centre, within which UTM is true to 1% or 2%
_FARTHEST = 2e8  # metres or feet from the origin of a projected system
_UTM_LATITUDES = -80, 84
_NO_SYSTEM = "EPSG:3857"  # stands in on both sides where neither has one, so that only the transforms count


class Frame(NamedTuple):
    """A grid in the world."""

    crs: Any  # a rasterio CRS, or None
    transform: Any  # an Affine from (column, row) to coordinates
    width: int
    height: int

    def is_aligned_with(self, other: "Frame") -> bool:
        """Whether both have the same cells, to within half of one at every corner."""
        if (self.width, self.height) != (other.width, other.height) or (
            self.crs and other.crs and self.crs != other.crs
        ):
            return False
        corners = [(x, y) for x in (0, self.width) for y in (0, self.height)]
        return all(math.dist(_apply(~other.transform, *_apply(self.transform, *xy)), xy) < 0.5 for xy in corners)


def frame_of_raster(raster: Raster) -> Frame:
    height, width = raster.numbers.shape
    crs = raster.crs if raster.crs and (raster.crs.is_geographic or raster.crs.is_projected) else None
    if crs:
        refuse_files(crs.to_wkt())
    return _on_earth(Frame(crs, raster.transform, width, height))


def frame_of_map(map: Map) -> Frame:
    rasterio = import_rasterio()
    left, bottom, yaw = map.origin or (0, 0, 0)
    cos, sin = map.cell_size * math.cos(yaw), map.cell_size * math.sin(yaw)
    transform = rasterio.Affine(cos, sin, left - map.height * sin, sin, -cos, bottom + map.height * cos)
    return _on_earth(Frame(crs_of_map(map), transform, map.width, map.height))


def crs_of_map(map: Map | RoadMap) -> Any:
    if not map.crs:
        return None
    crs_type = import_rasterio().CRS
    try:
        with isolated():
            return crs_type.from_epsg(int(map.crs[5:])) if map.crs.startswith("EPSG:") else crs_type.from_wkt(map.crs)
    except ValueError:
        raise InputError(f"the map's crs {shown(map.crs)} is no known system.", field="crs") from None


def crs_text(crs: Any) -> str | None:
    if not crs:
        return None
    with isolated():
        code = crs.to_epsg(confidence_threshold=100)
        return f"EPSG:{code}" if code else str(crs.to_wkt())


def metric_frame(source: Frame, limits: MapLimits) -> Frame:
    """Square cells in metres with north up: those of `source` if they are such, else no larger than its own."""
    rasterio = import_rasterio()
    t = source.transform
    with parsing("a raster with a georeference"), isolated():
        crs = source.crs and (source.crs if _has_true_metres(source) else _local_crs(source))
        same_cells = Frame(crs, rasterio.Affine(abs(t.a), 0, t.c, 0, -abs(t.a), t.f), source.width, source.height)
        if t.a and math.isclose(t.a, -t.e, rel_tol=0.01) and same_cells.is_aligned_with(source):
            return same_cells
        side = min(_cell_sides(source, crs))
        digits = 2 - math.floor(math.log10(side))
        side = math.floor(round(side * 10**digits, 6)) / 10**digits
        steps = np.linspace(0, 1, 33)  # along each edge, which is curved in another system
        outline = [(x, y) for along in steps for x, y in ((along, 0), (along, 1), (0, along), (1, along))]
        xs, ys = _project(source, [(x * source.width, y * source.height) for x, y in outline], crs)
        width, height = (max(math.ceil(round(np.ptp(axis) / side, 6)), 1) for axis in (xs, ys))
    check_shape(width, height, limits)
    return Frame(crs, rasterio.Affine(side, 0, round(xs.min(), 6), 0, -side, round(ys.max(), 6)), width, height)


def warp(raster: Raster, target: Frame, is_smooth: bool) -> Raster:
    """`raster` on the cells of `target`, with nan beyond it. Heights are smooth, and interpolated; classes are not."""
    from rasterio.warp import Resampling, reproject

    source = frame_of_raster(raster)
    if source.is_aligned_with(target):
        return raster
    crs = target.crs or source.crs or _NO_SYSTEM
    dtype = np.promote_types(raster.numbers.dtype, np.float32)
    numbers = np.full((target.height, target.width), np.nan, dtype)
    with parsing("a raster with a georeference"), isolated():
        reproject(
            raster.numbers.astype(dtype, copy=False),
            numbers,
            src_transform=source.transform,
            src_crs=source.crs or crs,
            src_nodata=np.nan,
            dst_transform=target.transform,
            dst_crs=crs,
            dst_nodata=np.nan,
            resampling=Resampling.bilinear if is_smooth else Resampling.nearest,
        )
    if is_smooth:
        numbers = numbers.astype(np.float64).round(3)  # a millimetre: the digits beyond are those of the interpolation
    return raster._replace(numbers=numbers, transform=target.transform, crs=target.crs)


def _on_earth(frame: Frame) -> Frame:
    """Refuse an absurd georeference. GDAL brings a longitude into range in steps, which would take for ever."""
    with np.errstate(all="ignore"):
        corners = np.abs(
            _apply(frame.transform, *(np.array([[0, 1, 0, 1], [0, 0, 1, 1]]) * [[frame.width], [frame.height]]))
        )
    is_geographic = frame.crs and frame.crs.is_geographic
    most_x, most_y = (720, 91) if is_geographic else (_FARTHEST, _FARTHEST)
    if not (corners[0].max() <= most_x and corners[1].max() <= most_y and abs(frame.transform.determinant) > 1e-24):
        message = "its georeference puts it off the Earth, or gives its cells no size: check its crs and its corners."
        raise InputError(message, "invalid_file")
    return frame


def _has_true_metres(frame: Frame) -> bool:
    if frame.crs.is_geographic or frame.crs.linear_units_factor[1] != 1:
        return False
    stated, true = _cell_sides(frame, frame.crs), _cell_sides(frame, _local_crs(frame))
    return all(abs(a / b - 1) <= _MOST_DISTORTION for a, b in zip(stated, true, strict=True))


def _local_crs(frame: Frame) -> Any:
    """The UTM zone of the frame's centre; for a wide or polar one, a projection that is centred on it."""
    crs_type = import_rasterio().CRS
    places = [(frame.width * x, frame.height / 2) for x in (0.5, 0, 1)]
    longitudes, latitudes = _project(frame, places, crs_type.from_epsg(4326))
    longitude, latitude = (float(longitudes[0]) + 180) % 360 - 180, float(latitudes[0])
    if not abs(latitude) <= 90:
        raise InputError(f"its georeference puts it at latitude {latitude:g}: give it the right crs.", "invalid_file")
    reach = np.abs((longitudes - longitude + 180) % 360 - 180).max()
    if reach <= _UTM_REACH and _UTM_LATITUDES[0] <= latitude <= _UTM_LATITUDES[1]:
        return crs_type.from_epsg((32601 if latitude >= 0 else 32701) + int((longitude + 180) // 6))
    return crs_type.from_dict(
        proj="aeqd", lon_0=round(longitude, 3), lat_0=round(latitude, 3), datum="WGS84", units="m"
    )


def _cell_sides(frame: Frame, crs: Any) -> list[float]:
    """The width and the height, in `crs`, of the cell at the frame's centre."""
    x, y = frame.width / 2, frame.height / 2
    xs, ys = _project(frame, [(x - 0.5, y), (x + 0.5, y), (x, y - 0.5), (x, y + 0.5)], crs)
    return [math.hypot(xs[i + 1] - xs[i], ys[i + 1] - ys[i]) for i in (0, 2)]


def _project(frame: Frame, places: list[tuple[Any, Any]], crs: Any) -> Any:
    """The x and the y, in `crs`, of places that are given as (column, row)."""
    from rasterio.warp import transform

    xs, ys = _apply(frame.transform, *np.array(places, np.float64).T)
    return np.array((xs, ys) if crs == frame.crs else transform(frame.crs, crs, xs, ys))


def _apply(t: Any, x: Any, y: Any) -> tuple[Any, Any]:
    return t.a * x + t.b * y + t.c, t.d * x + t.e * y + t.f
