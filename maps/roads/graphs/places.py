"""Positions, lines and reference systems, as graphs and their files give them."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from manyways.maps.errors import InputError, shown
from manyways.maps.roads.geometry import Points, first_of
from manyways.maps.roads.graphs.costs import Attributes, is_number_type
from manyways.maps.roads.parts import LONLAT, Shapes, as_road_crs

_LONLAT_KEYS = (("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("longitude", "latitude"), ("Longitude", "Latitude"))
_DEGREES = {"4326", "4979", "4269", "4258", "4283", "7844", "4167", "4617", "4674", "6668"}  # within 2 m of WGS 84
_EPSG = re.compile(r"(?:.{0,40}\W)?epsg(?::[\d.]*:|:|/0/)(\d{4,6})\b[^\[]*|(\d{4,6})", re.IGNORECASE)
_WGS_84 = re.compile(r".*CRS:?84|WGS ?84|.*\+proj=(longlat|latlong)\b.*WGS84.*|GEOG(CS|CRS)\[\"(GCS_)?WGS.*", re.DOTALL)
_UTM = re.compile(r"(?=.*\+proj=utm\b)(?=.*=WGS84\b)(?!.*\+units=[^m]).*\+zone=(\d\d?)\b.*")
_WKT_LINE = re.compile(r"\s*(?:SRID=\d+;)?(?:MULTI)?LINESTRING\s*+[ZM]*+\s*+\(\(?([^()]*)\)?\)\s*", re.IGNORECASE)
_NO_POINTS = np.zeros((0, 2))


def crs_of(given: Any, remarks: list[str]) -> str | None:
    """From an EPSG code in any spelling, WKT, a PROJ string of WGS 84, or a pyproj object."""
    if given is None:
        return None
    if hasattr(given, "to_epsg"):
        given = given.to_epsg() or given.to_wkt()
    text = given.strip() if isinstance(given, str) else shown(given)
    if len(text) <= 10_000:
        if code := _EPSG.fullmatch(text):
            text = LONLAT if (code[1] or code[2]) in _DEGREES else f"EPSG:{code[1] or code[2]}"
        elif len(text) <= 2000 and _WGS_84.fullmatch(text):
            text = LONLAT
        elif len(text) <= 200 and (zone := _UTM.fullmatch(text)):
            text = f"EPSG:{(32700 if '+south' in text else 32600) + int(zone[1])}"
    with suppress(InputError):
        return as_road_crs(text)
    remarks.append(f'Its crs, {shown(text)}, is not known, so positions are plain x and y. Give one like "EPSG:4326".')
    return None


def positions_of(
    nodes: Sequence[Any], attributes: Sequence[Attributes], crs: str | None, remarks: list[str]
) -> tuple[Points | None, str | None]:
    """The nodes' positions and their system: from x and y, else longitude and latitude, `pos`, or the nodes."""
    unplaced = None
    for keys in (("x", "y"), ("X", "Y"), *_LONLAT_KEYS, ("pos",)):
        if not any(keys[0] in node for node in attributes):
            continue
        pairs = [_pair(node.get("pos") if len(keys) == 1 else [node.get(key) for key in keys]) for node in attributes]
        if None not in pairs:
            return np.array(pairs), LONLAT if keys in _LONLAT_KEYS else crs
        unplaced = unplaced or f"node {shown(nodes[pairs.index(None)])} has no numbers for {' and '.join(keys)}"
    if all(isinstance(node, tuple) and len(node) == 2 and _pair(node) for node in nodes):
        return np.array([_pair(node) for node in nodes]), crs
    if unplaced:
        remarks.append(f"The map has no positions, since {unplaced}. Give them to every node.")
    return None, None


def lines_of(geometries: Sequence[Any], named: Callable[[int], str]) -> Shapes:
    """The points of each geometry: None, a list of points, WKT, GeoJSON, or a shapely line."""
    lines = []
    for edge, geometry in enumerate(geometries):
        try:
            lines.append(_line(geometry))
        except (TypeError, ValueError, LookupError, OverflowError):
            message = f"geometry is {shown(geometry)} on {named(edge)}; give a line, such as [[0, 0], [2, 1]]."
            raise InputError(message, field="geometry") from None
    return Shapes(first_of(np.array([len(line) for line in lines], np.int64)), np.concatenate([_NO_POINTS, *lines]))


def _pair(given: Any) -> tuple[float, float] | None:
    if isinstance(given, str):  # as Graphviz writes it
        given = given.strip("()[]! ").split(",")
    if isinstance(given, list | tuple | np.ndarray):
        with suppress(TypeError, ValueError, OverflowError):
            if len(given) in (2, 3) and all(isinstance(part, str) or is_number_type(type(part)) for part in given):
                return float(given[0]), float(given[1])
    return None


def _line(geometry: Any) -> Points:
    if geometry is None or isinstance(geometry, float):  # pandas has NaN for what is missing
        return _NO_POINTS
    geometry = getattr(geometry, "__geo_interface__", geometry)
    if isinstance(geometry, Mapping):
        parts = geometry["coordinates"]
        geometry = [point for part in parts for point in part] if geometry["type"] == "MultiLineString" else parts
    elif isinstance(geometry, str):
        if not geometry.strip() or geometry.upper().endswith("EMPTY"):
            return _NO_POINTS
        if not (wkt := _WKT_LINE.fullmatch(geometry)):
            raise ValueError
        geometry = [point.split() for point in wkt[1].split(",")]
    points = np.array([point[:2] for point in geometry], np.float64)
    if len(points) and points.shape[1:] != (2,):
        raise ValueError
    return points.reshape(-1, 2)
