"""A road map's own network, without costs or stops. It is made once, and kept with the map.

A junction has a further node for each edge after which some turn is forbidden. That edge leads to this node, which
lacks the forbidden exits. So the network's paths are exactly the walks that obey the restrictions, and no search needs
to know of them.

A node's cell is its number: first the map's nodes, then the further ones in the order of their edges. The cells of the
edges follow. Stored results hold these numbers, so they must never change.
"""

from typing import NamedTuple

import numpy as np

from manyways.maps import RoadMap
from manyways.solver.kernels.arrays import Bools, Indices
from manyways.solver.network.network import ARRIVES, Network, index_in_arcs
from manyways.solver.query.derived import derived

_MEAN_SIZE = 64  # of an edge, in `cell_sizes`


class RoadGraph(NamedTuple):
    network: Network  # each arc walks the cell of its edge, and that of its head
    junctions: Indices  # [node]: its number in the map
    first_further: int  # the first of the further nodes


def first_edge_cell(map: RoadMap) -> int:
    return derived(map, "first edge cell", lambda: len(map.nodes) + len(np.unique(map.forbidden_turns[:, 0])))


def graph_of(map: RoadMap) -> RoadGraph:
    return derived(map, "graph", lambda: _graph(map))


def nodes_of(graph: RoadGraph, junctions: list[int]) -> list[int]:
    """All nodes of these junctions: first their own."""
    further = graph.junctions[graph.first_further :]
    if not len(further):
        return junctions
    is_wanted = further == junctions[0] if len(junctions) == 1 else np.isin(further, junctions)
    return junctions + (graph.first_further + np.flatnonzero(is_wanted)).tolist()


def is_intersection(map: RoadMap) -> Bools:
    """[node of the map]: whether edges, of either direction, join it to three or more other nodes."""

    def compute() -> Bools:
        low, high, count = np.minimum(map.tails, map.heads), np.maximum(map.tails, map.heads), len(map.nodes)
        keys = np.sort((low.astype(np.int64) * count + high)[low != high])
        return np.bincount(np.concatenate(np.divmod(keys[np.diff(keys, prepend=-1) > 0], count)), minlength=count) >= 3

    return derived(map, "intersections", compute)


def cell_sizes(map: RoadMap) -> Indices:
    """[cell]: 0 for a node. An edge's size goes by its `distance` or `length`, or else by the map's first layer."""

    def compute() -> Indices:
        names, values, _, totals = map.weights
        sizes = np.zeros(first_edge_cell(map) + len(map.tails), np.int32)
        sizes[first_edge_cell(map) :] = _MEAN_SIZE
        layer = next((names.index(name) for name in ("distance", "length") if name in names), 0)
        if names and totals[layer]:
            scaled = values[layer] * (_MEAN_SIZE * len(map.tails) / totals[layer])
            sizes[first_edge_cell(map) :] = scaled.round().clip(1, 2**30)
        return sizes

    return derived(map, "sizes", compute, for_kernels=True)


def _graph(map: RoadMap) -> RoadGraph:
    count, edge_count = len(map.nodes), len(map.tails)
    restricted = np.unique(map.forbidden_turns[:, 0])
    junctions = np.concatenate((np.arange(count, dtype=np.int32), map.heads[restricted]))
    arrivals = map.heads.copy()  # [edge]: the node that it leads to
    arrivals[restricted] = np.arange(count, len(junctions))

    # Each node gets the edges that leave its junction, but for forbidden turns and loops.
    first_exit, exits = _grouped(map.tails.copy(), count)
    sizes = np.diff(first_exit)[junctions]
    tails = np.repeat(np.arange(len(junctions), dtype=np.int32), sizes)
    edges = exits[np.repeat(first_exit[junctions] + sizes - np.cumsum(sizes), sizes) + np.arange(len(tails))]
    kept = tails != arrivals[edges]
    turns = restricted[tails[edge_count:] - count].astype(np.int64) * edge_count + edges[edge_count:]
    kept[edge_count:] &= ~np.isin(turns, map.forbidden_turns @ np.array([edge_count, 1]))
    tails, edges = tails[kept], edges[kept]

    heads, headings = arrivals[edges], np.zeros((len(edges), 2), np.uint8)
    headings[:, ARRIVES] = 1  # so no arc goes straight on from another: each node is a turn point
    first_out, (first_in, in_arcs) = _grouped(tails, len(junctions))[0], _grouped(heads, len(junctions))
    no_nodes, no_columns = np.empty(0, np.int32), np.empty(0, np.int64)
    network = Network(
        first_out=first_out,
        first_in=first_in,
        in_arcs=in_arcs,
        tails=tails,
        heads=heads,
        costs=np.empty((0, len(edges)), np.int64),
        headings=headings,
        first_cell=np.arange(0, 2 * len(edges) + 1, 2, dtype=np.int32),
        cells=np.column_stack((edges + np.int32(len(junctions)), heads)).ravel(),
        node_cells=np.arange(len(junctions), dtype=np.int32),
        marks=np.zeros(len(junctions), np.uint8),
        stops=no_nodes,
        border=no_nodes,
        start_costs=no_columns,
        turn_costs=no_columns,
        limits=no_columns,
        start=0,
        waypoints=0,
        ordered=False,
        objectives=0,
        degree=max(int(np.diff(first_out).max()), int(np.diff(first_in).max()), 1),
    )
    return RoadGraph(network, junctions, count)


def _grouped(keys: Indices, count: int) -> tuple[Indices, Indices]:
    """The places of key k are `places[first[k] : first[k + 1]]`."""
    first, places = np.zeros(count + 1, np.int32), np.empty(len(keys), np.int32)
    index_in_arcs(keys, first, places)
    return first, places
