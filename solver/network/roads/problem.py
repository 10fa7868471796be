"""The problem of a query on a road map. Its windows are neighbourhoods of the stops, and None is the whole map."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from manyways.maps.errors import shown
from manyways.maps.objectives import HOPS
from manyways.solver.kernels.arrays import Floats, Indices, Integers
from manyways.solver.kernels.bit_set import BitSet
from manyways.solver.network.network import GOAL_BIT, Network
from manyways.solver.network.parts import arcs_within, part_of
from manyways.solver.network.problem import Allowance, Problem
from manyways.solver.network.roads.graph import cell_sizes, graph_of, is_intersection, nodes_of
from manyways.solver.network.roads.neighbourhoods import Neighbourhood, neighbourhoods
from manyways.solver.network.roads.ways import RoadWays
from manyways.solver.network.units import NO_LIMIT, require_room, whole_limit
from manyways.solver.query.derived import derived
from manyways.solver.query.roads.query import RoadQuery
from manyways.solver.search.budget import Budget

_HOPS, _INTERSECTIONS = -1, -2  # in place of a layer's number


class RoadProblem(Problem):
    """From a map's second query on, making one costs the same on any map."""

    query: RoadQuery
    columns: list[int]  # each a layer's number, or _HOPS or _INTERSECTIONS
    whole_map = None

    def __init__(self, query: RoadQuery) -> None:
        map, weights = query.map, query.map.weights
        self.query, self.graph = query, graph_of(map)
        self._first_edge = len(self.graph.junctions)
        self.width = self.cell_count = self._first_edge + len(map.tails)
        self._set_trip(query.start, list(query.waypoints), nodes_of(self.graph, list(query.goals)))
        self.columns = [
            weights.names.index(name) if name in weights.names else _HOPS if name == HOPS else _INTERSECTIONS
            for name in query.objectives
        ]
        self.units = tuple([weights.units[column] if column >= 0 else None for column in self.columns])
        if not any(self._is_never_free(column) for column in self.columns):
            self.columns.append(_HOPS)
        self.limits = np.full(len(self.columns), NO_LIMIT)
        for place, (name, column) in enumerate(zip(query.objectives, self.columns, strict=False)):
            if column >= 0:
                require_room(len(query.waypoints), name, weights.totals[column], "Divide the layer by a power of ten")
            if name in query.limits:
                self.limits[place] = whole_limit(query.limits[name], self.units[place])

    def _is_never_free(self, column: int) -> bool:
        """Whether the column is above zero on every edge that is not closed."""
        if column < 0:
            return column == _HOPS
        query, map = self.query, self.query.map
        free = derived(map, ("free edges", column), lambda: np.flatnonzero(map.weights.values[column] == 0))
        if not (len(query.avoided) or len(query.avoided_edges)):
            return not len(free)

        def are_closed(edges: Integers) -> bool:
            has_closed_end = np.isin(map.tails[edges], query.avoided) | np.isin(map.heads[edges], query.avoided)
            return bool((has_closed_end | np.isin(edges, query.avoided_edges)).all())

        return are_closed(free[:256]) and are_closed(free)  # a few mostly settle it

    def windows(self, cells: Sequence[int] = ()) -> Iterator[Neighbourhood | None]:
        needed = [*self.waypoints, *cells, *(self.goals if len(self.query.goals) == 1 else ())]
        yield from neighbourhoods(self.graph.network, self.start, needed, self.goals)
        yield None

    def windows_for(self, allowances: Sequence[Allowance]) -> Iterator[tuple[Neighbourhood | None, bool]]:
        nodes = np.unique(np.concatenate([leg[::2] for allowance in allowances for leg in allowance.legs]))
        return ((window, window is None) for window in self.windows(nodes.tolist()))

    def network(self, window: Neighbourhood | None, budget: Budget, turn_points: bool = False) -> Network:
        network, query = self.graph.network, self.query
        share = 1 if window is None else len(window.nodes) / len(network.marks)
        if share * (17 * len(network.marks) + (26 + 8 * len(self.columns)) * len(network.heads)) > budget.memory:
            raise MemoryError
        start, stops, border = self.start, self.trip.stops, network.border
        if window is not None or len(query.avoided) or len(query.avoided_edges):
            nodes = np.arange(len(network.marks)) if window is None else window.nodes
            open_cells, numbers = BitSet(self.cell_count, self._first_edge), np.empty(len(network.marks), np.int32)
            open_cells.add(nodes)
            open_cells.discard(query.avoided_edges + self._first_edge)
            if len(query.avoided):
                open_cells.discard(np.asarray(nodes_of(self.graph, query.avoided.tolist())))
            network = part_of(network, nodes, arcs_within(network, nodes, open_cells), numbers)
            start, stops = int(numbers[start]), numbers[stops[open_cells.holds(stops)]]
            border = border if window is None else numbers[window.border]
        marks, waypoints = np.zeros(len(network.marks), np.uint8), len(self.waypoints)
        marks[stops[:waypoints]] = np.arange(1, waypoints + 1)
        marks[stops[waypoints:]] |= GOAL_BIT
        return network._replace(
            costs=self._all_costs() if network is self.graph.network else self._edge_costs(network.cells[::2]),
            marks=marks,
            stops=stops,
            border=border,
            start_costs=self._start_costs(self.start),
            turn_costs=np.zeros(len(self.columns), np.int64),
            limits=self.limits,
            start=start,
            waypoints=waypoints,
            ordered=query.ordered,
            objectives=self.objectives,
        )

    def _all_costs(self) -> Integers:
        """Those of the whole network, which are kept for the map's next query of the same objectives."""
        key, cells = ("costs", *self.columns), self.graph.network.cells
        return derived(self.query.map, key, lambda: self._edge_costs(cells[::2]), for_kernels=True)

    def ways(self, window: Neighbourhood | None) -> RoadWays:
        return RoadWays(self.network(window, Budget()))

    def evaluate(self, cells: Indices) -> Integers:
        return self._start_costs(cells[0]) + self._edge_costs(cells[1::2]).sum(axis=1)  # type: ignore[no-any-return]

    def _start_costs(self, node: int) -> Integers:
        map, junction = self.query.map, self.graph.junctions[node]
        return np.array([each == _INTERSECTIONS and is_intersection(map)[junction] for each in self.columns], np.int64)

    def _edge_costs(self, cells: Indices) -> Integers:
        """[column, edge]: what is paid for an edge and for the node that it leads to."""
        map, edges = self.query.map, np.subtract(cells, self._first_edge, dtype=np.intp)
        costs = np.empty((len(self.columns), len(edges)), np.int64)
        for row, column in zip(costs, self.columns, strict=True):
            if column >= 0:
                map.weights.values[column].take(edges, out=row, mode="clip")  # in this mode, without a buffer
            else:
                row[:] = 1 if column == _HOPS else is_intersection(map)[map.heads[edges]]
        return costs

    def least_costs(self, origins: Indices, targets: Indices) -> Integers:
        return np.zeros((len(self.columns), len(origins), len(targets)), np.int64)  # no cost need follow the positions

    def positions(self, cells: Indices) -> Floats:
        junctions, map = self.graph.junctions[cells], self.query.map
        if map.positions is None:  # any layout in which the nodes lie apart will do
            return np.array(np.divmod(junctions, math.isqrt(len(map.nodes))), np.float64)
        return map.positions[junctions].T

    @property
    def sizes(self) -> Indices:
        return cell_sizes(self.query.map)

    def named(self, cell: int) -> str:
        return shown(self.query.map.ids[self.graph.junctions[cell]])

    @property
    def closures(self) -> str:
        fields = ["avoid"] * bool(len(self.query.avoided)) + ["avoid_edges"] * bool(len(self.query.avoided_edges))
        return f", with the roads closed by {' and '.join(fields)}" if fields else ""

    def facts(self) -> dict[str, Any]:
        """The cells are taken as one row, so a node is (its number, 0)."""
        query = self.query
        stops = [(node, 0) for node in (query.start, *query.waypoints, *query.goals)]
        goal, *further_goals = stops[len(query.waypoints) + 1 :]
        return {
            "tie_break": HOPS if len(self.columns) > self.objectives else None,
            "size": (self.cell_count, 1),
            "roads": (len(query.map.nodes), len(query.map.tails)),
            "start": stops[0],
            "goal": goal,
            "further_goals": tuple(further_goals),
            "waypoints": tuple(stops[1 : len(query.waypoints) + 1]),
            "snapped": tuple([(field, at.given, stops[place]) for place, (field, at) in query.snapped.items()]),
        }
