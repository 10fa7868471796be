"""The archive (Algorithm 1, line 8): the routes of one leg that no other beats, with all their ties."""

from typing import Any

import numpy as np

from manyways.solver.evolution.encoding import Routes, headings
from manyways.solver.evolution.front import BEATEN, Front, enlarged
from manyways.solver.evolution.table import new_table
from manyways.solver.evolution.ties import adds_a_way
from manyways.solver.evolution.turn_points import Network
from manyways.solver.kernels.arrays import Bools, Integers
from manyways.solver.network.cost_graph import CostGraph

_HEADINGS = 8


class Archive:
    """It has no bound, so it loses nothing. Routes over a limit are refused.

    If ties may `combine`, one that is a combination of others is not stored, as it comes back when they are woven.
    `joints` says of the source and of the target whether another leg meets this one there. A turn may then be due,
    so only routes that head the same way there compete.
    """

    def __init__(self, graph: CostGraph, network: Network, joints: tuple[bool, bool], combine: bool) -> None:
        self._graph, self._network, self._combine = graph, network, combine
        self._joints = joints if network.turning else (False, False)
        self._seen = new_table()
        self._clear()

    def _clear(self) -> None:
        columns = len(self._graph.limits)
        self._front = Front(columns, self._graph.objectives, _HEADINGS**2 if any(self._joints) else 1)
        first, links, costs = np.zeros(1, np.int64), np.empty(0, np.int32), np.empty((0, columns), np.int64)
        self._store = Routes(first, links, costs, *np.empty((3, 0), np.int64))
        self._points = np.empty(0, np.int64)  # [stored route] -> its point of the front
        self._founders = np.empty(0, np.int64)  # [point] -> the stored route that came first
        self._size = 0

    @property
    def stored(self) -> Routes:
        """The members, among routes that have since been beaten."""
        return self._store.head(self._size)

    @property
    def nbytes(self) -> int:
        return self._front.nbytes + sum(array.nbytes for array in (*self._store, *self._seen))

    @property
    def counts(self) -> tuple[int, int]:
        """How many members it has, and how many points."""
        alive = self._front.alive
        return int(np.count_nonzero(alive[self._points[: self._size]])), int(np.count_nonzero(alive))

    def members(self) -> tuple[Integers, Integers]:
        """Their indices in `stored`, oldest first, and for each a number that it has in common with its ties."""
        members = np.flatnonzero(self._front.alive[self._points[: self._size]])
        return members, self._points[members]

    def add(self, routes: Routes) -> Integers:
        """Returns the indices of the routes that were news."""
        allowed = np.flatnonzero((routes.costs <= self._graph.limits).all(axis=1))
        groups, known = self._groups(routes), self._front.size
        points = self._front.offer(routes.costs[allowed], groups[allowed])
        chosen, points = allowed[points != BEATEN], points[points != BEATEN]
        founds = points > np.maximum.accumulate(np.concatenate(([known - 1], points)))[:-1]
        news: Integers = chosen[founds]
        self._found(routes, news)
        chosen, points = chosen[~founds], points[~founds]
        differs = routes.signatures[chosen] != self._store.signatures[self._founders[points]]
        chosen, points = chosen[differs], points[differs]
        if len(chosen):
            self._adds_a_way(self._store, self._founders[points], groups[chosen])
            added = self._adds_a_way(routes, chosen, groups[chosen])
            self._append(routes, chosen[added], points[added])
            news = np.concatenate([news, chosen[added]])
        if len(news) and self._front.size > 2 * np.count_nonzero(self._front.alive) + 1000:
            self._forget_the_beaten()
        return news

    def _groups(self, routes: Routes) -> Integers:
        if not any(self._joints):
            return np.zeros(routes.size, np.int64)
        leaving, arriving = headings(self._network, routes)
        return (leaving * _HEADINGS * self._joints[0] + arriving * self._joints[1]).astype(np.int64)

    def _adds_a_way(self, routes: Routes, chosen: Integers, groups: Integers) -> Bools:
        added = np.empty(len(chosen), np.bool_)
        self._seen = adds_a_way(self._network, self._seen, routes, chosen, groups, self._combine, added)
        return added

    def _found(self, routes: Routes, chosen: Integers) -> None:
        """Store the routes that made the newest points."""
        points = np.arange(self._front.size - len(chosen), self._front.size)
        self._founders = enlarged(self._founders, self._front.size)
        self._founders[points] = np.arange(self._size, self._size + len(chosen))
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

    def _forget_the_beaten(self) -> None:
        routes, (members, points) = self.stored, self.members()
        _, founding, points = np.unique(points, return_index=True, return_inverse=True)
        founders = members[founding]
        self._clear()
        self._front.offer(routes.costs[founders], self._groups(routes)[founders], trusted=True)
        self._found(routes, founders)
        self._append(routes, np.delete(members, founding), np.delete(points, founding))
