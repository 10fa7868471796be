"""Positions for a picture of a road map that has none."""

from typing import Any

import numpy as np

from manyways.maps import RoadMap
from manyways.maps.errors import InputError
from manyways.solver.kernels.arrays import Floats, Integers

MOST_NODES = 400  # the layout takes time and memory in their square
_WHOLE_MAP = 60  # nodes


def layout(map: RoadMap, needed: Integers, start: int, goal: int) -> Floats:
    """[node, 2], with the start left of the goal. Only `needed` and their neighbours have a place; the rest is NaN.

    Raises InputError if too many are needed.
    """
    import networkx

    if len(needed) > MOST_NODES:
        raise InputError(
            f"This road map has no positions, and its routes pass {len(needed):,} nodes, where a picture can lay out "
            f"{MOST_NODES}. Give each node an x and a y, narrow the picture to a point of the front, or use csv.",
            "no_positions",
            "format",
        )
    nodes = _surroundings(map, needed)
    inside = np.isin(map.tails, nodes) & np.isin(map.heads, nodes) & (map.tails != map.heads)
    graph: Any = networkx.empty_graph(nodes.tolist())
    graph.add_edges_from(zip(map.tails[inside].tolist(), map.heads[inside].tolist(), strict=True))
    # Parts that no edge joins would be pushed endlessly far apart.
    networkx.add_path(graph, [min(part) for part in networkx.connected_components(graph)], weight=2)
    # The spectral layout is untangled, but puts nodes that have the same neighbours on one spot.
    first = np.array(list(networkx.spectral_layout(graph).values()))
    first = first * len(nodes) ** 0.5 + np.random.default_rng(0).normal(0, 0.1, first.shape)
    placed = networkx.kamada_kawai_layout(graph, pos=dict(zip(graph, first, strict=True)))
    points = np.full(len(map.nodes), complex(np.nan, np.nan))
    points[nodes] = [complex(*placed[node]) for node in nodes.tolist()]
    points *= np.exp(-1j * np.angle(points[goal] - points[start]))
    return np.column_stack((points.real, points.imag))


def _surroundings(map: RoadMap, needed: Integers) -> Integers:
    if len(map.nodes) <= _WHOLE_MAP:
        return np.arange(len(map.nodes))
    touching = np.isin(map.tails, needed) | np.isin(map.heads, needed)
    around = np.union1d(needed, np.concatenate((map.tails[touching], map.heads[touching])))
    return around if len(around) <= MOST_NODES else needed
