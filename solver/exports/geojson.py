"""GeoJSON (RFC 7946): a feature a route, in WGS 84 if the map has a crs, else in the query's units."""

from collections.abc import Iterator

import orjson

from manyways.solver.exports.selection import Selection
from manyways.solver.exports.wording import apart_from
from manyways.solver.routes.decimals import to_decimal

PROPERTIES = ("kind", "route", "point")


def geojson(selection: Selection) -> Iterator[bytes]:
    result, kind = selection.result, selection.kind
    credit = {"credit": kind.credit} if kind.credit else {}  # on each feature too, as GIS programs keep only those
    # Properties are flat, as GIS programs show no others as columns.
    last = (*kind.properties, *credit)
    names = (*PROPERTIES, *apart_from(PROPERTIES + last, result.objectives), *last)
    members = {
        "type": "FeatureCollection",
        "units": kind.line_units,
        "objectives": result.objectives,
        "complete": result.complete,
        "gap": result.gap,
        **({"tolerance": result.tolerance} if result.tolerance else {}),
        "route_count": to_decimal(result.route_count),
        **credit,
    }
    yield orjson.dumps(members)[:-1] + b',"features":['
    for i, (role, number, point, route) in enumerate(selection.entries()):
        line = kind.line(route)
        values = role, number, point, *route.costs, *kind.properties_of(route), *credit.values()
        shape, coordinates = ("LineString", line) if len(line) > 1 else ("Point", line[0])
        feature = {
            "type": "Feature",
            "properties": dict(zip(names, values, strict=True)),
            "geometry": {"type": shape, "coordinates": coordinates},
        }
        yield (b",\n" if i else b"\n") + orjson.dumps(feature, option=orjson.OPT_SERIALIZE_NUMPY)
    yield b"\n]}\n"
