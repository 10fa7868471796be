"""The archive (Algorithm 1, line 8): the routes of one leg that no other dominates, with all their ties."""

from typing import Any, NamedTuple

import numpy as np

from manyways.solver.evolution.archive.front import DOMINATED, Front, enlarged
from manyways.solver.evolution.archive.ties import mark_new_ties
from manyways.solver.evolution.encoding.routes import Routes, headings
from manyways.solver.kernels.arrays import Bools, Integers
from manyways.solver.kernels.hash_table import new_table
from manyways.solver.network.network import HEADINGS, Network


class Counts(NamedTuple):
    routes: int
    points: int


class Archive:
    """An archive of unbounded size. Routes over `limits` are refused.

    If ties may `combine`, a route that is a combination of stored ones is not stored: `merge_ties` restores it.
    `joints` says of the source and of the target whether another leg meets this one there. The cost of a turn there
    depends on that leg, so a route can only dominate routes that have the same direction at a joint.
    """

    def __init__(self, network: Network, limits: Integers, joints: tuple[bool, bool], combine: bool) -> None:
        self._network, self._limits, self._combine = network, limits, combine
        self._joints = joints if network.turn_costs.any() else (False, False)
        self._seen = new_table(32)
        self._clear()

    def _clear(self) -> None:
        columns = len(self._limits)
        self._front = Front(columns, self._network.objectives, HEADINGS**2 if any(self._joints) else 1)
        first, arcs, costs = np.zeros(1, np.int64), np.empty(0, np.int32), np.empty((0, columns), np.int64)
        self._store = Routes(first, arcs, costs, *np.empty((3, 0), np.int64))
        self._points = np.empty(0, np.int64)  # [stored route] -> its point of the front
        self._first_routes = np.empty(0, np.int64)  # [point] -> the first route that was stored for it
        self._size = 0

    @property
    def stored(self) -> Routes:
        """All stored routes: the members, and those that have been dominated since they were added."""
        return self._store.head(self._size)

    @property
    def nbytes(self) -> int:
        return self._front.nbytes + sum(array.nbytes for array in (*self._store, *self._seen))

    @property
    def counts(self) -> Counts:
        """How many members it has, and how many distinct costs they have."""
        alive = self._front.alive
        return Counts(int(np.count_nonzero(alive[self._points[: self._size]])), int(np.count_nonzero(alive)))

    def members(self) -> tuple[Integers, Integers]:
        """The members' indices in `stored`, oldest first, and the point of each. Tied routes have the same point."""
        members = np.flatnonzero(self._front.alive[self._points[: self._size]])
        return members, self._points[members]

    def add(self, routes: Routes) -> Integers:
        """Offer `routes`, and return the indices of those that were newly added."""
        allowed = np.flatnonzero((routes.costs <= self._limits).all(axis=1))
        groups, known = self._groups(routes), self._front.size
        points = self._front.offer(routes.costs[allowed], groups[allowed])
        chosen, points = allowed[points != DOMINATED], points[points != DOMINATED]
        # Points are numbered as they come, so a route makes a new point if its number is the highest so far.
        makes_point = points > np.maximum.accumulate(np.concatenate(([known - 1], points)))[:-1]
        added: Integers = chosen[makes_point]
        self._add_points(routes, added)
        chosen, points = chosen[~makes_point], points[~makes_point]
        differs = routes.signatures[chosen] != self._store.signatures[self._first_routes[points]]
        chosen, points = chosen[differs], points[differs]
        if len(chosen):
            # A point's first route is only entered in the table of ties once a second one comes.
            self._new_ties(self._store, self._first_routes[points], groups[chosen])
            is_new = self._new_ties(routes, chosen, groups[chosen])
            self._append(routes, chosen[is_new], points[is_new])
            added = np.concatenate([added, chosen[is_new]])
        if len(added) and self._front.size > 2 * np.count_nonzero(self._front.alive) + 1000:
            self._discard_dominated()
        return added

    def _groups(self, routes: Routes) -> Integers:
        """For each route, a number for its directions at the joints."""
        if not any(self._joints):
            return np.zeros(routes.size, np.int64)
        leaving, arriving = headings(self._network, routes)
        return (leaving * HEADINGS * self._joints[0] + arriving * self._joints[1]).astype(np.int64)

    def _new_ties(self, routes: Routes, chosen: Integers, groups: Integers) -> Bools:
        added = np.empty(len(chosen), np.bool_)
        self._seen = mark_new_ties(self._network, self._seen, routes, chosen, groups, self._combine, added)
        return added

    def _add_points(self, routes: Routes, chosen: Integers) -> None:
        """Store the routes that made the newest points."""
        points = np.arange(self._front.size - len(chosen), self._front.size)
        self._first_routes = enlarged(self._first_routes, self._front.size)
        self._first_routes[points] = np.arange(self._size, self._size + len(chosen))
        self._append(routes, chosen, points)

    def _append(self, routes: Routes, chosen: Integers, points: Integers) -> None:
        if not len(chosen):
            return
        taken, size = routes.take(chosen), self._size
        end = self._store.first[size]
        parts: tuple[Any, ...] = (taken.first + end, *taken[1:], points)
        places = (size, end, size, size, size, size, size)
        kept: tuple[Any, ...] = (*self._store, self._points)
        arrays = []
        for array, place, part in zip(kept, places, parts, strict=True):
            arrays.append(enlarged(array, place + len(part)))
            arrays[-1][place : place + len(part)] = part
        self._store, self._points, self._size = Routes(*arrays[:-1]), arrays[-1], size + len(chosen)

    def _discard_dominated(self) -> None:
        """Build the front and the store again from the members alone, to free memory."""
        routes, (members, points) = self.stored, self.members()
        _, firsts, points = np.unique(points, return_index=True, return_inverse=True)
        first_routes = members[firsts]
        self._clear()
        self._front.offer(routes.costs[first_routes], self._groups(routes)[first_routes], trusted=True)
        self._add_points(routes, first_routes)
        self._append(routes, np.delete(members, firsts), np.delete(points, firsts))
