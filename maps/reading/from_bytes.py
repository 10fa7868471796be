"""Maps from named bytes, as they are uploaded."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from manyways.maps.errors import InputError, shown
from manyways.maps.formats.decoding.detection import File
from manyways.maps.formats.options import Labels, Options, Profile, ReadAs, Unknown
from manyways.maps.kinds import AnyMap
from manyways.maps.limits import DEFAULT_LIMITS, MapLimits
from manyways.maps.reading.arguments import LegendSource, as_layer_legends, as_legend, layer_sources
from manyways.maps.reading.files import Files
from manyways.maps.reading.reader import Reader, finished


def read_map(
    files: Mapping[str, bytes],
    *,
    invert: bool = False,
    unknown: Unknown = "blocked",
    labels: Labels = "auto",
    legend: LegendSource | None = None,
    read_as: ReadAs = "auto",
    layers: Mapping[str, str] | None = None,
    layer_legends: Mapping[str, LegendSource] | None = None,
    elevation: str | None = None,
    profile: Profile | None = None,
    limits: MapLimits = DEFAULT_LIMITS,
) -> AnyMap:
    """The map in `files`, which gives each file's bytes by its name. No path is ever read.

    >>> read_map({"floor.csv": b"0,0,1", "r.csv": b"0.5,2,0"}, layers={"risk": "r.csv"})
    <Map 3 x 1, layers ['risk']>

    Give one file, a ROS map's YAML with its image, the files of a DIMACS graph, or a zip of these. A road network
    gives a `RoadMap`. The map's `remarks` name any guesses.

    - `legend`: what values mean, as {1: "wall", "A": "start", "5..9": 2.5}, as text such as "1=wall,A=start", or by
      the name of a file of two columns.
    - `read_as`: whether the other values are "walls" (all but 0), a "cost" or an "elevation".
    - `invert`: in a table of 0 and 1 or an image, 0 and light are blocked.
    - `unknown`: whether a ROS map's unknown cells are "blocked" or "open".
    - `labels`: whether a table has a "header" row, an "index" column, "both" or "none", where "auto" cannot tell.
    - `layers`: further layers, each by the name of one of the files. `layer_legends` has the legends of any of them.
    - `elevation`: the name of a further file, of heights.
    - `profile`: whose roads to take from an OpenStreetMap file: "car" (the default), "bike" or "foot".

    Raises InputError, whose message names the file, the line and the cause.
    """
    options = Options(invert, unknown, labels, read_as, profile=profile, limits=limits)
    return read_files(files, options, legend, layers, layer_legends, elevation)


def read_files(
    files: Mapping[str, bytes],
    options: Options,
    legend: LegendSource | None = None,
    layers: Mapping[str, str] | None = None,
    layer_legends: Mapping[str, LegendSource] | None = None,
    elevation: str | None = None,
) -> AnyMap:
    """As `read_map`, for a caller that looks at `options.log` afterwards."""
    given = Files(files, options.limits)
    others: list[File] = []  # the files that are not the map

    def find(name: Any) -> File:
        others.append(given.named(os.fspath(name)))
        return others[-1]

    if not isinstance(elevation, str | None):
        raise InputError(f"elevation must be the name of one of the files, not {shown(elevation)}.", field="elevation")
    options = replace(options, legend=as_legend(legend, find), layer_legends=as_layer_legends(layer_legends, find))
    further = {name: find(file) for name, file in layer_sources(layers, str).items()}
    heights = None if elevation is None else find(elevation)
    reader = Reader(given, given.named, options)
    map = reader.map(given.main(others), others)
    for name, file in further.items():
        map = reader.with_layer(map, name, file)
    return finished(map if heights is None else reader.with_elevation(map, heights), options)
