"""What `manyways maps show` says of each kind of map."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from manyways.maps import Map, RoadMap
    from manyways.maps.kinds import AnyMap


def facts_of(map: "AnyMap") -> dict[str, object]:
    """By name. Those that do not apply are empty or false."""
    from manyways.maps import Map

    return _of_grid(map) if isinstance(map, Map) else _of_roads(map)


def _of_grid(map: "Map") -> dict[str, object]:
    heights = None if map.elevation is None else map.elevation[~map.blocked]
    return {
        "size": f"{map.width} x {map.height}",
        "open cells": f"{map.blocked.size - map.blocked.sum():,}",
        "congested": map.has_congestion and f"{map.congested.sum():,}",
        "layers": ", ".join(map.weights.names),
        "elevation": heights is not None and heights.size and f"{heights.min():g} to {heights.max():g}",
        "start": map.start and list(map.start),
        "goal": map.goal and list(map.goal),
        "waypoints": " ".join(str(list(cell)) for cell in map.waypoints),
        "objectives": ", ".join(map.objectives or ()),
        "cell size": map.cell_size != 1 and f"{map.cell_size:g}",
        "origin": map.origin and list(map.origin),
        "crs": _crs_name(map.crs),
    }


def _of_roads(map: "RoadMap") -> dict[str, object]:
    corners = [] if map.positions is None else [map.positions.min(axis=0), map.positions.max(axis=0)]
    return {
        "nodes": f"{len(map.nodes):,}",
        "edges": f"{len(map.tails):,}",
        "ids": ", ".join(str(id) for id in map.nodes[:5]) + ", ..." * (len(map.nodes) > 5),
        "layers": ", ".join(map.weights.names),
        "turns": len(map.forbidden_turns) and f"{len(map.forbidden_turns):,} forbidden",
        "start": map.start is not None and str(map.start),
        "goal": map.goal is not None and str(map.goal),
        "waypoints": ", ".join(str(id) for id in map.waypoints),
        "objectives": ", ".join(map.objectives or ()),
        "positions": " to ".join(str(corner.round(5).tolist()) for corner in corners) or "none",
        "crs": _crs_name(map.crs),
        "credit": map.credit,
    }


def _crs_name(crs: str | None) -> str | None:
    """A code, or the name in WKT."""
    return crs and crs.partition(",")[0].rpartition("[")[2].strip('"')
