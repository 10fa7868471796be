"""The road map: a directed multigraph with named costs on its edges."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from manyways.maps.cells import as_list
from manyways.maps.errors import InputError, shown
from manyways.maps.limits import DEFAULT_LIMITS, MapLimits, check_waypoints
from manyways.maps.objectives import as_road_objectives
from manyways.maps.roads import binary, node_link, parts
from manyways.maps.roads.graphs.graph import graph_of_networkx, road_fields
from manyways.maps.roads.node_ids import NodeId, NodeIds
from manyways.maps.roads.parts import Names, Shapes
from manyways.maps.weights import Weights, as_numbers

_ARGUMENTS = ("nodes", "tails", "heads", "positions", "shapes", "names", "forbidden_turns", "remarks", *binary.SETTINGS)


class RoadMap:
    """A road network. Like a `Map`, it cannot be changed, it compares by content, and threads may share it.

    >>> RoadMap(["a", "b", "c"], [0, 1], [1, 2], {"time": [30, 12.5]})
    <RoadMap of 3 nodes and 2 edges, layers ['time']>

    `nodes` has each node's id. Edge e leads from `nodes[tails[e]]` to `nodes[heads[e]]`, and only that way. `layers`
    have a cost for each edge. `positions` are x and y of each node, in `crs`; with "EPSG:4326", longitude and latitude.
    `forbidden_turns` are pairs of edges that a route may not take in a row. `start`, `goal`, `waypoints` and
    `objectives` are defaults for queries. `credit` is the attribution that the data's licence asks for.

    Raises InputError when the parts do not fit together.
    """

    def __init__(
        self,
        nodes: Sequence[NodeId] | NDArray[Any],
        tails: ArrayLike,
        heads: ArrayLike,
        layers: Mapping[str, ArrayLike] | Weights | None = None,
        *,
        positions: ArrayLike | None = None,
        crs: str | None = None,
        shapes: Shapes | None = None,
        names: Sequence[str | None] | Names | None = None,
        forbidden_turns: ArrayLike = (),
        start: NodeId | None = None,
        goal: NodeId | None = None,
        waypoints: Sequence[NodeId] = (),
        objectives: Sequence[str] | None = None,
        credit: str | None = None,
        remarks: Sequence[str] = (),
    ) -> None:
        self.ids = ids = NodeIds(nodes)
        self.nodes = ids.array
        if not len(self.nodes):
            raise InputError("the map has no nodes.", field="nodes")
        ids.require_distinct()
        self.tails = parts.as_numbers_below(tails, len(self.nodes), "tails")
        self.heads = parts.as_numbers_below(heads, len(self.nodes), "heads")
        if self.tails.ndim != 1 or self.tails.shape != self.heads.shape:
            raise InputError("tails and heads must each have a node for every edge.", field="heads")
        edges = len(self.tails)
        self.weights = parts.as_weights({} if layers is None else layers, edges, self._edge_named)
        self.crs = None if crs is None or positions is None else parts.as_road_crs(crs)
        self.positions = None if positions is None else self._positions(positions)
        shapes = None if positions is None else shapes
        self.shapes = None if shapes is None else parts.as_shapes(shapes, edges, self.crs, self._edge_named)
        self.names = None if names is None else parts.as_names(names, edges)
        self.forbidden_turns = parts.as_forbidden_turns(forbidden_turns, self.tails, self.heads)
        self.start = None if start is None else ids[ids.number_of(start, "start")]
        self.goal = None if goal is None else ids[ids.number_of(goal, "goal")]
        check_waypoints(len(stops := as_list(waypoints, "waypoints", '["a", "b"]')))
        self.waypoints = tuple(ids[ids.number_of(id, f"waypoints[{i}]")] for i, id in enumerate(stops))
        self.objectives = None if objectives is None else as_road_objectives(objectives, self.weights.names)
        if not (credit is None or (isinstance(credit, str) and len(credit) <= 200 and credit.isprintable())):
            raise InputError(f"credit must be a line of up to 200 characters, not {shown(credit)}.", field="credit")
        self.credit = credit or None
        self.remarks: tuple[str, ...] = tuple(as_list(remarks, "remarks", '["A sentence."]'))

    @staticmethod
    def from_networkx(graph: Any, costs: Sequence[str] | None = None) -> "RoadMap":
        """The map of any networkx graph, such as one from OSMnx. Raises InputError.

        >>> import networkx
        >>> RoadMap.from_networkx(networkx.Graph([("a", "b", {"time": 30, "toll": 2})]), costs=["time"])
        <RoadMap of 2 nodes and 2 edges, layers ['time']>

        `costs` names the attributes that become layers; by default, each that is a number on every edge, ids aside.
        Edges are numbered as `graph.edges` lists them. If it has M undirected ones, M + i is the reverse of edge i.
        """
        return RoadMap(**road_fields(graph_of_networkx(graph), costs))

    @staticmethod
    def from_dict(document: Mapping[str, Any], limits: MapLimits = DEFAULT_LIMITS) -> "RoadMap":
        """The map of networkx's node-link JSON, read as `from_networkx` reads a graph. Raises InputError."""
        return RoadMap(**node_link.read_document(document, limits))

    def to_dict(self) -> dict[str, Any]:
        """Node-link JSON, which `networkx.node_link_graph` opens, and from which `from_dict` makes an equal map."""
        return node_link.write_document(self)

    @staticmethod
    def from_bytes(data: bytes) -> "RoadMap":
        """The map that `to_bytes` stored. It applies no limits: give untrusted files to `read_map`."""
        return binary.unpack(data, RoadMap)

    def to_bytes(self) -> bytes:
        """A compact form for storage, which every later version can open."""
        return binary.pack(self)

    @cached_property
    def digest(self) -> str:
        """The SHA-256 of the content, in hexadecimal: the same for equal maps, on every machine and version."""
        return binary.digest(self)

    @property
    def layers(self) -> dict[str, NDArray[np.float64]]:
        """A copy of each layer's costs, to 6 decimals."""
        names, values, units, _ = self.weights
        return {name: as_numbers(row, unit) for name, row, unit in zip(names, values, units, strict=True)}

    def replace(self, **changes: Any) -> "RoadMap":
        """A copy with some of the constructor's arguments changed."""
        arguments = {name: getattr(self, name) for name in _ARGUMENTS}
        arguments["layers"] = self.weights
        return RoadMap(**(arguments | changes))

    def line(self, edges: ArrayLike) -> NDArray[np.float64]:
        """The (n, 2) points along `edges`, one or more that follow each other, on a map with positions."""
        if self.positions is None:
            raise InputError("the map has no positions: give each node an x and a y.", "no_positions")
        edges = np.asarray(edges, np.int64)
        ends: NDArray[np.float64] = self.positions[np.append(self.tails[edges[0]], self.heads[edges])]
        if self.shapes is None:
            return ends
        first, sizes = self.shapes.first[edges], self.shapes.first[edges + 1] - self.shapes.first[edges]
        inner = np.repeat(first + sizes - np.cumsum(sizes), sizes) + np.arange(sizes.sum())
        return np.insert(ends, np.repeat(np.arange(1, len(ends)), sizes), self.shapes.points[inner], axis=0)

    def _positions(self, given: ArrayLike) -> NDArray[np.float64]:
        if np.shape(given)[:1] != self.nodes.shape:
            raise InputError("positions must have an x and a y for each node.", field="positions")
        return parts.as_points(given, self.crs, "positions", lambda node: f"node {shown(self.ids[node])}")

    def _edge_named(self, edge: int) -> str:
        return f"edge {edge}, from {shown(self.ids[self.tails[edge]])} to {shown(self.ids[self.heads[edge]])}"

    def __setattr__(self, name: str, value: object) -> None:
        if name in self.__dict__:
            raise AttributeError(f"a RoadMap cannot be changed: use map.replace({name}=...) for a copy.")
        super().__setattr__(name, value)

    def __eq__(self, other: object) -> bool:
        return self.digest == other.digest if isinstance(other, RoadMap) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.digest)

    def __reduce__(self) -> tuple[Any, ...]:
        return RoadMap.from_bytes, (self.to_bytes(),), {"remarks": self.remarks}

    def __repr__(self) -> str:
        size = f"{len(self.nodes):,} nodes and {len(self.tails):,} edges"
        return f"<RoadMap of {size}, layers {list(self.weights.names)}>"
