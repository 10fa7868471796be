"""The query: what a user asks of a map, checked and with every default filled in."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from manyways.maps import Map, RoadMap
from manyways.maps.cells import Cell, as_list
from manyways.maps.errors import InputError, shown
from manyways.maps.objectives import as_objectives
from manyways.solver.kernels.arrays import Bools
from manyways.solver.query.checks import Checker, as_limits
from manyways.solver.query.fields import QUERY_FIELDS
from manyways.solver.query.roads.query import RoadQuery, road_query
from manyways.solver.query.stops import Snap, Stops

_CHECKER = Checker(QUERY_FIELDS)
_MAPS = (Map, RoadMap)


class Query(NamedTuple):
    map: Map
    clearance: float  # in cells
    closed: Bools  # [y, x]: blocked, or too near a wall
    avoided: frozenset[Cell]  # closed too
    start: Cell
    goals: tuple[Cell, ...]
    waypoints: tuple[Cell, ...]
    ordered: bool  # whether the waypoints must be visited in the order given
    moves: int
    objectives: tuple[str, ...]
    limits: dict[str, float]  # the most that a route may cost, by objective
    units: str
    snapped: tuple[Snap, ...]
    snap_choices: dict[int, tuple[Cell, ...]]  # as in `Stops`
    max_slope: float | None
    tolerance: float
    alternatives: int  # how many at most
    slack: float


AnyQuery = Query | RoadQuery


def make_query(map: Map | RoadMap, **fields: Any) -> AnyQuery:
    """`check_query`, with the fields as keywords."""
    if unknown := fields.keys() - QUERY_FIELDS.keys():
        raise TypeError(f"a query has no field {', '.join(unknown)}")
    return check_query(map, fields)


def check_query(map: Map | RoadMap, fields: Mapping[str, Any]) -> AnyQuery:
    """Check the `QueryFields` among `fields` against `map`. Raises InputError."""
    require_map(map)
    values = _CHECKER.values(fields)
    return _grid_query(map, values) if isinstance(map, Map) else road_query(map, values)


def _grid_query(map: Map, values: dict[str, Any]) -> Query:
    if values["avoid_edges"] is not None and as_list(values["avoid_edges"], "avoid_edges", '[["a", "b"]]'):
        raise InputError("avoid_edges is for road maps: on a grid, close cells with avoid.", field="avoid_edges")
    moves = values["moves"] or map.moves or 4
    objectives = _objectives(map, values["objectives"], moves)
    if values["max_slope"] is not None and map.elevation is None:
        raise InputError("max_slope needs heights, and the map has none: give it an elevation.", field="max_slope")
    stops = Stops(map, values["units"], values["avoid"], values["clearance"], values["snap"])
    start, waypoints, goals = stops.checked(values["start"], values["waypoints"], values["goal"], values["goals"])
    limits = {} if values["limits"] is None else as_limits(values["limits"], objectives)
    ordered, units = values["waypoint_order"] == "given", values["units"]
    return Query(
        map,
        stops.radius,
        stops.closed,
        stops.avoided,
        start,
        goals,
        waypoints,
        ordered,
        moves,
        objectives,
        limits,
        units,
        stops.snapped,
        stops.choices,
        values["max_slope"],
        values["tolerance"],
        values["alternatives"],
        values["slack"],
    )


def require_map(map: object) -> None:
    if not isinstance(map, _MAPS):
        raise InputError(
            f"map must be a Map or a RoadMap, as from load_map or Map.from_dict, not {shown(map)}.", field="map"
        )


def _objectives(map: Map, given: object, moves: int) -> tuple[str, ...]:
    if given is None:
        shortest = "length" if moves == 4 else "distance"
        given = map.objectives or (shortest, *["congestion"] * map.has_congestion, *map.weights.names)
    return as_objectives(given, map.weights.names, map.elevation is not None)
