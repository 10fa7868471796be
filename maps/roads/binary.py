"""The stored form of a road map, and its digest.

Version 1 is MAGIC, the version in one byte, then a zlib stream of the content:

- the length of the header in 4 bytes, and the header: JSON with sorted keys and no spaces. It has the SETTINGS, each
  layer's name and unit, the edges' distinct `names`, the `nodes` unless all ids are whole numbers, and in `arrays` the
  name, NumPy type and shape of each array that follows;
- those arrays. A layer is multiples of its unit, in the narrowest of 1, 2, 4 or 8 bytes that holds them.

All numbers are little-endian. The digest is the SHA-256 of the content, so no compressor's version can change it.
"""

import hashlib
import json
import math
import zlib
from collections.abc import Callable, Iterator
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError
from manyways.maps.roads.parts import Names, Shapes
from manyways.maps.weights import Weights, weights_of

MAGIC = b"MWROADS"
VERSION = 1  # the newest
SETTINGS = ("start", "goal", "waypoints", "objectives", "crs", "credit")

M = TypeVar("M")


class RoadContent(Protocol):
    """The arrays of a `RoadMap` that are written."""

    nodes: NDArray[Any]
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    weights: Weights
    positions: NDArray[np.float64] | None
    shapes: Shapes | None
    names: Names | None
    forbidden_turns: NDArray[np.int32]


def digest(map: RoadContent) -> str:
    hasher = hashlib.sha256()
    for part in _content(map):
        hasher.update(part)
    return hasher.hexdigest()


def pack(map: RoadContent) -> bytes:
    compressor = zlib.compressobj(1)
    return b"".join([MAGIC, bytes([VERSION]), *(compressor.compress(p) for p in _content(map)), compressor.flush()])


def unpack(data: bytes, make_map: Callable[..., M]) -> M:
    """`make_map` is called with the stored fields. If it refuses them, the data is reported as damaged."""
    data = bytes(data)  # some database drivers give a memoryview
    if not data.startswith(MAGIC) or len(data) == len(MAGIC):
        raise InputError("these bytes are not a stored road map: they must come from to_bytes.", "invalid_file")
    if not 1 <= (version := data[len(MAGIC)]) <= VERSION:
        message = f"this road map is stored in version {version}, and this Manyways reads up to {VERSION}: upgrade it."
        raise InputError(message, "invalid_file")
    try:
        return make_map(**_from_content(zlib.decompress(data[len(MAGIC) + 1 :])))
    except (zlib.error, ValueError, LookupError, TypeError) as error:
        raise InputError(f"the stored map is damaged: {error}", "invalid_file") from None


def _content(map: RoadContent) -> Iterator[bytes]:
    names, values, units, _ = map.weights
    header: dict[str, Any] = {name: getattr(map, name) for name in SETTINGS}
    header["layers"] = list(zip(names, units, strict=True))
    arrays: dict[str, NDArray[Any]] = {"tails": map.tails, "heads": map.heads, "forbidden_turns": map.forbidden_turns}
    if map.nodes.dtype == object:
        header["nodes"] = map.nodes.tolist()
    else:
        arrays["nodes"] = map.nodes
    if map.positions is not None:
        arrays["positions"] = map.positions + 0.0  # which turns -0.0 into 0.0
    if map.shapes is not None:
        arrays["first_point"], arrays["points"] = map.shapes.first, map.shapes.points + 0.0
    if map.names is not None:
        header["names"], arrays["names"] = map.names
    for layer, row in enumerate(values):
        arrays[f"layer {layer}"] = row.astype(np.min_scalar_type(row.max(initial=0)))
    header["arrays"] = [(name, f"<{a.dtype.kind}{a.itemsize}", a.shape) for name, a in arrays.items()]
    text = json.dumps(header, sort_keys=True, separators=(",", ":")).encode()
    yield len(text).to_bytes(4, "little") + text
    for name, kind, _ in header["arrays"]:
        yield arrays[name].astype(kind, copy=False).tobytes()


def _from_content(content: bytes) -> dict[str, Any]:
    offset = 4 + int.from_bytes(content[:4], "little")
    header, arrays = json.loads(content[4:offset]), {}
    for name, kind, shape in header["arrays"]:
        arrays[name] = np.frombuffer(content, kind, math.prod(shape), offset).reshape(shape).copy()  # now aligned
        arrays[name].flags.writeable = False
        offset += arrays[name].nbytes
    layers = dict(header["layers"])
    values = np.empty((len(layers), len(arrays["tails"])), np.int64)
    for layer, row in enumerate(values):
        row[:] = arrays.pop(f"layer {layer}")
    fields: dict[str, Any] = {name: header[name] for name in (*SETTINGS, "nodes") if name in header}
    fields["layers"] = weights_of(list(layers), values, list(layers.values()))
    if "points" in arrays:
        fields["shapes"] = Shapes(arrays.pop("first_point"), arrays.pop("points"))
    if "names" in arrays:
        fields["names"] = Names(tuple(header["names"]), arrays.pop("names"))
    return fields | arrays
