"""What the report says of a result on a road map, beyond the result's JSON."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from manyways.cli.report import Details
from manyways.maps.roads.geometry import great_circle
from manyways.solver.exports.roads.streets import cost_units, is_in_degrees, via
from manyways.solver.query.roads.positions import in_units
from manyways.solver.result.roads import RoadResult

_MOST_NAMED = 200  # rows of the table
_UNITS = {"s": "seconds", "m": "metres"}


def additions(result: RoadResult, summary: dict[str, Any]) -> dict[str, Any]:
    """For `summary`: how far each position was moved."""
    snapped = [snap | {"distance": _moved(result, snap["given"], snap["used"])} for snap in summary.get("snapped", ())]
    return {"snapped": snapped} if snapped else {}


def details(result: RoadResult, points: Sequence[int]) -> Details:
    """For a table of `points`."""
    map = result.map
    routes: list[Any] = [result.route(0, point) for point in points] if len(points) <= _MOST_NAMED else []
    units = {name: _UNITS[unit] for name, unit in cost_units(map).items() if name in result.objectives}
    return Details(dict(zip(points, via(map, routes), strict=False)), units, bool(map.crs) or result.units != "cells")


def _moved(result: RoadResult, given: list[float], node: int | str) -> float:
    map: Any = result.map
    used = in_units(map, result.units, map.positions[[map.ids.number_of(node, "used")]])
    if result.units == "lonlat" or is_in_degrees(map, result.units):
        return round(float(great_circle(np.array([given]), used)[0]), 2)
    return float(f"{math.dist(given, used[0]):.6g}")
