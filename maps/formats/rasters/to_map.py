"""From a raster to a map, or to a layer of one."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError
from manyways.maps.formats.options import Options
from manyways.maps.formats.rasters.dataset import Raster
from manyways.maps.formats.tables.to_map import require_shape
from manyways.maps.formats.values.grid import Mask, Values, listed
from manyways.maps.formats.values.interpret import interpret
from manyways.maps.formats.values.meanings import Meanings
from manyways.maps.formats.values.numbers import Hint
from manyways.maps.map import Map


def read_raster(raster: Raster, options: Options) -> Map:
    if white := _white_of_picture(raster, options):
        if raster.transform is not None:
            options.remark(
                f"It holds only 0 and {white}, so it is read as a black and white picture, without its georeference. "
                f"To read it as a raster, set legend to '0=wall,{white}=open', or the reverse."
            )
        as_walls = replace(options, read_as="walls", invert=not options.invert)
        return Map(**interpret(Values(raster.numbers), as_walls).fields())
    fields = _meanings(raster, options, Hint.RASTER).fields()
    if (t := raster.transform) is not None:
        is_square = math.isclose(t.a, -t.e, rel_tol=1e-3) and t.a > 0 and t.b == t.d == 0
        if is_square and not (raster.crs and raster.crs.is_geographic):
            fields["cell_size"], fields["origin"] = t.a, (t.c, t.f + t.e * raster.numbers.shape[0], 0)
        else:
            options.remark("Its cells are not squares in metres, so distances count in cells. Reproject it first.")
    return Map(**fields)


def read_raster_layer(raster: Raster, map: Map, options: Options) -> tuple[Mask, NDArray[Any]]:
    """The cells that a further raster blocks, and its costs or heights."""
    require_shape(raster.numbers.shape, map.blocked.shape)
    if map.origin and (t := raster.transform) is not None:
        corner = t.c, t.f + t.e * map.height
        if math.dist(corner, map.origin[:2]) > map.cell_size / 2 or not math.isclose(t.a, map.cell_size, rel_tol=1e-3):
            raise InputError("its cell size or origin is not the map's, so their cells differ.", "layer_shape")
    return _meanings(raster, options, Hint.LAYER).layer_values()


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
