"""The query: what a user asks of a map, checked and with every default filled in."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from manyways.maps import Map
from manyways.maps.cells import Cell
from manyways.maps.errors import InputError, shown, suggest
from manyways.maps.objectives import as_objectives
from manyways.solver.kernels.arrays import Bools
from manyways.solver.query.numbers import as_number
from manyways.solver.query.stops import Ground, Snap

MAX_WAYPOINTS = 64


class Query(NamedTuple):
    map: Map
    closed: Bools  # [y, x]: blocked, avoided, or too near a wall
    start: Cell
    goal: Cell
    waypoints: tuple[Cell, ...]
    ordered: bool
    moves: int
    objectives: tuple[str, ...]
    limits: dict[str, float]
    units: str
    snapped: tuple[Snap, ...]


def make_query(
    map: Map,
    start: Any = None,
    goal: Any = None,
    waypoints: Any = None,
    waypoint_order: Any = None,
    moves: Any = None,
    objectives: Any = None,
    limits: Any = None,
    avoid: Any = None,
    clearance: Any = None,
    snap: Any = None,
    units: Any = None,
) -> Query:
    """Check the fields, which `solve` describes. Raises InputError."""
    require_map(map)
    moves = _choice("moves", moves, (4, 8))
    ordered = _choice("waypoint_order", waypoint_order, ("any", "given")) == "given"
    units = _choice("units", units, ("cells", "metres"))
    clearance = 0 if clearance is None else as_number(clearance, "clearance")
    snap = 0 if snap is None else as_number(snap, "snap")
    names = _objectives(map, objectives, moves)
    ground = Ground(map, units, avoid, clearance, snap)
    first, last = ground.ends(start, goal)
    stops = ground.waypoints(waypoints, MAX_WAYPOINTS)
    bounds = {} if limits is None else _limits(limits, names)
    return Query(map, ground.closed, first, last, stops, ordered, moves, names, bounds, units, ground.snapped)


def require_map(map: object) -> None:
    if not isinstance(map, Map):
        raise InputError(f"map must be a Map, from load_map or Map.from_dict, not {shown(map)}.", field="map")


def _choice(field: str, value: object, choices: tuple[Any, Any]) -> Any:
    """One of `choices`, by default the first."""
    if value is None:
        return choices[0]
    if not (getattr(value, "ndim", 0) == 0 and value in choices):
        raise InputError(f"{field} must be {choices[0]!r} or {choices[1]!r}, not {shown(value)}.", field=field)
    return choices[choices.index(value)]


def _objectives(map: Map, given: object, moves: int) -> tuple[str, ...]:
    if given is None:
        travel = "length" if moves == 4 else "distance"
        given = map.objectives or (travel, *["congestion"] * map.has_congestion, *map.weights.names)
    return as_objectives(given, map.weights.names)


def _limits(given: object, objectives: tuple[str, ...]) -> dict[str, float]:
    if not isinstance(given, Mapping):
        raise InputError(f'limits must be like {{"congestion": 2}}, not {shown(given)}.', field="limits")
    for name in given:
        if name not in objectives:
            message = f"limits has {shown(name)}, which is not among this query's objectives: add it there, or mend it."
            raise InputError(f"{message} {suggest(name, objectives)}", "unknown_objective", "limits")
    return {name: as_number(value, f"limits.{name}") for name, value in given.items()}
