"""A map's JSON form, written a few rows at a time. As Python lists, a large map's layers would take gigabytes."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import orjson

from manyways.maps import Map
from manyways.maps.serialization.ascii_rows import write_ascii_rows
from manyways.maps.serialization.json_form import write_settings
from manyways.maps.weights import as_numbers

_BAND_CELLS = 2**16


def map_json(map: Map) -> Iterator[bytes]:
    """The same as `map.to_dict()`."""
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


def _joined(parts: Iterable[Any]) -> Iterator[bytes]:
    """One JSON array of the items of all `parts`."""
    yield b"["
    for number, part in enumerate(filter(len, parts)):
        yield b"," * bool(number) + orjson.dumps(part, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1]
    yield b"]"
