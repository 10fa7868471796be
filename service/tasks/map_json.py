"""A map's JSON form, written a few rows or edges at a time. As Python objects, a large map would take gigabytes."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import orjson

from manyways.maps import InputError, Map, RoadMap
from manyways.maps.kinds import AnyMap
from manyways.maps.roads import node_link
from manyways.maps.serialization.ascii_rows import write_ascii_rows
from manyways.maps.serialization.json_form import write_settings
from manyways.maps.weights import as_numbers
from manyways.service.limits import MAX_NODE_LINK

_BAND_CELLS = 2**16
_BAND_ITEMS = 2**12  # nodes or edges


def map_json(map: AnyMap) -> Iterator[bytes]:
    """The same as `map.to_dict()`. Raises InputError."""
    return _grid_json(map) if isinstance(map, Map) else _road_json(map)


def _grid_json(map: Map) -> Iterator[bytes]:
    height = max(1, _BAND_CELLS // map.width)
    bands = [slice(top, top + height) for top in range(0, map.height, height)]
    yield b'{"grid":'
    yield from _joined(write_ascii_rows(map.blocked[band]) for band in bands)
    yield b',"congested":'
    yield from _joined(np.ascontiguousarray(np.argwhere(map.congested[b])[:, ::-1] + (0, b.start)) for b in bands)
    yield b',"layers":{'
    weights = map.weights
    for number, (name, values, unit) in enumerate(zip(weights.names, weights.values, weights.units, strict=True)):
        yield b"," * bool(number) + orjson.dumps(name) + b":"
        yield from _joined(as_numbers(values.reshape(map.blocked.shape)[band], unit) for band in bands)
    yield b"}"
    if map.elevation is not None:
        yield b',"elevation":'
        yield from _joined(map.elevation[band] for band in bands)
    yield b"," + orjson.dumps(write_settings(map))[1:]


def _road_json(map: RoadMap) -> Iterator[bytes]:
    nodes, edges = len(map.nodes), len(map.tails)
    if nodes + edges > MAX_NODE_LINK:
        raise InputError(
            f"the map has {nodes:,} nodes and {edges:,} edges, and node-link JSON is given for up to {MAX_NODE_LINK:,} "
            "together. The map can still be used by its id, and GET /v1/maps has its facts.",
            "too_heavy",
        )
    yield b'{"directed":true,"multigraph":true,"graph":' + orjson.dumps(node_link.write_settings(map)) + b',"nodes":'
    yield from _joined(_nodes(map, slice(at, at + _BAND_ITEMS)) for at in range(0, nodes, _BAND_ITEMS))
    yield b',"edges":'
    yield from _joined(_edges(map, slice(at, at + _BAND_ITEMS)) for at in range(0, edges, _BAND_ITEMS))
    yield b"}"


def _nodes(map: RoadMap, band: slice) -> list[dict[str, Any]]:
    ids = map.nodes[band].tolist()
    if map.positions is None:
        return [{"id": id} for id in ids]
    return [{"id": id, "x": x, "y": y} for id, (x, y) in zip(ids, map.positions[band].tolist(), strict=True)]


def _edges(map: RoadMap, band: slice) -> list[dict[str, Any]]:
    tails, heads, weights = map.tails[band], map.heads[band], map.weights
    ends = zip(map.nodes[tails].tolist(), map.nodes[heads].tolist(), strict=True)
    edges = [{"source": tail, "target": head, "key": key} for key, (tail, head) in enumerate(ends, band.start)]
    for name, values, unit in zip(weights.names, weights.values, weights.units, strict=True):
        for edge, cost in zip(edges, as_numbers(values[band], unit).tolist(), strict=True):
            edge[name] = cost
    if map.names is not None:
        for edge, number in zip(edges, map.names.numbers[band].tolist(), strict=True):
            if name := map.names.texts[number]:
                edge["name"] = name
    if map.shapes is not None and map.positions is not None:
        first = map.shapes.first[band.start : band.stop + 1]
        for place in np.flatnonzero(np.diff(first)).tolist():
            inner = map.shapes.points[first[place] : first[place + 1]]
            edges[place]["geometry"] = np.concatenate(
                (map.positions[tails[place], None], inner, map.positions[heads[place], None])
            )
    return edges


def _joined(parts: Iterable[Any]) -> Iterator[bytes]:
    """One JSON array of the items of all `parts`."""
    yield b"["
    for number, part in enumerate(filter(len, parts)):
        yield b"," * bool(number) + orjson.dumps(part, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1]
    yield b"]"
