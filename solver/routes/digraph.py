"""A route graph for NetworkX."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import networkx

from manyways.maps import RoadMap
from manyways.solver.routes.graph import RouteGraph


def to_digraph(routes: RouteGraph, width: int, costs: Sequence[tuple[float, ...]]) -> Any:
    """One node for each step, as `Result.to_networkx` describes."""
    ends, first_edge, tails, stretches, first_cell, cells = (array.tolist() for array in routes[1:])
    digraph = networkx.DiGraph(start=0, ends=ends)
    digraph.add_node(0, cell=divmod(routes.start, width)[::-1])
    spare = len(first_edge) - 1
    for node in range(1, len(first_edge) - 1):
        edges = range(first_edge[node], first_edge[node + 1])
        heads = dict.fromkeys([cells[first_cell[stretches[edge] + 1] - 1] for edge in edges], node)
        if len(heads) > 1:  # an end that is reached on several goals
            heads = {cell: spare + i for i, cell in enumerate(heads)}
            spare += len(heads)
            digraph.add_node(node, cell=None)
            digraph.add_edges_from((head, node) for head in heads.values())
        for edge in edges:
            walked = cells[first_cell[stretches[edge]] : first_cell[stretches[edge] + 1]]
            chain = [*range(spare, spare + len(walked) - 1), heads[walked[-1]]]
            spare += len(walked) - 1
            digraph.add_nodes_from((n, {"cell": divmod(c, width)[::-1]}) for n, c in zip(chain, walked, strict=True))
            digraph.add_edges_from(pairwise([tails[edge], *chain]))
    for point, end in enumerate(ends):
        digraph.nodes[end].update(point=point, costs=costs[point])
    return digraph


def to_multidigraph(routes: RouteGraph, map: RoadMap, first_edge_cell: int, costs: Sequence[tuple[float, ...]]) -> Any:
    """One edge for each of the map's that a route takes, as `RoadResult.to_networkx` describes."""
    ends, first_edge, tails, stretches, first_cell, cells = (array.tolist() for array in routes[1:])
    digraph = networkx.MultiDiGraph(start=0, ends=ends)
    digraph.add_node(0, node=map.ids[routes.start])
    spare = len(first_edge) - 1
    for node in range(1, len(first_edge) - 1):
        for edge in range(first_edge[node], first_edge[node + 1]):
            walked = cells[first_cell[stretches[edge]] : first_cell[stretches[edge] + 1] : 2]
            chain = [tails[edge], *range(spare, spare + len(walked) - 1), node]
            spare += len(walked) - 1
            for (tail, head), cell in zip(pairwise(chain), walked, strict=True):
                digraph.add_edge(tail, head, edge=cell - first_edge_cell)
                id = map.ids[map.heads[cell - first_edge_cell]]
                if digraph.nodes[head].setdefault("node", id) != id:
                    digraph.nodes[head]["node"] = None
    for point, end in enumerate(ends):
        digraph.nodes[end].update(point=point, costs=costs[point])
    return digraph
