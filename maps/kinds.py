"""The two kinds of map, told apart in their JSON and stored forms."""

from collections.abc import Mapping
from typing import Any

from manyways.maps.limits import DEFAULT_LIMITS, MapLimits
from manyways.maps.map import Map
from manyways.maps.roads import binary
from manyways.maps.roads.node_link import is_node_link
from manyways.maps.roads.road_map import RoadMap

AnyMap = Map | RoadMap


def map_from_dict(document: Mapping[str, Any], limits: MapLimits = DEFAULT_LIMITS) -> AnyMap:
    """The map whose `to_dict` is `document`. Raises InputError."""
    return (RoadMap if is_node_link(document) else Map).from_dict(document, limits)


def map_from_bytes(data: bytes) -> AnyMap:
    """The map whose `to_bytes` is `data`. Raises InputError."""
    return (RoadMap if bytes(data[: len(binary.MAGIC)]) == binary.MAGIC else Map).from_bytes(data)
