"""Maps from named bytes. Files of every format pass through here, whether uploaded or read from disk."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError, shown, within
from manyways.maps.formats import ros
from manyways.maps.formats.ascii import read_ascii
from manyways.maps.formats.decoding.detection import File, Format
from manyways.maps.formats.decoding.text import decode
from manyways.maps.formats.image import WHITE, on_white, read_image, read_pixels
from manyways.maps.formats.json_file import read_json
from manyways.maps.formats.movingai import read_movingai
from manyways.maps.formats.options import Labels, Options, Unknown
from manyways.maps.formats.tables import to_map
from manyways.maps.formats.tables.delimited import read_delimited
from manyways.maps.formats.tables.matlab import read_mat
from manyways.maps.formats.tables.numpy_arrays import read_npy, read_npz
from manyways.maps.formats.tables.workbook import read_workbook
from manyways.maps.limits import DEFAULT_LIMITS, MapLimits, check_shape
from manyways.maps.map import Map
from manyways.maps.reading.files import Files, display_name

FindImage = Callable[[str, File], File]  # finds a ROS map's image, given its name in the YAML file and that file

_TEXT_READERS = {Format.JSON: read_json, Format.ASCII: read_ascii, Format.MOVINGAI: read_movingai}
_TABLE_READERS: dict[Format, Callable[[bytes, MapLimits], Mapping[str, to_map.Table]]] = {
    Format.DELIMITED: lambda content, limits: {"": read_delimited(decode(content), limits)},
    Format.NPY: lambda content, limits: {"": read_npy(content, limits)},
    Format.NPZ: read_npz,
    Format.MAT: read_mat,
    Format.XLSX: read_workbook,
}


def read_map(
    files: Mapping[str, bytes],
    *,
    invert: bool = False,
    unknown: Unknown = "blocked",
    labels: Labels = "auto",
    layers: Mapping[str, str] | None = None,
    limits: MapLimits = DEFAULT_LIMITS,
) -> Map:
    """The map in `files`, which gives each file's bytes by its name. No path is ever read.

    >>> read_map({"floor.csv": b"0,0,1", "r.csv": b"0.5,2,0"}, layers={"risk": "r.csv"})
    <Map 3 x 1, layers ['risk']>

    Give one file, a ROS map's YAML with its image, or a zip of these.

    - `invert`: in a table of 0 and 1 or an image, 0 and light are blocked.
    - `unknown`: whether a ROS map's unknown cells are "blocked" or "open".
    - `labels`: whether a table has a "header" row, an "index" column, "both" or "none", where "auto" cannot tell.
    - `layers`: further layers, each by the name of one of the files.

    Raises InputError, whose message names the file, the line and the cause.
    """
    options = Options(invert, unknown, labels, limits)
    given = Files(files, limits)
    further = {name: given.named(file) for name, file in layer_sources(layers, str).items()}
    reader = Reader(given, given.named, options)
    return reader.with_layers(reader.map(given.main(further.values())), further)


def layer_sources(layers: object, kind: Any) -> Mapping[str, Any]:
    """The `layers` option, checked."""
    if layers is None:
        return {}
    if not (isinstance(layers, Mapping) and all(isinstance(source, kind) for source in layers.values())):
        raise InputError(f'layers must be like {{"risk": "risk.csv"}}, not {shown(layers)}.', field="layers")
    return layers


class Reader:
    """Hands each file to the reader of its format."""

    def __init__(self, files: Files, find_image: FindImage, options: Options) -> None:
        self._files = files
        self._find_image = find_image
        self._options = options

    def map(self, file: File) -> Map:
        format, options = self._files.format(file), self._options
        with within(display_name(file)):
            if format in _TABLE_READERS:
                return to_map.read_tables(_TABLE_READERS[format](file.content, options.limits), options)
            if format is Format.IMAGE:
                return read_image(file.content, options.invert, options.limits)
            if format is Format.ZIP:
                raise InputError("it is a zip inside a zip: pack the map's own files.", "invalid_file")
            if options.invert:
                fix = "set negate in it" if format is Format.ROS else "leave invert out"
                raise InputError(f"invert is for tables and images, and this is {format.value}: {fix}.", field="invert")
            if format is Format.ROS:
                return ros.read_ros(decode(file.content), lambda name: self._find_image(name, file), options)
            return _TEXT_READERS[format](decode(file.content), options.limits)

    def with_layers(self, map: Map, further: Mapping[str, File]) -> Map:
        if not further:
            return map
        check_shape(map.width, map.height, self._options.limits, len(map.weights.names) + len(further))
        blocked, layers = map.blocked.copy(), map.layers
        for name, file in further.items():
            if name in layers:
                message = f"the map has a layer {shown(name)} already: give the further one another name."
                raise InputError(message, "invalid_layer", "layers")
            closed, layers[name] = self._layer(file, map)
            blocked |= closed
        objectives = map.objectives and (*map.objectives, *further)
        return map.replace(blocked=blocked, layers=layers, objectives=objectives)

    def _layer(self, file: File, map: Map) -> tuple[NDArray[np.bool_], NDArray[Any]]:
        """The cells that a further layer blocks, and its costs."""
        format, options = self._files.format(file), self._options
        if format is Format.ROS:
            return self._ros_layer(file, map)
        table: to_map.Table
        with within(display_name(file)):
            if format is Format.IMAGE:
                pixels = read_pixels(file.content, options.limits)
                table = (WHITE - on_white(pixels.grey, pixels.alpha)) / WHITE
            elif format in _TABLE_READERS:
                found = list(_TABLE_READERS[format](file.content, options.limits).values())
                if len(found) != 1:
                    raise InputError(f"it has {len(found)} tables, but a layer's file has one.", "invalid_layer")
                table = found[0]
            else:
                message = f"it is {format.value}, but a layer comes from a table, an image or a ROS map."
                raise InputError(message, "invalid_layer")
            return to_map.split_costs(to_map.cells(table, map.blocked.shape, options))

    def _ros_layer(self, file: File, map: Map) -> tuple[NDArray[np.bool_], NDArray[Any]]:
        mask = Reader(self._files, self._find_image, replace(self._options, invert=False)).map(file)
        with within(display_name(file)):
            to_map.require_shape(mask.blocked.shape, map.blocked.shape)
            if map.origin and (mask.origin, mask.cell_size) != (map.origin, map.cell_size):
                raise InputError("its resolution or origin is not the map's, so their cells differ.", "layer_shape")
        return mask.blocked, mask.layers.get(ros.LAYER, np.zeros(map.blocked.shape))
