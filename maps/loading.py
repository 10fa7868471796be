"""Maps from this machine: by path, or by catalogue id."""

import os
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path, PureWindowsPath

from manyways.maps.catalogue.entries import CATALOGUE
from manyways.maps.errors import InputError, shown, within
from manyways.maps.formats.decoding.detection import File
from manyways.maps.formats.decoding.text import decode
from manyways.maps.formats.movingai import Scenario, read_scenarios
from manyways.maps.formats.options import Labels, Options, Unknown
from manyways.maps.limits import DEFAULT_LIMITS, MapLimits, check_bytes
from manyways.maps.map import Map
from manyways.maps.reading.files import Files, display_name
from manyways.maps.reading.reader import Reader, layer_sources

Source = str | os.PathLike[str]


def load_map(
    source: Source,
    *,
    invert: bool = False,
    unknown: Unknown = "blocked",
    labels: Labels = "auto",
    layers: Mapping[str, Source] | None = None,
    limits: MapLimits = DEFAULT_LIMITS,
) -> Map:
    """The catalogue's map of that id, or else the map in that file.

    >>> load_map("roads-layers-40")
    <Map 40 x 40, layers ['f1', 'f2']>

    The options are those of `read_map`, but `layers` gives paths. Raises InputError.
    """
    options = Options(invert, unknown, labels, limits)
    further = {name: _read(path, limits) for name, path in layer_sources(layers, str | os.PathLike).items()}
    if isinstance(source, str) and source in CATALOGUE:
        if invert:
            raise InputError("invert is for tables and images, not for a catalogue map.", field="invert")
        map = CATALOGUE[source].load()
    else:
        map = _read_main(source, options)
    for name, file in further.items():
        files = Files({file.name: file.content}, limits)
        map = _reader(files, file, options).with_layers(map, {name: files.main(())})
    return map


def load_scenarios(path: Source) -> list[Scenario]:
    """The queries in a MovingAI .scen file. Raises InputError."""
    file = _read(path, DEFAULT_LIMITS)
    with within(display_name(file)):
        return read_scenarios(decode(file.content))


def _read_main(source: Source, options: Options) -> Map:
    if isinstance(source, str) and not os.path.exists(os.path.expanduser(source)):
        nearest = get_close_matches(source[:100].lower(), CATALOGUE, n=1)
        hint = f"Did you mean {nearest[0]!r}?" if nearest else "`manyways maps list` shows the catalogue."
        raise InputError(f"{shown(source)} is neither a file nor a map of the catalogue. {hint}", "unknown_map")
    file = _read(source, options.limits)
    files = Files({file.name: file.content}, options.limits)
    return _reader(files, file, options).map(files.main(()))


def _reader(files: Files, opened: File, options: Options) -> Reader:
    def find_image(name: str, yaml: File) -> File:
        if yaml.name != opened.name:  # it came in a zip, and so must its image
            return files.named(name, yaml)
        folder = Path(yaml.name).parent
        # A map that was moved often still has the absolute path at which it was first saved.
        for path in (folder / os.path.expanduser(name), folder / PureWindowsPath(name).name):
            if os.path.isfile(path):
                return _read(path, options.limits)
        raise InputError(f"its image {shown(name)} is not there. Put it beside the YAML file.", "missing_file")

    return Reader(files, find_image, options)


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
