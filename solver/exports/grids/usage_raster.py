"""GeoTIFF: each cell's share of the routes."""

from collections.abc import Iterator

import numpy as np

from manyways.maps.formats.rasters.writing import geotiff_of
from manyways.solver.exports.selection import Selection


def geotiff(selection: Selection) -> Iterator[bytes]:
    result = selection.result
    if selection.is_page:
        share = np.zeros(result.map.blocked.shape)
        for *_, route in selection.routes():
            share[route.cells[:, 1], route.cells[:, 0]] += 1  # once for a cell that the route crosses twice
        share /= max(selection.count, 1)
    else:
        share = result.usage(selection.point).share
    least = np.finfo(np.float32).tiny  # a smaller share must not read as no route
    yield geotiff_of(result.map, np.where(share > 0, share.clip(min=least), 0), "share of the routes")
