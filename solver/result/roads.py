"""The result of a query on a road map, whose routes are nodes and edges."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from manyways.maps import RoadMap
from manyways.maps.errors import InputError
from manyways.solver.kernels.arrays import Floats, Indices
from manyways.solver.network.roads.graph import first_edge_cell
from manyways.solver.query.roads.positions import in_units
from manyways.solver.query.stops import Snap
from manyways.solver.result.record import Record
from manyways.solver.result.result import Result
from manyways.solver.routes.route_set import RouteSet
from manyways.solver.routes.values import RoadAlternative, RoadRoute, Usage

AnyRoute = RoadRoute | RoadAlternative


class RoadResult(Result):
    """Its stops are ids of nodes, and its routes are `RoadRoute`s."""

    map: RoadMap  # type: ignore[assignment]

    def __init__(self, map: RoadMap, record: Record, routes: RouteSet | None = None) -> None:
        self._first_edge = first_edge_cell(map)
        if record.facts.size != (self._first_edge + len(map.tails), 1):
            raise InputError("this result belongs to a map with other forbidden turns.", "invalid_result", "map")
        super().__init__(map, record, routes)  # type: ignore[arg-type]
        ids: Any = map.ids
        self.start, self.goal = ids[self.start[0]], ids[self.goal[0]]
        self.goals = tuple([ids[node] for node, _ in self.goals])
        self.waypoints = tuple([ids[node] for node, _ in self.waypoints])
        self.snapped = tuple([snap._replace(used=ids[snap.used[0]]) for snap in self.snapped])

    @cached_property
    def alternatives(self) -> list[RoadAlternative]:  # type: ignore[override]
        pairs = zip(self._record.facts.alternatives, self._record.alternatives, strict=True)
        return [RoadAlternative(costs, *self._walked(cells), overlap) for (costs, overlap), cells in pairs]

    def usage(self, point: int | None = None) -> Usage:
        """Each edge's share of the routes, and the edges that all of them take."""
        share, certain = (part[self._first_edge :] for part in self._usage(point))
        return Usage(share, np.flatnonzero(certain).astype(np.int32))  # type: ignore[arg-type]

    def positions(self, route: AnyRoute, units: str | None = None) -> Floats:
        """The (n, 2) points along the shape of `route`: in the query's units, or with "lonlat", in degrees."""
        start = self._record.routes.start
        is_still = not route.edges and self.map.positions is not None
        points = self.map.positions[[start]] if is_still else self.map.line(route.edges)  # type: ignore[index]
        return in_units(self.map, units or self.units, points)

    def to_networkx(self) -> Any:
        """A `networkx.MultiDiGraph` whose paths from `graph["start"]` to `graph["ends"][point]` are a point's routes.

        Each node has the id of its `node` in the map, which several may share, and each edge the number of its `edge`.
        An end also has its `point` and `costs`. Where a point's routes end on several goals, its `node` is None.
        """
        from manyways.solver.routes.digraph import to_multidigraph

        return to_multidigraph(self._set.graph, self.map, self._first_edge, self._costs)

    def to_dict(self, max_routes: int | None = None) -> dict[str, Any]:
        return super().to_dict(max_routes) | ({"credit": self.map.credit} if self.map.credit else {})

    def route_to_dict(self, route: AnyRoute) -> dict[str, Any]:  # type: ignore[override]
        entry = route._asdict() | {"costs": list(route.costs)}
        if self.units != "cells":
            entry["positions"] = self.positions(route).tolist()
        if self.waypoints:
            entry["visits"] = self.visits(route)  # type: ignore[arg-type]
        return entry

    def _cell_numbers(self, route: AnyRoute) -> Indices:  # type: ignore[override]
        return np.append(np.int32(self._record.routes.start), self.map.heads[route.edges])

    def _snap_to_dict(self, snap: Snap) -> dict[str, Any]:
        return {"field": snap.field, "given": [*snap.given], "used": snap.used}

    def _query_cells(self) -> None:
        return None

    def _routes(self, points: list[int], cells: list[Indices]) -> Iterator[RoadRoute]:  # type: ignore[override]
        for point, places in zip(points, cells, strict=True):
            yield RoadRoute(point, self._costs[point], *self._walked(places[:, 0]))

    def _walked(self, cells: Indices) -> tuple[list[int | str], list[int]]:
        edges = cells[1::2] - self._first_edge
        return [self.start, *self.map.nodes[self.map.heads[edges]].tolist()], edges.tolist()  # type: ignore[list-item]
