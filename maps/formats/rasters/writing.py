"""A value for each cell of a map, as a GeoTIFF."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.formats.rasters.dataset import import_rasterio, isolated
from manyways.maps.formats.rasters.warping import frame_of_map
from manyways.maps.map import Map

NO_DATA = -1


def geotiff_of(map: Map, values: NDArray[Any], description: str) -> bytes:
    """One band of 32-bit floats, none of them negative, in the map's frame. A blocked cell has no data."""
    rasterio, frame = import_rasterio("a GeoTIFF needs"), frame_of_map(map)
    band = np.where(map.blocked, NO_DATA, values).astype(np.float32)
    with isolated(), rasterio.MemoryFile() as file:
        with file.open("GTiff", count=1, dtype="float32", nodata=NO_DATA, compress="deflate", **frame._asdict()) as out:
            out.write(band, 1)
            out.set_band_description(1, description)
        return bytes(file.read())
