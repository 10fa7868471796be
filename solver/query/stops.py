"""Where a route may go, and the cells at which it must stop: start, waypoints and goal."""

import math
from typing import Any, NamedTuple

import numpy as np

from manyways.maps import Map
from manyways.maps.cells import CONVENTION, Cell, as_cell, as_list
from manyways.maps.errors import InputError, shown
from manyways.solver.query.clearance import closed_cells, nearest_open
from manyways.solver.query.fields import MAX_WAYPOINTS
from manyways.solver.query.numbers import as_number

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
    stops that have been moved so far.
    """

    def __init__(self, map: Map, units: str, avoid: Any, clearance: float, snap: float) -> None:
        self._map = map
        self._in_metres = units == "metres"
        self._clearance = clearance
        self._snap = snap
        self.snapped: tuple[Snap, ...] = ()
        self.avoided: frozenset[Cell] = frozenset()
        if avoid is not None:
            places = enumerate(as_list(avoid, "avoid", "[[2, 0]]"))
            self.avoided = frozenset([self._cell(f"avoid[{i}]", place) for i, place in places])
        self.radius = min(clearance / map.cell_size, float(map.width + map.height)) if clearance else 0.0
        self.closed = closed_cells(map, self.radius) if clearance else map.blocked

    def start_and_goal(self, start: Any, goal: Any) -> tuple[Cell, Cell]:
        first = self._given_or_default("start", start, self._map.start)
        last = self._given_or_default("goal", goal, self._map.goal)
        both_blocked = self._map.blocked[first[1], first[0]] and self._map.blocked[last[1], last[0]]
        hint = _INVERT_HINT if both_blocked else ""
        return self._open_cell("start", first, hint), self._open_cell("goal", last, hint)

    def _given_or_default(self, field: str, given: Any, default: Cell | None) -> Cell:
        cell = default if given is None else self._cell(field, given)
        if cell is None:
            message = f"{field} is missing, and the map has none: give it as [x, y]."
            raise InputError(message, "missing_field", field)
        return cell

    def waypoints(self, given: Any) -> tuple[Cell, ...]:
        items: Any = self._map.waypoints if given is None else as_list(given, "waypoints", "[[2, 0], [3, 1]]")
        if len(items) > MAX_WAYPOINTS:
            raise InputError(f"waypoints has {len(items)} cells; give at most {MAX_WAYPOINTS}.", field="waypoints")
        if given is not None:
            items = [self._cell(f"waypoints[{i}]", item) for i, item in enumerate(items)]
        return tuple([self._open_cell(f"waypoints[{i}]", cell) for i, cell in enumerate(items)])

    def _cell(self, field: str, value: Any) -> Cell:
        """The cell that `value` names, in the query's units. It is on the map, but may be closed."""
        map = self._map
        if not self._in_metres:
            try:
                return as_cell(value, map.width, map.height, field)
            except InputError as error:
                if map.origin is None and map.cell_size == 1:
                    raise
                raise InputError(f"{error} For positions, set units to metres.", error.code, field) from None
        position = [as_number(part, field, -1e15, 1e15) for part in as_list(value, field, "[1.5, -2.0]")]
        if len(position) != 2:
            raise InputError(f"{field} must be [x, y] in metres, not {shown(value)}.", "invalid_cell", field)
        x, y = map.cell_at(position)
        if not (0 <= x < map.width and 0 <= y < map.height):
            low, high = map.positions([[-0.5, map.height - 0.5], [map.width - 0.5, -0.5]]).tolist()
            message = f"{field} {position} is off the map, whose corners are {low} and {high} in metres."
            raise InputError(message, "cell_off_map", field)
        return x, y

    def _open_cell(self, field: str, cell: Cell, hint: str = "") -> Cell:
        """`cell` if it is open, else the nearest open cell within `snap`. Raises InputError."""
        if not (self.closed[cell[1], cell[0]] or cell in self.avoided):
            return cell
        x, y = next(iter(nearest_open(self.closed, self.avoided, cell)), (-1, -1))
        distance = math.dist(cell, (x, y)) * self._map.cell_size
        if x >= 0 and distance <= self._snap * (1 + 1e-9):  # rounding must not refuse a cell exactly `snap` away
            self.snapped += (Snap(field, cell, (x, y)),)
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
        if not self._in_metres:
            return str(list(cell))
        return f"{list(cell)} (at {np.round(self._map.positions(cell)[0], 6).tolist()} in metres)"
