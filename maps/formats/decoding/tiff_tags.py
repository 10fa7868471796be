"""Telling a TIFF that is a raster from one that is a picture, without rasterio."""

import struct

_BITS, _PHOTOMETRIC, _SAMPLES, _SAMPLE_FORMAT, _COMPRESSION = 258, 262, 277, 339, 259
_GEOREFERENCE = {33550, 33922, 34264, 34735, 42113}  # pixel scale, tie points, transformation, GeoKeys, GDAL's no-data
_SHORT, _UNSIGNED = 3, 1
_GIS_COMPRESSIONS = {34887, 50002, 52546}  # LERC and JPEG XL, which Pillow cannot decode


def is_raster(content: bytes) -> bool:
    """Whether a TIFF has a georeference, or samples that no picture has. An aerial photograph counts as a picture."""
    try:
        tags = _first_values(content)
    except (struct.error, OverflowError):
        return False  # the image reader says what is wrong with it
    bits = tags.get(_BITS, 1)
    if bits > 16 or tags.get(_SAMPLE_FORMAT, _UNSIGNED) != _UNSIGNED or tags.get(_COMPRESSION) in _GIS_COMPRESSIONS:
        return True
    is_photograph = tags.get(_SAMPLES, 1) >= 3 and tags.get(_PHOTOMETRIC, 0) > 1 and bits == 8
    return bool(_GEOREFERENCE & tags.keys()) and not is_photograph


def _first_values(content: bytes) -> dict[int, int]:
    """Each tag of the first image, with its first value if it is of the type SHORT, else 0."""
    order = "<" if content.startswith(b"II") else ">"
    is_big = content[2:4] in (b"+\0", b"\0+")  # BigTIFF, whose counts and offsets take 8 bytes
    word, size = ("Q", 8) if is_big else ("I", 4)
    [at] = struct.unpack_from(order + word, content, size)
    [count] = struct.unpack_from(order + ("Q" if is_big else "H"), content, at)
    at += 8 if is_big else 2
    tags = {}
    for _ in range(min(count, 1000)):
        tag, kind, length, offset = struct.unpack_from(f"{order}HH{word}{word}", content, at)
        value_at = at + 4 + size if 2 * length <= size else offset
        tags[tag] = struct.unpack_from(order + "H", content, value_at)[0] if kind == _SHORT else 0
        at += 4 + 2 * size
    return tags
