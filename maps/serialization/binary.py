"""The stored form of a map, and its digest.

Version 1 is MAGIC, the version in one byte, then a zlib stream of the content:

- the length of the header in 4 bytes, and the header: JSON with sorted keys and no spaces;
- the blocked cells, then the congested cells, row by row, a bit each, each padded to a whole byte;
- each layer as multiples of its unit, in the narrowest of 1, 2, 4 or 8 bytes that holds them.

Version 2 is written only for a map that version 1 cannot hold, so that other maps keep their bytes and their digest.
Its header may have `crs`, `moves`, and `elevation`: the least height and a unit, both in millionths, and a size in
bytes. The heights then follow the layers, as multiples of that unit above the least. If it has `one_way`, a byte for
each cell comes last, as in `Map.one_way`.

All numbers are little-endian. The digest is the SHA-256 of the content, so no compressor's version can change it.
"""

import hashlib
import json
import zlib
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np

from manyways.maps.elevation import millionths
from manyways.maps.errors import InputError
from manyways.maps.serialization.fields import SETTINGS, MapContent, MapFields
from manyways.maps.weights import MILLION, weights_of

MAGIC = b"MWMAP"
VERSION = 2  # the newest

M = TypeVar("M")


def digest(map: MapContent) -> str:
    hasher = hashlib.sha256()
    for part in _content(map):
        hasher.update(part)
    return hasher.hexdigest()


def pack(map: MapContent) -> bytes:
    compressor = zlib.compressobj(1)
    return b"".join(
        [MAGIC, bytes([_version(map)]), *(compressor.compress(p) for p in _content(map)), compressor.flush()]
    )


def unpack(data: bytes, make_map: Callable[..., M]) -> M:
    """`make_map` is called with the stored fields. If it refuses them, the data is reported as damaged."""
    data = bytes(data)  # some database drivers give a memoryview
    if not data.startswith(MAGIC) or len(data) == len(MAGIC):
        raise InputError("these bytes are not a stored map: they must come from Map.to_bytes.", "invalid_file")
    if not 1 <= data[len(MAGIC)] <= VERSION:
        message = (
            f"this map is stored in version {data[len(MAGIC)]}, and this Manyways reads up to {VERSION}: upgrade it."
        )
        raise InputError(message, "invalid_file")
    try:
        return make_map(**_from_content(zlib.decompress(data[len(MAGIC) + 1 :])))
    except (zlib.error, ValueError, KeyError, TypeError) as error:
        raise InputError(f"the stored map is damaged: {error}", "invalid_file") from None


def _version(map: MapContent) -> int:
    return 1 if map.elevation is None and map.crs is None and map.one_way is None and map.moves is None else 2


def _content(map: MapContent) -> Iterator[bytes]:
    names, values, units, _ = map.weights
    sizes = [np.min_scalar_type(row.max()).itemsize for row in values]
    header = {name: getattr(map, name) for name in SETTINGS}
    header["height"], header["width"] = map.blocked.shape
    header["layers"] = list(zip(names, units, sizes, strict=True))
    if map.crs:
        header["crs"] = map.crs
    if map.moves:
        header["moves"] = map.moves
    rows = list(values)
    if map.elevation is not None:
        heights = millionths(map.elevation).ravel()
        least = int(heights.min())
        unit = int(np.gcd.reduce(heights - least)) or 1
        rows.append((heights - least) // unit)
        sizes.append(np.min_scalar_type(rows[-1].max()).itemsize)
        header["elevation"] = [least, unit, sizes[-1]]
    if map.one_way is not None:
        rows.append(map.one_way.ravel())
        sizes.append(1)
        header["one_way"] = True
    text = json.dumps(header, sort_keys=True, separators=(",", ":")).encode()
    yield len(text).to_bytes(4, "little") + text
    yield np.packbits(map.blocked).tobytes()
    yield np.packbits(map.congested).tobytes()
    for row, size in zip(rows, sizes, strict=True):
        yield row.astype(f"<u{size}").tobytes()


def _from_content(content: bytes) -> MapFields:
    offset = 4 + int.from_bytes(content[:4], "little")
    header = json.loads(content[4:offset])
    shape, cells = (header["height"], header["width"]), header["height"] * header["width"]
    masks = np.frombuffer(content, np.uint8, 2 * ((cells + 7) // 8), offset)
    blocked, congested = (np.unpackbits(bits, count=cells).view(np.bool_).reshape(shape) for bits in np.split(masks, 2))
    offset += masks.size
    layers = header["layers"]
    values = np.empty((len(layers), cells), np.int64)
    for row, (_, _, size) in zip(values, layers, strict=True):
        row[:] = np.frombuffer(content, f"<u{size}", cells, offset)
        offset += cells * size
    weights = weights_of([name for name, _, _ in layers], values, [unit for _, unit, _ in layers])
    settings: Any = {name: header[name] for name in SETTINGS}
    fields = MapFields(blocked=blocked, congested=congested, layers=weights, crs=header.get("crs"))
    fields.update(settings)
    fields["moves"] = header.get("moves")
    if "elevation" in header:
        least, unit, size = header["elevation"]
        steps = np.frombuffer(content, f"<u{size}", cells, offset).astype(np.int64)
        fields["elevation"] = ((least + steps * unit) / MILLION).reshape(shape)
        offset += cells * size
    if "one_way" in header:
        fields["one_way"] = np.frombuffer(content, np.uint8, cells, offset).reshape(shape)
    return fields
