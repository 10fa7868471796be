"""GeoJSON lines, joined where their ends meet."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError, shown
from manyways.maps.formats.options import Options
from manyways.maps.formats.roads.directions import directions_of, is_oneway_label, lists_each_direction
from manyways.maps.limits import check_network
from manyways.maps.roads.geometry import Points, cut_shapes, great_circle
from manyways.maps.roads.graphs.costs import default_objectives, found_costs
from manyways.maps.roads.graphs.graph import name_of
from manyways.maps.roads.graphs.places import crs_of, lines_of
from manyways.maps.roads.parts import LONLAT, OSM_CREDIT, Shapes, as_names, as_points, check_costs
from manyways.maps.roads.road_map import RoadMap
from manyways.maps.roads.streets import BOTH_WAYS, FORWARD, Streets

_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "LineString", "MultiLineString")
_DEGREE_DECIMALS, _PLAIN_DECIMALS = 7, 3  # to which ends must agree: about a centimetre, and a millimetre
_WEB_MERCATOR, _ITS_RADIUS = "EPSG:3857", 6_378_137


def is_geojson(document: Mapping[str, Any]) -> bool:
    return document.get("type") in _TYPES


def read_geojson(document: Mapping[str, Any], options: Options) -> RoadMap:
    features, coordinates, properties = _lines(document, options)
    check_network(0, len(features), options.limits)

    def named(line: int) -> str:
        return f"features[{features[line]}]" + (f", {shown(names[line])}" if names[line] else "")

    labels = dict.fromkeys(label for own in properties for label in own)
    name = next((label for label in labels if label.lower() == "name"), "name")
    names = [name_of(own.get(name)) for own in properties]
    lines = lines_of(coordinates, named)
    if (short := np.diff(lines.first) < 2).any():
        raise InputError(f"{named(int(short.argmax()))} has a line of fewer than two points.", "invalid_file")
    lines, crs = _in_frame(lines, document.get("crs"), options)
    as_points(
        lines.points, crs, "features", lambda p: f"a point of {named(int(lines.first.searchsorted(p, 'right')) - 1)}"
    )
    positions, tails, heads = _nodes(lines, crs, options)

    lengths = _lengths(lines, crs)
    layers = found_costs(properties, named, options.log.remarks)
    for layer, costs in layers.items():
        check_costs(layer[:64], costs, named)
    shares = _shares(np.array(features), lengths)
    layers = {"distance": lengths} | {layer: costs * shares for layer, costs in layers.items()}

    oneway = next((label for label in labels if is_oneway_label(label)), None)
    directions = np.full(len(features), FORWARD if lists_each_direction(labels) else BOTH_WAYS, np.int8)
    if oneway and not lists_each_direction(labels):
        directions = directions_of([str(own.get(oneway)) for own in properties], named)
    elif not lists_each_direction(labels):
        options.remark("Each line is read as running both ways. To say which do, give them a property oneway.")
    check_network(len(positions), len(tails) + int((directions == BOTH_WAYS).sum()), options.limits, len(layers))
    shapes = cut_shapes(lines.points, lines.first[:-1] + 1, lines.first[1:] - 1, np.zeros(len(tails), np.bool_))
    return RoadMap(
        np.arange(len(positions)),
        **Streets(tails, heads, directions, layers, shapes, as_names(names, len(names))).fields(),
        positions=positions,
        crs=crs,
        objectives=default_objectives(layers),
        credit=OSM_CREDIT if labels.keys() & {"osmid", "osm_id", "@id"} else None,
    )


def _lines(document: Mapping[str, Any], options: Options) -> tuple[list[int], list[Any], list[Mapping[str, Any]]]:
    """Each line's feature, coordinates and properties."""
    listed = {"FeatureCollection": document.get("features"), "GeometryCollection": document.get("geometries")}
    features = listed.get(document["type"], [document])
    if not (isinstance(features, list) and all(isinstance(feature, dict) for feature in features)):
        raise InputError(f"its features must be a list of objects, not {shown(features)}.", "invalid_file")
    lines: list[tuple[int, Any, Any]] = []
    others = 0
    for number, feature in enumerate(features):
        geometry, properties = feature.get("geometry", feature), feature.get("properties")
        kind = geometry.get("type") if isinstance(geometry, dict) else None
        if kind not in ("LineString", "MultiLineString") or geometry.get("coordinates") == []:
            others += 1
            continue
        parts = geometry.get("coordinates")
        parts = parts if kind == "MultiLineString" and isinstance(parts, list) else [parts]
        lines += [(number, part, properties if isinstance(properties, dict) else {}) for part in parts]
    if not lines:
        message = "it is GeoJSON with no lines. Give roads as lines, or rasterise areas to a GeoTIFF with QGIS."
        raise InputError(message, "unknown_format")
    if others:
        options.remark(f"{others:,} of its {len(features):,} features are no lines, and are left out.")
    return [line[0] for line in lines], [line[1] for line in lines], [line[2] for line in lines]


def _in_frame(lines: Shapes, member: Any, options: Options) -> tuple[Shapes, str | None]:
    """Longitude and latitude, as RFC 7946 asks, unless the file names a system in the older way."""
    if isinstance(member, dict) and isinstance(member.get("properties"), dict):
        member = member["properties"].get("name") or member["properties"].get("code")
    if member is None and (np.abs(lines.points) > (180, 90)).any():
        options.remark("Its coordinates are no longitudes and latitudes, so they are plain x and y. Name its crs.")
        return lines, None
    crs = LONLAT if member is None else crs_of(member, options.log.remarks)
    if crs != _WEB_MERCATOR:
        return lines, crs
    x, y = lines.points.T / _ITS_RADIUS  # its units are metres only at the equator
    with np.errstate(all="ignore"):
        return Shapes(lines.first, np.degrees(np.column_stack((x, np.arctan(np.sinh(y))))).round(9)), LONLAT


def _nodes(lines: Shapes, crs: str | None, options: Options) -> tuple[Points, NDArray[np.intp], NDArray[np.intp]]:
    """The positions of the distinct ends, in the order of the file, and each line's tail and head."""
    rounded = lines.points.round(_DEGREE_DECIMALS if crs == LONLAT else _PLAIN_DECIMALS) @ np.array([1, 1j])
    ends = np.column_stack((lines.first[:-1], lines.first[1:] - 1)).ravel()
    distinct, first, places = np.unique(rounded[ends], return_index=True, return_inverse=True)
    if unjoined := np.count_nonzero(np.isin(distinct, np.delete(rounded, ends))):
        options.remark(
            f"Lines are joined only at their ends, and at {unjoined:,} of those another line passes by. "
            "If they meet there, split the lines, as QGIS does with 'Split with lines'."
        )
    numbers = first.argsort().argsort()[places]
    return lines.points[ends[np.sort(first)]], numbers[0::2], numbers[1::2]


def _lengths(lines: Shapes, crs: str | None) -> NDArray[np.float64]:
    """The sums of the segments, each to three decimals so that their order does not matter."""
    starts, ends = lines.points[:-1], lines.points[1:]
    segments = np.append(
        np.rint(1000 * (great_circle(starts, ends) if crs == LONLAT else np.hypot(*(ends - starts).T))), 0
    )
    segments[lines.first[1:] - 1] = 0  # from one line to the next
    lengths: NDArray[np.float64] = np.add.reduceat(segments, lines.first[:-1]) / 1000
    return lengths


def _shares(features: NDArray[np.int64], lengths: NDArray[np.float64]) -> NDArray[np.float64]:
    """The parts of a MultiLineString share its costs by their lengths."""
    totals, counts = np.bincount(features, lengths)[features], np.bincount(features)[features]
    shares: NDArray[np.float64] = np.divide(lengths, totals, out=1 / counts, where=totals > 0)
    return shares
