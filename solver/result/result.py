"""The result of a query: the front, and every route at each of its points."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import chain
from os import PathLike
from typing import Any, BinaryIO

import numpy as np

from manyways.maps import Map, RoadMap
from manyways.maps.errors import InputError
from manyways.solver import exports
from manyways.solver.front.shortlist import DEFAULT_SHORTLIST, shortlist
from manyways.solver.kernels.arrays import Bools, Floats, Indices
from manyways.solver.network.units import shown_costs
from manyways.solver.query.numbers import as_integer
from manyways.solver.query.places import centres
from manyways.solver.query.query import require_map
from manyways.solver.query.stops import Snap
from manyways.solver.result.record import Record, decode, encode
from manyways.solver.routes import picks
from manyways.solver.routes.decimals import to_decimal
from manyways.solver.routes.diverse import diverse
from manyways.solver.routes.order import ordered
from manyways.solver.routes.route_set import RouteSet, Run
from manyways.solver.routes.usage import usage
from manyways.solver.routes.values import Alternative, Point, Route, Usage

MOST_POINTS = 10_000  # in `to_dict`


_new_route = partial(tuple.__new__, Route)  # a third of the time of Route(...), which matters at a million routes


class Result:
    """What `solve` returns. Routes are kept as a graph, and decoded only when asked for.

    `complete` is true when these are proven to be all optimal routes and no other. `reason` says why there is no
    route, or why the search ended early; then `lower_bounds`, if known, has a cost for each objective that no route
    undercuts. `gap` is proven: for every route within the limits, some point costs at most `1 + gap` times as much in
    every objective. It is 0 when complete, and None when nothing could be proven. Where a method takes `point`, that is
    a place in `front`, and None means all of them.
    """

    def __init__(self, map: Map, record: Record, routes: RouteSet | None = None) -> None:
        facts = record.facts
        self._record = record
        self.map = map
        self.algorithm = facts.algorithm
        self.complete = facts.complete
        self.gap = 0.0 if facts.complete else facts.gap
        self.tolerance = facts.tolerance
        self.reason = facts.reason
        self.objectives = facts.objectives
        self.tie_break = facts.tie_break
        self.seed = facts.seed
        self.evaluations = facts.evaluations
        self.lower_bounds = facts.lower_bounds
        self.start = facts.start
        self.goal = facts.goal
        self.goals = (facts.goal, *facts.further_goals)
        self.remarks = facts.remarks
        self.waypoints = facts.waypoints
        self.snapped = tuple([Snap(*snap) for snap in facts.snapped])
        self.units = facts.units
        self.label = facts.label
        self._set = routes or RouteSet(record.routes, facts.size[0])
        self._costs = shown_costs(record.costs, facts.cost_units)
        self.route_count = sum(self._set.counts)

    @cached_property
    def front(self) -> list[Point]:
        """The trade-offs, sorted by costs."""
        return list(map(Point, self._costs, self._set.counts))

    @cached_property
    def alternatives(self) -> list[Alternative]:
        pairs = zip(self._record.facts.alternatives, self._record.alternatives, strict=True)
        return [Alternative(costs, self._places(numbers), overlap) for (costs, overlap), numbers in pairs]

    def _most_cells(self, point: int | None = None) -> int:
        """The cells of the longest route."""
        return max((self._set.longest[place] for place in self._points(point)), default=0)

    def routes(self, point: int | None = None, offset: int = 0, limit: int | None = None) -> Iterator[Route]:
        """The routes, lazily and in a stable order: point by point. Any `offset` is as quick as any other."""
        limit = None if limit is None else as_integer(limit, "limit")
        return chain.from_iterable(
            map(self._decoded, self._set.runs(self._points(point), as_integer(offset, "offset"), limit))
        )

    def route(self, number: int, point: int | None = None) -> Route:
        """Route `number` of `routes(point)`; -1 is the last. Raises IndexError when there is none."""
        count = sum(self._set.counts[place] for place in self._points(point))
        number = as_integer(number, "number", -np.inf)
        if not -count <= number < count:
            raise IndexError(f"there are {to_decimal(count)} routes, numbered from 0")
        return next(self.routes(point, number % count, 1))

    def sample(self, k: int, point: int | None = None, seed: int | None = None) -> list[Route]:
        """`k` distinct routes, drawn uniformly."""
        seed = None if seed is None else as_integer(seed, "seed")
        return list(self._decoded(picks.uniform(self._set, self._points(point), as_integer(k, "k"), seed)))

    def diverse(self, k: int, point: int | None = None) -> list[Route]:
        """The `k` routes that have the fewest cells in common, by farthest-point selection."""
        chosen = diverse(self._set, self._points(point), as_integer(k, "k"), math.prod(self._record.facts.size))
        return list(self._routes([place for place, _ in chosen], [cells for _, cells in chosen]))

    def spread(self, k: int) -> list[Route]:
        """All routes if they fit `k` and a million cells; else as many as fit, spread evenly over the front."""
        return list(self._decoded(picks.spread(self._set, self._points(None), as_integer(k, "k"))))

    def shortlist(self, k: int = DEFAULT_SHORTLIST) -> list[int]:
        """The places in `front` of the `k` points that stand for it best.

        First each objective's best, then whichever most lowers the factor by which the rest is missed.
        """
        return shortlist(self._record.costs.astype(np.float64), as_integer(k, "k"))

    def usage(self, point: int | None = None) -> Usage:
        """Each cell's share of the routes, and the cells that all of them cross."""
        share, certain = self._usage(point)
        return Usage(share.reshape(self.map.blocked.shape), self._places(np.flatnonzero(certain)))

    def _usage(self, point: int | None) -> tuple[Floats, Bools]:
        routes, (width, height) = self._set.graph, self._record.facts.size
        if point is not None:
            routes = ordered(routes, routes.ends[self._points(point)])
        return usage(routes, width * height, self._waypoint_numbers.tolist())

    def visits(self, route: Route | Alternative) -> list[int]:
        """The places of the waypoints in the query, in the order in which `route` visits them."""
        if self._record.facts.ordered or len(self.waypoints) < 2:
            return list(range(len(self.waypoints)))
        arrivals = (self._waypoint_numbers[:, None] == self._cell_numbers(route)).argmax(axis=1)
        return arrivals.argsort(kind="stable").tolist()  # type: ignore[no-any-return]

    @cached_property
    def _waypoint_numbers(self) -> Indices:
        facts = self._record.facts
        return np.array([y * facts.size[0] + x for x, y in facts.waypoints], np.int32)

    def _cell_numbers(self, route: Route | Alternative) -> Indices:
        return route.cells[:, 1] * self.map.width + route.cells[:, 0]

    def to_networkx(self) -> Any:
        """A `networkx.DiGraph` whose paths from `graph["start"]` to `graph["ends"][point]` are that point's routes.

        Each node has a `cell`; several may have the same. An end also has its `point` and `costs`. Where a
        point's routes end on several goals, its end follows them all, and has None for a cell.
        """
        from manyways.solver.routes.digraph import to_digraph

        return to_digraph(self._set.graph, self.map.width, self._costs)

    def export(
        self,
        file: str | PathLike[str] | BinaryIO,
        format: str | None = None,
        *,
        point: int | None = None,
        offset: int = 0,
        limit: int | None = None,
        pick: str | None = None,
        seed: int | None = None,
        max_cells: int = exports.MAX_CELLS,
    ) -> None:
        """Write `geojson`, `csv`, `cec`, `png`, `svg` or `geotiff`: by default what the file's name ends in.

        The other arguments narrow it, as in `manyways.solver.exports.export`. Raises InputError before it writes.
        """
        name = exports.format_of(file, format)
        export = exports.export(
            self, name, point=point, offset=offset, limit=limit, pick=pick, seed=seed, max_cells=max_cells
        )
        exports.save(export.chunks, file)

    def to_dict(self, max_routes: int | None = None) -> dict[str, Any]:
        """The `result` object of the HTTP API, ready for JSON."""
        facts = self._record.facts
        routes = self.spread(facts.max_routes if max_routes is None else as_integer(max_routes, "max_routes"))
        front = zip(self._costs[:MOST_POINTS], self._set.counts, strict=False)
        where_given = {
            "tolerance": self.tolerance or None,
            "reason": self.reason,
            "tie_break": self.tie_break,
            "seed": self.seed,
            "evaluations": self.evaluations,
            "lower_bounds": self.lower_bounds and list(self.lower_bounds),
            "snapped": [self._snap_to_dict(snap) for snap in self.snapped],
            "query_cells": self._query_cells(),
            "remarks": list(self.remarks),
            "alternatives": [self.route_to_dict(alternative) for alternative in self.alternatives],
        }
        return {
            "algorithm": self.algorithm,
            "complete": self.complete,
            "gap": self.gap,
            "objectives": list(self.objectives),
            "front_size": len(self._costs),
            "route_count": to_decimal(self.route_count),
            "front": [{"costs": list(costs), "route_count": to_decimal(count)} for costs, count in front],
            "routes": [self.route_to_dict(route) for route in routes],
            "routes_truncated": len(routes) < self.route_count,
        } | {name: value for name, value in where_given.items() if value not in (None, [])}

    def _snap_to_dict(self, snap: Snap) -> dict[str, Any]:
        return {"field": snap.field, "given": [*snap.given], "used": [*snap.used]}

    def _query_cells(self) -> dict[str, Any] | None:
        if self.units != "lonlat":
            return None
        lists = {"goals": self.goals, "waypoints": self.waypoints, "avoid": self._record.facts.avoided}
        return {"start": [*self.start]} | {name: [[*cell] for cell in cells] for name, cells in lists.items()}

    def route_to_dict(self, route: Route | Alternative) -> dict[str, Any]:
        """One entry of `routes` or `alternatives` in `to_dict`."""
        entry = route._asdict() | {"costs": list(route.costs), "cells": route.cells.tolist()}
        if self.units != "cells":
            entry["positions"] = centres(self.map, self.units, route.cells).tolist()
        if self.waypoints:
            entry["visits"] = self.visits(route)
        return entry

    def to_bytes(self) -> bytes:
        """The stored form, which holds all but the map. Every later version of Manyways reads it."""
        return encode(self._record)

    @classmethod
    def from_bytes(cls, data: bytes, map: Map | RoadMap) -> "Result":
        """Read what `to_bytes` wrote for a query on `map`. Raises InputError."""
        record = decode(data)
        require_map(map)
        facts = record.facts
        if isinstance(map, Map) and not facts.roads and facts.size == (map.width, map.height):
            return cls(map, record)
        if isinstance(map, RoadMap) and facts.roads == (len(map.nodes), len(map.tails)):
            return result_of(map, record)
        size = "{:,} nodes and {:,} edges".format(*facts.roads) if facts.roads else "{} x {} cells".format(*facts.size)
        raise InputError(f"this result belongs to a map of {size}.", "invalid_result", "map")

    def __reduce__(self) -> tuple[Any, ...]:
        return Result.from_bytes, (self.to_bytes(), self.map)

    def __repr__(self) -> str:
        state = "complete" if self.complete else "not complete"
        return (
            f"<Result of {self.algorithm}: {len(self._costs)} points, {to_decimal(self.route_count)} routes, {state}>"
        )

    def _points(self, point: int | None) -> Sequence[int]:
        if point is None:
            return range(len(self._costs))
        if not self._costs:
            raise InputError("point cannot be given, as the front is empty.", field="point")
        return [as_integer(point, "point", 0, len(self._costs) - 1)]

    def _decoded(self, runs: Sequence[Run]) -> Iterator[Route]:
        return self._routes(*self._set.decode(runs))

    def _routes(self, points: list[int], cells: list[Indices]) -> Iterator[Route]:
        return map(_new_route, zip(points, map(self._costs.__getitem__, points), cells, strict=True))

    def _places(self, numbers: Any) -> Indices:
        return np.column_stack((numbers % self.map.width, numbers // self.map.width)).astype(np.int32)


def result_of(map: Map | RoadMap, record: Record, routes: RouteSet | None = None) -> Result:
    if isinstance(map, Map):
        return Result(map, record, routes)
    from manyways.solver.result.roads import RoadResult  # which extends Result

    return RoadResult(map, record, routes)
