"""GeoJSON (RFC 7946): a feature a route, in cells or in metres as the query was."""

from collections.abc import Iterator

import numpy as np
import orjson

from manyways.solver.exports.selection import Selection
from manyways.solver.exports.wording import apart_from
from manyways.solver.routes.decimals import to_decimal

PROPERTIES = ("kind", "route", "point")


def geojson(selection: Selection) -> Iterator[bytes]:
    result = selection.result
    # Properties are flat, as GIS programs show no others as columns.
    names = (*PROPERTIES, *apart_from(PROPERTIES, result.objectives))
    members = {
        "type": "FeatureCollection",
        "units": result.units,
        "objectives": result.objectives,
        "complete": result.complete,
        "gap": result.gap,
        **({"tolerance": result.tolerance} if result.tolerance else {}),
        "route_count": to_decimal(result.route_count),
    }
    yield orjson.dumps(members)[:-1] + b',"features":['
    for i, (kind, number, point, costs, cells) in enumerate(selection.entries()):
        line = result.map.positions(cells) if result.units == "metres" else np.ascontiguousarray(cells)
        shape, coordinates = ("LineString", line) if len(line) > 1 else ("Point", line[0])
        feature = {
            "type": "Feature",
            "properties": dict(zip(names, (kind, number, point, *costs), strict=True)),
            "geometry": {"type": shape, "coordinates": coordinates},
        }
        yield (b",\n" if i else b"\n") + orjson.dumps(feature, option=orjson.OPT_SERIALIZE_NUMPY)
    yield b"\n]}\n"
