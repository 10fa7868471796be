"""NumPy's .npy and .npz. Pickles are never loaded."""

import io
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError, parsing, shown, within
from manyways.maps.formats.decoding.archive import unpack
from manyways.maps.limits import MapLimits, check_shape


def read_npy(content: bytes, limits: MapLimits) -> NDArray[Any]:
    with parsing("a NumPy array"):
        stream = io.BytesIO(content)
        is_first_version = np.lib.format.read_magic(stream) == (1, 0)
        read_header = np.lib.format.read_array_header_1_0 if is_first_version else np.lib.format.read_array_header_2_0
        shape, by_column, dtype = read_header(stream)
        if dtype.kind not in "biuf":
            held = "Python objects, which are never unpickled" if dtype.hasobject else f"values of type {dtype}"
            raise InputError(f"it holds {held}: save an array of numbers.", "invalid_file")
        if len(shape) == 2:
            check_shape(shape[1], shape[0], limits)
        if min(shape, default=0) < 0 or math.prod(shape) * dtype.itemsize != len(content) - stream.tell():
            raise ValueError(f"its length does not fit its shape, {shown(shape)}")
        values = np.frombuffer(content, dtype, offset=stream.tell()).reshape(shape, order="F" if by_column else "C")
        return values.astype(dtype.newbyteorder("="), copy=False)


def read_npz(content: bytes, limits: MapLimits) -> dict[str, NDArray[Any]]:
    arrays = {}
    for name, member in unpack(content, limits).items():
        with within(f"array {shown(name.removesuffix('.npy'))}"):
            arrays[name.removesuffix(".npy")] = read_npy(member, limits)
    return arrays
