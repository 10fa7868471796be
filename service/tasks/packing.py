"""A map of either kind in the form in which it is stored, with the facts that a list of maps shows."""

import json
from typing import Any

from manyways.maps import Map, RoadMap
from manyways.maps.kinds import AnyMap
from manyways.maps.objectives import HOPS
from manyways.service.records import PackedMap

_CELLS_A_NODE_OR_EDGE = 4  # its tables take about as much time and memory as those of so many cells


def pack(map: AnyMap) -> PackedMap:
    facts = _grid_facts(map) if isinstance(map, Map) else _road_facts(map)
    return PackedMap(map.digest, cells_of(map), json.dumps(facts), map.to_bytes())


def cells_of(map: AnyMap) -> int:
    """The size by which caches and allowances of time go: a grid's cells, or their equivalent for a road map."""
    if isinstance(map, Map):
        return map.blocked.size
    points = 0 if map.shapes is None else len(map.shapes.points)
    return _CELLS_A_NODE_OR_EDGE * (len(map.nodes) + len(map.tails)) + points


def _grid_facts(map: Map) -> dict[str, Any]:
    return {
        "kind": "grid",
        "width": map.width,
        "height": map.height,
        "layers": map.weights.names,
        "objectives": map.objectives
        or ("distance" if map.moves == 8 else "length", *["congestion"] * map.has_congestion, *map.weights.names),
        "start": map.start,
        "goal": map.goal,
        "waypoint_count": len(map.waypoints),
        "cell_size": map.cell_size,
    }


def _road_facts(map: RoadMap) -> dict[str, Any]:
    """The client of version 1.0 requires a grid's facts of every map in a list, and reads `start` as a cell."""
    return {
        "kind": "roads",
        "width": 0,
        "height": 0,
        "layers": map.weights.names,
        "objectives": map.objectives or map.weights.names or (HOPS,),
        "start": None,
        "goal": None,
        "waypoint_count": len(map.waypoints),
        "cell_size": 1.0,
        "nodes": len(map.nodes),
        "edges": len(map.tails),
        "start_node": map.start,
        "goal_node": map.goal,
        "crs": map.crs,
        "credit": map.credit,
    }
