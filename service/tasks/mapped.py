"""Decoded maps in files, which all children of a server or worker map into memory, and so share.

A file holds the length of a pickle, the pickle of a map's fields, and then their arrays, each on a page boundary.
"""

import mmap
import os
import pickle
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

from manyways.maps import Map, RoadMap
from manyways.maps.kinds import AnyMap
from manyways.maps.roads import binary as road_binary
from manyways.maps.serialization import binary

_SUFFIX = ".map"
_LENGTH_BYTES = 8
_OBJECT_BYTES = 10  # for each byte of a pickle, as of node ids that are text, with the table that finds them

Fields = Mapping[str, Any]  # the arguments of `Map` or `RoadMap`


def fields_of(data: bytes) -> Fields:
    """Decode the stored form of a map."""
    is_roads = bytes(data[: len(road_binary.MAGIC)]) == road_binary.MAGIC
    fields: Fields = (road_binary if is_roads else binary).unpack(data, dict)
    return fields


def size_of(fields: Fields) -> int:
    """The memory that a map of these takes."""
    skeleton, arrays = _split(fields)
    return _OBJECT_BYTES * len(skeleton) + sum(array.nbytes for array in arrays)


class MapFiles:
    """The files of one folder. Together they stay within `most_bytes`: the least recently used go first."""

    def __init__(self, folder: Path, most_bytes: int) -> None:
        self.folder, self.most_bytes = folder, most_bytes

    def open(self, digest: str) -> Fields:
        """Raises OSError if the map has no file."""
        with self._path(digest).open("rb") as file:
            data = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        self.touch(digest)
        at = _LENGTH_BYTES + int.from_bytes(data[:_LENGTH_BYTES])
        skeleton, sizes = pickle.loads(data[_LENGTH_BYTES:at])
        arrays = []
        for size in sizes:
            at += -at % mmap.PAGESIZE
            arrays.append(data[at : at + size])
            at += size
        return pickle.loads(skeleton, buffers=arrays)  # type: ignore[no-any-return]

    def open_or_add(self, digest: str, decode: Callable[[], Fields]) -> Fields:
        """Of several children that need a map at once, one decodes it. Raises OSError."""
        with suppress(OSError):
            return self.open(digest)
        # The first digits choose the lock, so that there are few lock files.
        with FileLock(self.folder / f"decoding-{digest[:2]}"):
            with suppress(OSError):
                return self.open(digest)
            self._add(digest, decode())
            return self.open(digest)

    def touch(self, digest: str) -> None:
        """Mark a map as used."""
        with suppress(OSError):
            os.utime(self._path(digest), ns=(time.time_ns(),) * 2)

    def has(self, digest: str) -> bool:
        return self._path(digest).exists()

    def _add(self, digest: str, fields: Fields) -> None:
        skeleton, arrays = _split(fields)
        sizes = [array.nbytes for array in arrays]
        if (needed := len(skeleton) + sum(sizes)) > self.most_bytes:
            return
        self._make_room(needed)
        header, partial = pickle.dumps((skeleton, sizes)), self.folder / f"partial-{digest[:2]}"
        try:
            with partial.open("wb") as file:
                file.write(len(header).to_bytes(_LENGTH_BYTES) + header)
                for array in arrays:
                    file.write(bytes(-file.tell() % mmap.PAGESIZE))
                    file.write(array)
            partial.replace(self._path(digest))
        finally:
            partial.unlink(missing_ok=True)

    def _make_room(self, needed: int) -> None:
        files = []
        for path in self.folder.glob(f"*{_SUFFIX}"):
            with suppress(OSError):
                files.append((path.stat().st_mtime_ns, path.stat().st_size, path))
        for _, size, path in sorted(files, reverse=True):
            if (needed := needed + size) > self.most_bytes:
                with suppress(OSError):
                    path.unlink()

    def _path(self, digest: str) -> Path:
        return self.folder / f"{digest}{_SUFFIX}"


def sharing_map(fields: Fields) -> AnyMap:
    """A map that holds the arrays of `fields` themselves."""
    if "tails" in fields:
        return RoadMap(**fields)  # which copies no read-only array
    map = Map(**fields)
    # The constructor copies an array, as its caller could change it. These are read-only, so the copies can go.
    for name, value in fields.items():
        if isinstance(value, np.ndarray) and not value.flags.writeable and name in vars(map):
            vars(map)[name] = value
    return map


def _split(fields: Fields) -> tuple[bytes, list[memoryview]]:
    buffers: list[pickle.PickleBuffer] = []
    skeleton = pickle.dumps(fields, 5, buffer_callback=buffers.append)
    return skeleton, [buffer.raw() for buffer in buffers]
