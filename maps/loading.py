"""Maps from this machine: by path, or by catalogue id."""

import os
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path, PureWindowsPath

from manyways.maps.catalogue.entries import CATALOGUE
from manyways.maps.errors import InputError, shown, within
from manyways.maps.formats.decoding.detection import File
from manyways.maps.formats.decoding.text import decode
from manyways.maps.formats.movingai import Scenario, read_scenarios
from manyways.maps.formats.options import Labels, Options, Profile, ReadAs, Unknown
from manyways.maps.formats.values.legend_text import legend_json
from manyways.maps.kinds import AnyMap
from manyways.maps.limits import DEFAULT_LIMITS, MapLimits, check_bytes
from manyways.maps.map import Map
from manyways.maps.reading.arguments import LegendSource, as_layer_legends, as_legend, layer_sources
from manyways.maps.reading.files import Files, display_name
from manyways.maps.reading.reader import Reader, finished

Source = str | os.PathLike[str]


def load_map(
    source: Source,
    *,
    invert: bool = False,
    unknown: Unknown = "blocked",
    labels: Labels = "auto",
    legend: LegendSource | None = None,
    read_as: ReadAs = "auto",
    layers: Mapping[str, Source] | None = None,
    layer_legends: Mapping[str, LegendSource] | None = None,
    elevation: Source | None = None,
    profile: Profile | None = None,
    limits: MapLimits = DEFAULT_LIMITS,
) -> AnyMap:
    """The catalogue's map of that id, or else the map in that file.

    >>> load_map("roads-layers-40")
    <Map 40 x 40, layers ['f1', 'f2']>

    The options are those of `read_map`, but files are given by their paths. Raises InputError.
    """
    options = Options(invert, unknown, labels, read_as, profile=profile, limits=limits)

    def read(path: Source) -> File:
        return _read(path, limits)

    options = replace(options, legend=as_legend(legend, read), layer_legends=as_layer_legends(layer_legends, read))
    further = {name: read(path) for name, path in layer_sources(layers, str | os.PathLike).items()}
    if isinstance(source, str) and source in CATALOGUE:
        options.refuse_meanings("a map of the catalogue")
        options.refuse_profile("a map of the catalogue")
        map = CATALOGUE[source].load()
        if not isinstance(map, Map):
            options.refuse_for_roads("a road map")
    else:
        _require_file(source)
        reader, file = _open(read(source), options)
        map = reader.map(file)
    for name, given in further.items():
        reader, file = _open(given, options)
        map = reader.with_layer(map, name, file)
    if elevation is not None:
        reader, file = _open(read(elevation), options)
        map = reader.with_elevation(map, file)
    return finished(map, options)


def load_scenarios(path: Source) -> list[Scenario]:
    """The queries in a MovingAI .scen file. Raises InputError."""
    file = _read(path, DEFAULT_LIMITS)
    with within(display_name(file)):
        return read_scenarios(decode(file.content))


def load_legend_as_json(source: LegendSource) -> str:
    """A legend, however it is given, as text that another machine reads the same. Raises InputError."""
    return legend_json(as_legend(source, lambda path: _read(path, DEFAULT_LIMITS)))


def _require_file(source: Source) -> None:
    if isinstance(source, str) and not os.path.exists(os.path.expanduser(source)):
        nearest = get_close_matches(source[:100].lower(), CATALOGUE, n=1)
        hint = f"Did you mean {nearest[0]!r}?" if nearest else "`manyways maps list` shows the catalogue."
        raise InputError(f"{shown(source)} is neither a file nor a map of the catalogue. {hint}", "unknown_map")


def _open(opened: File, options: Options) -> tuple[Reader, File]:
    """A reader for a file from disk, and the file that it is to read: that one, or the map in it if it is a zip."""
    files = Files({opened.name: opened.content}, options.limits)

    def find_image(name: str, yaml: File) -> File:
        if yaml.name != opened.name:  # it came in a zip, and so must its image
            return files.named(name, yaml)
        folder = Path(yaml.name).parent
        # A map that was moved often still has the absolute path at which it was first saved.
        for path in (folder / os.path.expanduser(name), folder / PureWindowsPath(name).name):
            if os.path.isfile(path):
                return _read(path, options.limits)
        raise InputError(f"its image {shown(name)} is not there. Put it beside the YAML file.", "missing_file")

    return Reader(files, find_image, options), files.main(())


def _read(source: Source, limits: MapLimits) -> File:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a map is loaded by a path or a catalogue id, not {shown(source)}.")
    name = os.path.expanduser(source)
    chunks, size = [], 0
    with within(display_name(File(name, b""))):
        try:
            with open(name, "rb") as stream:
                check_bytes(known := os.fstat(stream.fileno()).st_size, limits)
                while chunk := stream.read(known or 2**20):  # a pipe has size 0
                    check_bytes(size := size + len(chunk), limits)
                    chunks.append(chunk)
        except InputError:
            raise
        except (OSError, ValueError) as error:
            raise InputError(f"it cannot be opened: {getattr(error, 'strerror', error)}.", "missing_file") from None
    return File(name, b"".join(chunks))
