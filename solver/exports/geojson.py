"""GeoJSON (RFC 7946): a feature a route, in WGS 84 if the map has a crs, else in the query's units."""

from collections.abc import Iterator

import numpy as np
import orjson

from manyways.solver.exports.selection import Selection
from manyways.solver.exports.wording import apart_from
from manyways.solver.query.places import centres
from manyways.solver.routes.decimals import to_decimal

PROPERTIES = ("kind", "route", "point")


def geojson(selection: Selection) -> Iterator[bytes]:
    result = selection.result
    # Properties are flat, as GIS programs show no others as columns.
    names = (*PROPERTIES, *apart_from(PROPERTIES, result.objectives))
    units = "lonlat" if result.map.crs else result.units
    members = {
        "type": "FeatureCollection",
        "units": units,
        "objectives": result.objectives,
        "complete": result.complete,
        "gap": result.gap,
        **({"tolerance": result.tolerance} if result.tolerance else {}),
        "route_count": to_decimal(result.route_count),
    }
    yield orjson.dumps(members)[:-1] + b',"features":['
    for i, (kind, number, point, costs, cells) in enumerate(selection.entries()):
        line = np.ascontiguousarray(cells) if units == "cells" else centres(result.map, units, cells)
        shape, coordinates = ("LineString", line) if len(line) > 1 else ("Point", line[0])
        feature = {
            "type": "Feature",
            "properties": dict(zip(names, (kind, number, point, *costs), strict=True)),
            "geometry": {"type": shape, "coordinates": coordinates},
        }
        yield (b",\n" if i else b"\n") + orjson.dumps(feature, option=orjson.OPT_SERIALIZE_NUMPY)
    yield b"\n]}\n"
