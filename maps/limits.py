"""How large a map may be. Readers check these before they allocate memory."""

from dataclasses import dataclass, fields

from manyways.maps.cells import is_whole
from manyways.maps.errors import InputError, shown

MAX_LAYERS = 64
MAX_SIDE = 2**20
MAX_WAYPOINTS = 10_000
_WEIGHT_BYTES = 8


@dataclass(frozen=True)
class MapLimits:
    """Bounds on one map: the bytes of its files, its cells or nodes and edges, and its unpacked size."""

    max_bytes: int = 512 * 2**20
    max_cells: int = 2 * 4096 * 4096
    max_unpacked_bytes: int = 2**30
    max_nodes: int = 2**24
    max_edges: int = 2**25

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            value = getattr(self, name)
            if not is_whole(value) or value < 1:
                raise InputError(f"{name} must be a whole number above 0, not {shown(value)}.", field=name)


DEFAULT_LIMITS = MapLimits()


def check_bytes(size: int, limits: MapLimits) -> None:
    if size > limits.max_bytes:
        raise _too_large(f"the map's files pass the limit of {limits.max_bytes:,} bytes")


def check_unpacked(size: int, limits: MapLimits) -> None:
    if size > limits.max_unpacked_bytes:
        raise _too_large(f"the map unpacks to more than the limit of {limits.max_unpacked_bytes:,} bytes")


def check_shape(width: int, height: int, limits: MapLimits, layers: int = 0) -> None:
    if width * height > limits.max_cells:
        raise _too_large(f"a grid of {shown(width)} x {shown(height)} passes the limit of {limits.max_cells:,} cells")
    if max(width, height) > MAX_SIDE:
        raise _too_large(f"a grid of {width} x {height} passes the limit of {MAX_SIDE:,} cells a side")
    if layers > MAX_LAYERS:
        raise _too_large(f"the map has {layers} layers, and the limit is {MAX_LAYERS}")
    check_unpacked(width * height * layers * _WEIGHT_BYTES, limits)


def check_network(nodes: int, edges: int, limits: MapLimits, layers: int = 0) -> None:
    """A street that runs both ways is two `edges`."""
    sizes = (nodes, limits.max_nodes, "nodes"), (edges, limits.max_edges, "edges"), (layers, MAX_LAYERS, "layers")
    for count, limit, noun in sizes:
        if count > limit:
            raise InputError(f"the map has more than the limit of {limit:,} {noun}. Use a part of it.", "map_too_large")
    check_unpacked(edges * layers * _WEIGHT_BYTES, limits)


def check_waypoints(count: int) -> None:
    if count > MAX_WAYPOINTS:
        message = f"the map has {count:,} waypoints, and the limit is {MAX_WAYPOINTS:,}. Mark each with one cell."
        raise InputError(message, "map_too_large", "waypoints")


def _too_large(cause: str) -> InputError:
    return InputError(f"{cause}. Use a smaller or coarser map, or fewer layers.", "map_too_large")
