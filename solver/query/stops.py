"""Where a route may go, and the cells at which it must stop: start, waypoints and goals."""

import math
from typing import Any, NamedTuple

import numpy as np

from manyways.maps import Map
from manyways.maps.cells import CONVENTION, Cell, as_list
from manyways.maps.errors import InputError
from manyways.solver.query.clearance import closed_cells, nearest_open
from manyways.solver.query.fields import MAX_GOALS, MAX_WAYPOINTS
from manyways.solver.query.places import UNIT_NAMES, cell_of, centres, require_units

_INVERT_HINT = (
    " Start and goal are both blocked: if the map is a table whose 1 is open, or an image of dark roads, "
    "read it with invert."
)


class Snap(NamedTuple):
    """A stop that was moved off a closed cell."""

    field: str
    given: Cell
    used: Cell


class Stops:
    """Checks a query's stops against the map, and snaps them to open cells.

    A cell is open unless it is `avoided`, or `closed`: blocked, or within `radius` cells of a wall. `snapped` lists the
    stops that have been moved so far. `choices` has the equally near cells of each, in the same order, under its
    place among the start, the waypoints and the goals.
    """

    def __init__(self, map: Map, units: str, avoid: Any, clearance: float, snap: float) -> None:
        require_units(map, units)
        self._map = map
        self._units = units
        self._clearance = clearance
        self._snap = snap
        self.snapped: tuple[Snap, ...] = ()
        self.choices: dict[int, tuple[Cell, ...]] = {}
        self.avoided: frozenset[Cell] = frozenset()
        if avoid is not None:
            places = enumerate(as_list(avoid, "avoid", "[[2, 0]]"))
            self.avoided = frozenset([self._cell(f"avoid[{i}]", place) for i, place in places])
        self.radius = min(clearance / map.cell_size, float(map.width + map.height)) if clearance else 0.0
        self.closed = closed_cells(map, self.radius) if clearance else map.blocked

    def checked(
        self, start: Any, waypoints: Any, goal: Any, goals: Any
    ) -> tuple[Cell, tuple[Cell, ...], tuple[Cell, ...]]:
        """The start, the waypoints and the goals, each on an open cell. Raises InputError."""
        map, first = self._map, self._given_or_default("start", start, self._map.start)
        ends = {"goal": self._given_or_default("goal", goal, map.goal)} if goals is None else self._goals(goal, goals)
        items: Any = map.waypoints if waypoints is None else as_list(waypoints, "waypoints", "[[2, 0], [3, 1]]")
        all_blocked = map.blocked[first[1], first[0]] and all(map.blocked[y, x] for x, y in ends.values())
        hint = _INVERT_HINT if all_blocked and not map.crs else ""
        first = self._open_cell(0, "start", first, hint)
        lasts = [self._open_cell(i, *end, hint) for i, end in enumerate(ends.items(), len(items) + 1)]
        return first, self._waypoints(items, waypoints is not None) if len(items) else (), tuple(lasts)

    def _given_or_default(self, field: str, given: Any, default: Cell | None) -> Cell:
        cell = default if given is None else self._cell(field, given)
        if cell is None:
            message = f"{field} is missing, and the map has none: give it as [x, y]."
            raise InputError(message, "missing_field", field)
        return cell

    def _goals(self, goal: Any, goals: Any) -> dict[str, Cell]:
        places = as_list(goals, "goals", "[[2, 0], [3, 1]]")
        if goal is not None:
            raise InputError("goals stands in place of goal: give one of the two.", field="goals")
        if not 1 <= len(places) <= MAX_GOALS:
            raise InputError(f"goals has {len(places):,} cells; give 1 to {MAX_GOALS:,}.", field="goals")
        return {f"goals[{i}]": self._cell(f"goals[{i}]", place) for i, place in enumerate(places)}

    def _waypoints(self, items: Any, are_given: bool) -> tuple[Cell, ...]:
        if len(items) > MAX_WAYPOINTS:
            raise InputError(f"waypoints has {len(items)} cells; give at most {MAX_WAYPOINTS}.", field="waypoints")
        if are_given:
            items = [self._cell(f"waypoints[{i}]", item) for i, item in enumerate(items)]
        return tuple([self._open_cell(i + 1, f"waypoints[{i}]", cell) for i, cell in enumerate(items)])

    def _cell(self, field: str, value: Any) -> Cell:
        return cell_of(self._map, self._units, field, value)

    def _open_cell(self, place: int, field: str, cell: Cell, hint: str = "") -> Cell:
        """`cell` if it is open, else the first of the nearest open cells within `snap`. Raises InputError."""
        if not (self.closed[cell[1], cell[0]] or cell in self.avoided):
            return cell
        nearest = nearest_open(self.closed, self.avoided, cell)
        x, y = next(iter(nearest), (-1, -1))
        distance = math.dist(cell, (x, y)) * self._map.cell_size
        if x >= 0 and distance <= self._snap * (1 + 1e-9):  # rounding must not refuse a cell exactly `snap` away
            self.snapped += (Snap(field, cell, (x, y)),)
            self.choices[place] = tuple(nearest)
            return x, y
        raise InputError(self._why_closed(field, cell, (x, y), distance) + hint, "blocked_cell", field, cell)

    def _why_closed(self, field: str, cell: Cell, nearest: Cell, distance: float) -> str:
        if self._map.blocked[cell[1], cell[0]]:
            cause = "is blocked"
        elif cell in self.avoided:
            cause = "is closed by avoid"
        else:
            cause = f"is nearer to a wall than the clearance of {self._clearance:g}"
        fix = f"the nearest open cell is {self._named(nearest)}" if nearest[0] >= 0 else "no cell is open"
        if self._snap and nearest[0] >= 0:
            fix += f", which is {distance:g} away, and snap is {self._snap:g}"
        return f"{field} {self._named(cell)} {cause}; {fix}. {CONVENTION}"

    def _named(self, cell: Cell) -> str:
        if self._units == "cells":
            return str(list(cell))
        centre = np.round(centres(self._map, self._units, cell)[0], 6).tolist()
        return f"{list(cell)} (at {centre} in {UNIT_NAMES[self._units]})"
