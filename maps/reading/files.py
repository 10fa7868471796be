"""The files that were given for one map, and the role of each: the map, a layer or a ROS map's image."""

import posixpath
import re
from collections.abc import Collection, Mapping
from contextlib import suppress

from manyways.maps.errors import InputError, shown, within
from manyways.maps.formats.decoding.archive import unpack
from manyways.maps.formats.decoding.compression import decompress, is_compressed
from manyways.maps.formats.decoding.detection import File, Format, detect
from manyways.maps.limits import MapLimits, check_bytes, check_unpacked

# Files in a zip archive that are no part of the map.
_IGNORED = re.compile(
    r"(^|/)(__MACOSX/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$|(readme|licen[cs]e)[^/]*$)|\.(md|scen|queries|ss|p2p|posegraph|data|prj|tfw|ovr|aux\.xml)$",
    re.IGNORECASE,
)
_DIMACS = (Format.DIMACS, Format.DIMACS_POSITIONS)


class Files:
    """Named bytes, with archives unpacked. A name is only ever looked up among them, never on disk."""

    def __init__(self, given: Mapping[str, bytes], limits: MapLimits) -> None:
        if not (isinstance(given, Mapping) and given and all(_is_named_bytes(*item) for item in given.items())):
            raise InputError("files must give at least one file, as {name: bytes}.", field="files")
        check_bytes(sum(len(content) for content in given.values()), limits)
        self._files: dict[str, File] = {}
        self._formats: dict[str, Format] = {}
        self._limits, self._unpacked = limits, 0
        for name, content in given.items():
            file = self._decompressed(File(name, bytes(content)))
            if not (file.content.startswith(b"PK") and self.format(file) is Format.ZIP):
                self._files[name] = file
                continue
            with within(display_name(file)):
                members = unpack(file.content, limits)
                self._unpacked += sum(map(len, members.values()))
                check_unpacked(self._unpacked, limits)
            for member, inner in members.items():
                path = member.replace("\\", "/")
                if not _IGNORED.search(path):
                    self._files[f"{name}/{path}"] = self._decompressed(File(f"{name}/{path}", inner))

    def _decompressed(self, file: File) -> File:
        if not is_compressed(file.content):
            return file
        with within(display_name(file)):
            content = decompress(file.content, self._limits, self._unpacked)
        self._unpacked += len(content)
        return File(file.name, content)

    def format(self, file: File) -> Format:
        if file.name not in self._formats:
            with within(display_name(file)):
                self._formats[file.name] = detect(file)
        return self._formats[file.name]

    def main(self, used: Collection[File]) -> File:
        """The one file that is the map: not among those `used` otherwise, nor the image of a ROS map."""
        others = self._unused(used)
        if len(self._files) > 1 and any(self.format(file) is Format.ROS for file in self._files.values()):
            others = [file for file in others if self.format(file) is not Format.IMAGE] or others
        if not others:
            raise InputError("there is no map among the files.", "invalid_file")
        if graph := self.of_dimacs_graph(used):
            return graph[0]
        if len(others) > 1:
            message = f"{_listed(others)} could each be the map. Give one, and name any others as layers."
            raise InputError(message, "ambiguous_files")
        return others[0]

    def of_dimacs_graph(self, used: Collection[File]) -> list[File]:
        """The files that are not `used`, if they are several of one DIMACS graph: its costs by name, then positions."""
        others = self._unused(used)
        with suppress(InputError):
            if len(others) > 1 and all(self.format(file) in _DIMACS for file in others):
                return sorted(others, key=lambda file: (_DIMACS.index(self.format(file)), file.name))
        return []

    def _unused(self, used: Collection[File]) -> list[File]:
        return [file for file in self._files.values() if not any(file is other for other in used)]

    def named(self, name: str, beside: File | None = None) -> File:
        """The file that a ROS map or the `layers` option names: by path, else by base name in any case."""
        path = name.replace("\\", "/")
        relative = posixpath.normpath(posixpath.join(posixpath.dirname(beside.name) if beside else "", path))
        if found := self._files.get(name if beside is None else relative):
            return found
        matches = [file for file in self._files.values() if _base_name(file.name) == _base_name(path)]
        if len(matches) != 1:
            message = f"{shown(name)} is {'more than one of' if matches else 'not among'} the files given"
            raise InputError(f"{message} ({_listed(self._files.values())}). Send it with them.", "missing_file")
        return matches[0]


def display_name(file: File) -> str:
    """A file's name for a message."""
    name = file.name if len(file.name) <= 200 else "..." + file.name[-197:]
    return (name if name.isprintable() else ascii(name)) or "the file"


def _is_named_bytes(name: object, content: object) -> bool:
    return isinstance(name, str) and isinstance(content, bytes | bytearray | memoryview)


def _base_name(path: str) -> str:
    return path.replace("\\", "/").rpartition("/")[2].casefold()


def _listed(files: Collection[File]) -> str:
    names = [display_name(file) for file in files]
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
