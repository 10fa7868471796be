"""From a raster to a map, or to a layer of one."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError
from manyways.maps.formats.options import Options
from manyways.maps.formats.rasters.dataset import Raster
from manyways.maps.formats.rasters.warping import Frame, crs_text, frame_of_map, frame_of_raster, metric_frame, warp
from manyways.maps.formats.tables.to_map import require_shape
from manyways.maps.formats.values.grid import Mask, Values, listed
from manyways.maps.formats.values.interpret import interpret
from manyways.maps.formats.values.meanings import Meanings
from manyways.maps.formats.values.numbers import Hint
from manyways.maps.map import Map
from manyways.maps.objectives import ALONG, CLIMB
from manyways.maps.serialization.fields import MapFields

_LARGEST_IN_DEGREES = 0.02  # a cell this small, near the origin, is more likely in degrees than in metres


def read_raster(raster: Raster, options: Options) -> Map:
    if white := _white_of_picture(raster, options):
        if raster.transform is not None:
            options.remark(
                f"It holds only 0 and {white}, so it is read as a black and white picture, without its georeference. "
                f"To read it as a raster, set legend to '0=wall,{white}=open', or the reverse."
            )
        as_walls = replace(options, read_as="walls", invert=not options.invert)
        return Map(**interpret(Values(raster.numbers), as_walls).fields())
    if raster.transform is None:
        return Map(**_meanings(raster, options, Hint.RASTER).fields())
    source = frame_of_raster(raster)
    frame = metric_frame(source, options.limits)
    t, crs = frame.transform, crs_text(frame.crs)
    if not source.is_aligned_with(frame):
        system = (
            "" if frame.crs == source.crs else f" in {crs if crs and crs.startswith('EPSG') else 'a local projection'}"
        )
        options.remark(
            f"Its cells are not squares in metres with north up, so it is resampled to {frame.width} x {frame.height} "
            f"cells of {t.a:g} m{system}. To choose the grid, reproject it first, with gdalwarp or QGIS."
        )
    elif (
        not crs
        and t.a < _LARGEST_IN_DEGREES
        and abs(t.c) <= 360
        and abs(t.f) <= 90
        and (t.c, t.f) != (0, t.a * frame.height)
    ):
        options.remark(
            f"It names no coordinate system, and its cell size of {t.a:g} is read as metres. If it is in degrees, "
            "convert it to a GeoTIFF that says so: gdal_translate -a_srs EPSG:4326."
        )
    fields = _meanings(_warped(raster, frame, options), options, Hint.RASTER).fields()
    fields["cell_size"], fields["origin"], fields["crs"] = t.a, (t.c, t.f + t.e * frame.height, 0), crs
    return Map(**_with_defaults(fields))


def _with_defaults(fields: MapFields) -> MapFields:
    """What a GIS user means by a route: 8 moves, its distance, and its costs along the way or its climb."""
    layers: Any = fields.get("layers") or ()
    climb = [CLIMB] * (fields.get("elevation") is not None)
    congestion = ["congestion"] * bool(np.any(fields.get("congested", False)))
    fields["moves"], fields["objectives"] = 8, ["distance", *congestion, *(ALONG + name for name in layers), *climb]
    return fields


def read_raster_layer(raster: Raster, map: Map, options: Options) -> tuple[Mask, NDArray[Any]]:
    """The cells that a further raster blocks, and its costs or heights, on the map's grid."""
    if map.origin is None or raster.transform is None:
        require_shape(raster.numbers.shape, map.blocked.shape)
    elif not frame_of_raster(raster).is_aligned_with(frame := frame_of_map(map)):
        raster = _warped(raster, frame, options)
        uncovered = np.isnan(raster.numbers) & ~map.blocked
        if np.isnan(raster.numbers).all():
            raise InputError("it does not overlap the map: check the georeference of both.", "layer_shape")
        lost = f" It has no value for {uncovered.sum():,} open cells, which are now blocked." if uncovered.any() else ""
        how = "interpolated" if options.read_as == "elevation" else "sampled at the centre of each cell"
        options.remark(f"It is on another grid than the map, and is {how}.{lost} To choose how, warp it first.")
    return _meanings(raster, options, Hint.LAYER).layer_values()


def _warped(raster: Raster, frame: Frame, options: Options) -> Raster:
    is_smooth = options.read_as == "elevation"
    if is_smooth and options.legend:  # a value that stands for a wall must not be averaged with heights
        meanings = Meanings(Values(raster.numbers))
        meanings.assign_legend(options.legend)
        raster = raster._replace(numbers=np.where(meanings.where("wall"), np.nan, raster.numbers))
    return warp(raster, frame, is_smooth)


def _meanings(raster: Raster, options: Options, hint: Hint) -> Meanings:
    if raster.has_palette and not options.legend and options.read_as == "auto":
        classes = [f"{number:g}" for number in np.unique(raster.numbers).tolist() if number == number]
        options.remark(
            f"It has a palette, so its values ({listed(classes or ['none'], 24)}) are classes, yet they are read as "
            "costs. Set legend to give each class a cost or 'wall'. If they are costs, set read_as to 'cost'."
        )
        options = replace(options, read_as="cost")
    return interpret(Values(raster.numbers), options, hint)


def _white_of_picture(raster: Raster, options: Options) -> int | None:
    """The shade of white, if the raster is a black and white drawing and no option says how to read it."""
    numbers = raster.numbers
    if options.legend or options.read_as != "auto" or raster.has_palette or numbers.dtype.kind not in "iu":
        return None
    white = 255 if numbers.dtype == np.uint8 else 65535
    return white if numbers.max() == white and ((numbers == 0) | (numbers == white)).all() else None
