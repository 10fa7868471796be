"""A query in whole numbers, which is all that an algorithm sees of it, and the source of its networks."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from manyways.solver.kernels.arrays import Floats, Indices, Integers
from manyways.solver.network.network import Network, Trip
from manyways.solver.network.units import Unit
from manyways.solver.query.query import AnyQuery
from manyways.solver.search.budget import Budget

Window = Any  # a part of the map. Only the problem that made it knows what it is


class Ways(Protocol):
    """The ways within one window, whatever they cost. They need no network, and so no time or memory limit."""

    is_symmetric: bool  # whether each step can also be taken the other way

    def reached(self, origin: int) -> tuple[set[int], bool]:
        """The stops that can be reached from the cell `origin`, and whether a way from it may leave the window."""

    def steps_apart(self, cell: int, other: int) -> int:
        """An estimate."""

    def between(self, source: int, targets: Sequence[int]) -> Indices | None:
        """The cells after `source` of a way to one of `targets`, if there is one."""


class Allowance(NamedTuple):
    """How far another route may depart from one that is known."""

    weights: Floats  # [column]
    legs: list[Indices]  # the cells of the known route
    spare: float  # how much more the other may weigh


class Problem(ABC):
    """What each kind of map gives the algorithms. Raises InputError when a sum could overflow."""

    query: AnyQuery
    columns: Sequence[object]
    units: tuple[Unit, ...]  # [objective]
    limits: Integers  # [column]: the most that a route may cost
    width: int  # cells are numbered `y * width + x`
    cell_count: int
    whole_map: Window
    proven_window: Window = None  # once `bounds/region.py` has found one
    turns_to_come_back = 0  # the fewest turns that a way without loops makes between leaving a window and entering it

    def _set_trip(self, start: int, waypoints: list[int], goals: list[int]) -> None:
        """The stops as cell numbers, without the waypoints that a route visits anyway."""
        self.objectives, ordered = len(self.query.objectives), self.query.ordered
        self.start, self.goals = start, list(dict.fromkeys(goals))
        self.waypoints = waypoints and _needed(waypoints, start, self.goals, ordered)
        stops = np.array(self.waypoints + self.goals, np.int32)
        self.trip = Trip(start, stops, len(self.waypoints), ordered, self.objectives)

    @abstractmethod
    def windows(self, cells: Sequence[int] = ()) -> Iterator[Window]:
        """Ever larger parts around the start, the waypoints, the nearest goal and `cells`; last the whole map."""

    @abstractmethod
    def windows_for(self, allowances: Sequence[Allowance]) -> Iterator[tuple[Window, bool]]:
        """Ever larger windows that hold the known routes, and whether each is the last, which holds all others."""

    @abstractmethod
    def network(self, window: Window, budget: Budget, turn_points: bool = False) -> Network:
        """With `turn_points`, a route can change direction only at a node. Raises MemoryError and OutOfTime."""

    @abstractmethod
    def ways(self, window: Window) -> Ways: ...

    @abstractmethod
    def evaluate(self, cells: Indices) -> Integers:
        """[column]: the costs of the route through `cells`."""

    @abstractmethod
    def least_costs(self, origins: Indices, targets: Indices) -> Integers:
        """[column, origin, target]: no way between two cells costs less. It takes no search."""

    @abstractmethod
    def positions(self, cells: Indices) -> Floats:
        """[axis, cell]: where the cells of nodes lie."""

    @property
    @abstractmethod
    def sizes(self) -> Indices:
        """[cell]: how much ground it covers, by which routes' overlaps are measured. Empty if each covers 1."""

    @abstractmethod
    def named(self, cell: int) -> str:
        """A stop, as the user knows it."""

    @property
    @abstractmethod
    def closures(self) -> str:
        """What else than the map may cut a stop off, as the end of a sentence."""

    @abstractmethod
    def facts(self) -> dict[str, Any]:
        """Those of a result's `Facts` that depend on the kind of map."""


def _needed(waypoints: list[int], start: int, goals: list[int], ordered: bool) -> list[int]:
    if not ordered:
        return [cell for cell in dict.fromkeys(waypoints) if cell != start and [cell] != goals]
    kept = [cell for cell, before in zip(waypoints, [start, *waypoints], strict=False) if cell != before]
    return kept[:-1] if kept[-1:] == goals else kept
