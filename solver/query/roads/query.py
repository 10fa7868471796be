"""The query on a road map. Its nodes and edges are numbers in the map."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from manyways.maps import RoadMap
from manyways.maps.cells import as_list
from manyways.maps.errors import InputError, shown
from manyways.maps.objectives import HOPS, MAX_OBJECTIVES, as_road_objectives
from manyways.solver.kernels.arrays import Bools, Integers
from manyways.solver.query.checks import as_limits
from manyways.solver.query.derived import derived
from manyways.solver.query.fields import MAX_GOALS, MAX_WAYPOINTS
from manyways.solver.query.roads.positions import Frame, Position, require_units

_FOR_GRIDS = ("moves", "clearance", "max_slope")
_NO_NUMBERS = np.empty(0, np.int64)


class RoadQuery(NamedTuple):
    map: RoadMap
    avoided: Integers  # nodes
    avoided_edges: Integers
    start: int
    goals: tuple[int, ...]
    waypoints: tuple[int, ...]
    ordered: bool  # whether the waypoints must be visited in the order given
    objectives: tuple[str, ...]
    limits: dict[str, float]  # the most that a route may cost, by objective
    units: str
    frame: Frame
    # The stops that were given as positions, and their fields, by their place among the start, waypoints and goals.
    snapped: dict[int, tuple[str, Position]]
    tolerance: float
    alternatives: int  # how many at most
    slack: float


def road_query(map: RoadMap, values: dict[str, Any]) -> RoadQuery:
    """From the checked `values` of all fields. Raises InputError."""
    for name in _FOR_GRIDS:
        if values[name]:
            raise InputError(f"{name} is for grids, and this is a road map: leave it out.", field=name)
    require_units(map, values["units"])
    objectives = as_road_objectives(_objectives(map, values["objectives"]), map.weights.names)
    places = _Places(map, Frame(map, values["units"], values["snap"]), values["avoid"])
    start = places.stop("start", _given_or_default("start", values["start"], map.start))
    waypoints = tuple([places.stop(*each, is_waypoint=True) for each in _waypoints(map, values["waypoints"])])
    goals = tuple([places.stop(*each) for each in _goals(map, values["goal"], values["goals"])])
    return RoadQuery(
        map,
        places.avoided,
        _NO_NUMBERS if values["avoid_edges"] is None else _edges(map, values["avoid_edges"]),
        start,
        goals,
        waypoints,
        values["waypoint_order"] == "given",
        objectives,
        {} if values["limits"] is None else as_limits(values["limits"], objectives),
        values["units"],
        places.frame,
        places.snapped,
        values["tolerance"],
        values["alternatives"],
        values["slack"],
    )


def has_forbidden_turn(map: RoadMap) -> Bools:
    """[node]. Such a node cannot be a waypoint: a route's legs are found apart, and could meet in that turn."""

    def compute() -> Bools:
        found = np.zeros(len(map.nodes), np.bool_)
        found[map.heads[map.forbidden_turns[:, 0]]] = True
        return found

    return derived(map, "has forbidden turn", compute)


def nearest_node(frame: Frame, position: Position, can_use: Callable[[Integers], Bools]) -> tuple[int, float] | None:
    """The nearest node that can be used, and how far it is; or None if `position` may not be moved that far."""
    count = 8
    while True:
        nodes, distances = frame.nearest(position, count)
        if (usable := can_use(nodes)).any():
            return int(nodes[usable][0]), float(distances[usable][0])
        if len(nodes) < count:
            return None
        count *= 8


class _Places:
    """Turns ids and positions into nodes. Stops must come in order: the start, the waypoints, the goals."""

    def __init__(self, map: RoadMap, frame: Frame, avoid: Any) -> None:
        self._map, self.frame, self._stops = map, frame, 0
        self.snapped: dict[int, tuple[str, Position]] = {}
        self.avoided = _NO_NUMBERS
        if avoid is not None:
            nodes = [self._node(f"avoid[{i}]", place) for i, place in enumerate(as_list(avoid, "avoid", '["a", "b"]'))]
            self.avoided = np.unique(np.array(nodes, np.int64))

    def stop(self, field: str, place: Any, is_waypoint: bool = False) -> int:
        map, self._stops = self._map, self._stops + 1
        if _is_position(place):
            self.snapped[self._stops - 1] = field, (position := self.frame.position(field, place))
            if nearest := nearest_node(self.frame, position, lambda nodes: self._can_use(nodes, is_waypoint)):
                return nearest[0]
            message = f"{field} {list(position.given)} has no node near that can be used: move it, or raise snap."
            raise InputError(message, "blocked_cell", field)
        node = map.ids.number_of(place, field)
        if len(self.avoided) and node in self.avoided:
            raise InputError(f"{field} {shown(map.ids[node])} is closed by avoid.", "blocked_cell", field)
        if is_waypoint and has_forbidden_turn(map)[node]:
            around = np.union1d(map.heads[map.tails == node], map.tails[map.heads == node])
            others = " or ".join([shown(map.ids[each]) for each in around[self._can_use(around, True)][:4]])
            message = f"{field} {shown(map.ids[node])} is a junction with a forbidden turn, which cannot be a waypoint"
            raise InputError(
                f"{message}: use a node beside it{others and f', such as {others}'}.", "blocked_cell", field
            )
        return node

    def _node(self, field: str, place: Any) -> int:
        if _is_position(place):
            return int(self.frame.nearest(self.frame.position(field, place), 8)[0][0])
        return self._map.ids.number_of(place, field)

    def _can_use(self, nodes: Any, is_waypoint: bool) -> Bools:
        usable = ~np.isin(nodes, self.avoided) if len(self.avoided) else np.ones(len(nodes), np.bool_)
        return usable & ~has_forbidden_turn(self._map)[nodes] if is_waypoint else usable


def _is_position(place: Any) -> bool:
    return isinstance(place, list | tuple) or getattr(place, "ndim", 0) > 0


def _objectives(map: RoadMap, given: object) -> object:
    if given is None and not map.objectives and len(map.weights.names) > MAX_OBJECTIVES:
        message = f"the map has {len(map.weights.names)} layers: name up to {MAX_OBJECTIVES} of them as objectives."
        raise InputError(message, field="objectives")
    return (map.objectives or map.weights.names or (HOPS,)) if given is None else given


def _given_or_default(field: str, given: Any, default: Any) -> Any:
    if given is None and default is None:
        message = f"{field} is missing, and the map has none: give a node's id, or a position as [x, y]."
        raise InputError(message, "missing_field", field)
    return default if given is None else given


def _waypoints(map: RoadMap, given: Any) -> list[tuple[str, Any]]:
    places = map.waypoints if given is None else as_list(given, "waypoints", '["a", [1.5, -2.0]]')
    if len(places) > MAX_WAYPOINTS:
        raise InputError(f"waypoints has {len(places)} places; give at most {MAX_WAYPOINTS}.", field="waypoints")
    return [(f"waypoints[{i}]", place) for i, place in enumerate(places)]


def _goals(map: RoadMap, goal: Any, goals: Any) -> list[tuple[str, Any]]:
    if goals is None:
        return [("goal", _given_or_default("goal", goal, map.goal))]
    places = as_list(goals, "goals", '["a", [1.5, -2.0]]')
    if goal is not None:
        raise InputError("goals stands in place of goal: give one of the two.", field="goals")
    if not 1 <= len(places) <= MAX_GOALS:
        raise InputError(f"goals has {len(places):,} places; give 1 to {MAX_GOALS:,}.", field="goals")
    return [(f"goals[{i}]", place) for i, place in enumerate(places)]


def _edges(map: RoadMap, given: Any) -> Integers:
    """All edges from the first node to the second of each pair."""

    def by_their_ends() -> Integers:
        keys = map.tails.astype(np.int64) * len(map.nodes) + map.heads
        order = keys.argsort(kind="stable")
        return np.array([keys[order], order])

    found = [_NO_NUMBERS]
    for i, pair in enumerate(as_list(given, "avoid_edges", '[["a", "b"]]')):
        field = f"avoid_edges[{i}]"
        if len(ends := as_list(pair, field, '["a", "b"]')) != 2:
            raise InputError(f"{field} must be [from, to], the ids of two nodes, not {shown(pair)}.", field=field)
        tail, head = (map.ids.number_of(end, field) for end in ends)
        (keys, edges), key = derived(map, "edges by their ends", by_their_ends), tail * len(map.nodes) + head
        found.append(edges[keys.searchsorted(key) : keys.searchsorted(key, "right")])
        if not len(found[-1]):
            message = f"{field}: no edge leads from {shown(map.ids[tail])} to {shown(map.ids[head])}."
            raise InputError(message, "unknown_edge", field)
    return np.concatenate(found)
