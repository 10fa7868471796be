"""Hands each file to the reader of its format, and adds further layers to the map."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError, shown, suggest
from manyways.maps.formats.ascii import read_ascii
from manyways.maps.formats.decoding.detection import File, Format
from manyways.maps.formats.decoding.text import decode, is_in_code_page
from manyways.maps.formats.json_file import read_json, read_json_matrix
from manyways.maps.formats.movingai import read_movingai
from manyways.maps.formats.options import Options
from manyways.maps.formats.pictures import ros
from manyways.maps.formats.pictures.image import read_image
from manyways.maps.formats.pictures.pixels import read_pixels
from manyways.maps.formats.rasters.dataset import read_esri_grid, read_geotiff
from manyways.maps.formats.rasters.to_map import read_raster, read_raster_layer
from manyways.maps.formats.tables.delimited import read_delimited
from manyways.maps.formats.tables.matlab import read_mat
from manyways.maps.formats.tables.numpy_arrays import read_npy, read_npz
from manyways.maps.formats.tables.to_map import Table, read_layer, read_tables, require_shape
from manyways.maps.formats.tables.workbook.reader import read_workbook
from manyways.maps.formats.values.grid import Mask
from manyways.maps.kinds import AnyMap
from manyways.maps.limits import check_shape
from manyways.maps.map import Map
from manyways.maps.objectives import ALONG, CLIMB
from manyways.maps.reading.files import Files, display_name
from manyways.maps.reading.roads import OSM_FORMATS, ROAD_FORMATS, read_roads, with_road_layer
from manyways.maps.roads.road_map import RoadMap
from manyways.maps.weights import check_layer_name

FindImage = Callable[[str, File], File]  # finds a ROS map's image, given its name in the YAML file and that file

_ELEVATION = "elevation"  # the name of the heights in `layer_legends`, unless a layer has it
_TEXT_READERS: dict[Format, Callable[[str, Options], AnyMap]] = {Format.JSON: read_json, Format.MOVINGAI: read_movingai}
_RASTER_READERS = {Format.GEOTIFF: read_geotiff, Format.ESRI_GRID: read_esri_grid}
_TABLE_READERS: dict[Format, Callable[[bytes, Options], Mapping[str, Table]]] = {
    Format.ASCII: lambda content, options: {"": read_ascii(decode(content), options)},
    Format.DELIMITED: lambda content, options: {"": read_delimited(decode(content), options)},
    Format.NPY: lambda content, options: {"": read_npy(content, options.limits)},
    Format.NPZ: lambda content, options: read_npz(content, options.limits),
    Format.MAT: lambda content, options: read_mat(content, options.limits),
    Format.XLSX: read_workbook,
}


class Reader:
    """Reads the files of one set."""

    def __init__(self, files: Files, find_image: FindImage, options: Options) -> None:
        self._files = files
        self._find_image = find_image
        self._options = options

    def map(self, file: File, used: Collection[File] = ()) -> AnyMap:
        """`used` are the files of the set that have another role."""
        map = self._map(file, used)
        has_free_text = isinstance(map, RoadMap) and self._files.format(file) in (Format.EDGE_LIST, Format.JSON)
        if has_free_text and is_in_code_page(file.content):
            self._options.remark(
                f"{display_name(file)}: It is read as Windows-1252. If its names or ids look wrong, save it as UTF-8."
            )
        return map

    def _map(self, file: File, used: Collection[File]) -> AnyMap:
        format, options = self._files.format(file), self._options
        with options.about(display_name(file)):
            if format not in OSM_FORMATS:
                options.refuse_profile(format.value)
            if format is Format.EDGE_LIST and options.labels != "auto":
                options.remark("It is read as a grid. If it is a list of edges, leave labels out.")
                format = Format.DELIMITED
        if format in ROAD_FORMATS:
            files = self._files.of_dimacs_graph(used) or [file]
            return read_roads({each: self._files.format(each) for each in files}, options)
        with options.about(display_name(file)):
            if format in _TABLE_READERS:
                tables = _TABLE_READERS[format](file.content, options)
                if format is Format.ASCII and options.invert and not tables[""].is_number().any():  # type: ignore[union-attr]
                    options.refuse_meanings(format.value, takes_legend=True)
                return read_tables(tables, options)
            if format in _RASTER_READERS:
                return read_raster(_RASTER_READERS[format](file.content, options), options)
            if format is Format.IMAGE:
                return Map(**read_image(read_pixels(file.content, options.limits), options).fields())
            if format is Format.ROS:
                return self._ros_map(file, options)
            if format is Format.ZIP:
                raise InputError("it is a zip inside a zip: pack the map's own files.", "invalid_file")
            return _TEXT_READERS[format](decode(file.content), options)

    def with_layer(self, map: AnyMap, name: str, file: File) -> AnyMap:
        if isinstance(map, RoadMap):
            check_layer_name(name)
            return with_road_layer(map, name, file, self._files.format(file), self._options)
        check_shape(map.width, map.height, self._options.limits, len(map.weights.names) + 1)
        if name in map.weights.names:
            message = f"the map has a layer {shown(name)} already: give the further one another name."
            raise InputError(message, "invalid_layer", "layers")
        with self._options.about_layer(name):
            closed, costs = self._layer(file, map, self._options.for_layer(name))
        objectives = map.objectives and (*map.objectives, ALONG + name if map.moves == 8 else name)
        return map.replace(blocked=map.blocked | closed, layers=map.layers | {name: costs}, objectives=objectives)

    def with_elevation(self, map: AnyMap, file: File) -> Map:
        if isinstance(map, RoadMap):
            raise InputError("elevation is for grids, and this is a road map: leave elevation out.", field="elevation")
        if map.elevation is not None:
            raise InputError("the map has heights already: leave elevation out.", field="elevation")
        name = "" if _ELEVATION in map.weights.names else _ELEVATION
        with self._options.about_layer(_ELEVATION):
            closed, heights = self._layer(file, map, replace(self._options.for_layer(name), read_as="elevation"))
        adds_climb = map.moves == 8 and map.objectives and CLIMB not in map.objectives
        objectives = (*(map.objectives or ()), CLIMB) if adds_climb else map.objectives
        return map.replace(blocked=map.blocked | closed, elevation=heights, objectives=objectives)

    def _ros_map(self, file: File, options: Options) -> Map:
        return ros.read_ros(decode(file.content), lambda name: self._find_image(name, file), options)

    def _layer(self, file: File, map: Map, options: Options) -> tuple[Mask, NDArray[Any]]:
        """The cells that a further file blocks, and its costs or heights."""
        format, shape = self._files.format(file), map.blocked.shape
        format = Format.DELIMITED if format is Format.EDGE_LIST else format
        with options.about(display_name(file)):
            if format is Format.ROS:
                mask = self._ros_map(file, options)
                require_shape(mask.blocked.shape, shape)
                if map.origin and (mask.origin, mask.cell_size) != (map.origin, map.cell_size):
                    raise InputError("its resolution or origin is not the map's, so their cells differ.", "layer_shape")
                return mask.blocked, mask.layers.get(ros.LAYER, np.zeros(shape))
            if format in _RASTER_READERS:
                return read_raster_layer(_RASTER_READERS[format](file.content, options), map, options)
            if format is Format.IMAGE:
                pixels = read_pixels(file.content, options.limits)
                require_shape(pixels.grey.shape, shape)
                return read_image(pixels, options, is_layer=True).layer_values()
            if format is Format.JSON:
                return read_layer(read_json_matrix(decode(file.content), options), shape, options)
            if format not in _TABLE_READERS or (format is Format.ASCII and not options.legend):
                message = f"it is {format.value}, but a layer comes from a table, an image, a raster or a ROS map"
                raise InputError(f"{message}, or from an ASCII map with a legend of its own.", "invalid_layer")
            tables = list(_TABLE_READERS[format](file.content, options).values())
            if len(tables) != 1:
                raise InputError(f"it has {len(tables)} tables, but a layer's file has one.", "invalid_layer")
            return read_layer(tables[0], shape, options)


def finished(map: AnyMap, options: Options) -> AnyMap:
    """`map` with the remarks on all its files."""
    for name in options.layer_legends:
        if name not in map.weights.names and (name != _ELEVATION or getattr(map, _ELEVATION) is None):
            message = (
                f"layer_legends has {shown(name)}, which is no layer of the map. {suggest(name, map.weights.names)}"
            )
            raise InputError(message, "invalid_layer", "layer_legends")
    return map.replace(remarks=options.log.remarks) if options.log.remarks else map
