"""MATLAB's .mat files, versions 5 to 7.

SciPy trusts a file's sizes and type codes, and a damaged one can crash the process. So the elements are unpacked and
checked here, as MathWorks' "MAT-File Format" lays them out, and SciPy is given only valid arrays of numbers.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

from numpy.typing import NDArray

from manyways.maps.errors import InputError, parsing, shown
from manyways.maps.limits import MapLimits, check_shape, check_unpacked
from manyways.maps.serialization.cec_form import cec_key

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_NUMBER_BYTES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}  # by element type
_CHARACTERS, _NUMERIC_CLASSES, _COMPLEX = 4, range(6, 16), 0x800


def read_mat(content: bytes, limits: MapLimits) -> dict[str, NDArray[Any]]:
    """The file's numeric variables, by name."""
    from scipy.io import loadmat

    if content.startswith(b"MATLAB 7.3"):
        raise InputError("it is a version 7.3 MAT-file: save it with MATLAB's -v7 option.", "unknown_format")
    order = ">" if content[126:_HEADER] == b"MI" else "<"
    with parsing("a MATLAB file"):
        checked = io.BytesIO()
        checked.write(content[:_HEADER])
        for matrix in _matrices(memoryview(content)[_HEADER:], order, limits):
            if _is_numeric(matrix, order, limits):
                checked.writelines((struct.pack(f"{order}II", _MATRIX, len(matrix)), matrix))
        checked.seek(0)
        variables = {name: value for name, value in loadmat(checked).items() if not name.startswith("__")}
        if any(isinstance(value, str) for value in variables.values()):  # how SciPy reports an unreadable variable
            raise ValueError("a variable is unreadable")
    return variables


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # a small element keeps its size beside its type, and its data in the second word
            kind, size, start, end = kind & 0xFFFF, kind >> 16, at + 4, at + 8
        else:
            start, end = at + 8, at + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if start + size > min(end, len(data)):
            raise ValueError("a variable runs past the end")
        yield kind, data[start : start + size]
        at = end


def _matrices(data: memoryview, order: str, limits: MapLimits) -> Iterator[memoryview]:
    unpacked = 0
    for kind, body in _elements(data, order):
        if kind == _COMPRESSED:
            _, size = struct.unpack(f"{order}II", zlib.decompressobj().decompress(body, 8))
            check_unpacked(unpacked := unpacked + size, limits)
            stream = zlib.decompressobj()
            kind, body = next(_elements(memoryview(stream.decompress(body, size + 24)), order))
            if not stream.eof:
                raise ValueError("a compressed variable does not end")
        if kind != _MATRIX:
            raise ValueError(f"it has an element of type {kind}")
        yield body


def _is_numeric(matrix: memoryview, order: str, limits: MapLimits) -> bool:
    """True for an array of real numbers, False for text, which is skipped. Raises InputError for other variables."""
    parts = _elements(matrix, order)
    (_, flags), (_, dimensions), (_, name) = next(parts), next(parts), next(parts)
    if len(flags) != 8:
        raise ValueError("a variable has no class")
    [flag] = struct.unpack_from(f"{order}I", flags)
    label = bytes(name).decode("latin-1")
    if flag & 0xFF not in _NUMERIC_CLASSES or flag & _COMPLEX:
        if flag & 0xFF == _CHARACTERS and not cec_key(label):
            return False
        message = f"its variable {shown(label)} is not a full array of real numbers."
        raise InputError(f"{message} Save the map's arrays alone, each as a variable of its own.", "invalid_file")
    shape = struct.unpack(f"{order}{len(dimensions) // 4}i", dimensions)
    if len(shape) == 2 and label != "F":  # F has a row for each open cell
        check_shape(shape[1], shape[0], limits)
    kind, numbers = next(parts)
    if kind not in _NUMBER_BYTES or len(numbers) != math.prod(shape) * _NUMBER_BYTES[kind] or next(parts, None):
        raise ValueError(f"the numbers of {shown(label)} do not fit its size")
    return True
