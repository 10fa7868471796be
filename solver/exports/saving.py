"""Exports written to files."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from manyways.maps.errors import InputError
from manyways.solver.exports.formats import FORMATS, checked_format

File = str | os.PathLike[str] | BinaryIO
_BY_SUFFIX = {format.suffix: name for name, format in FORMATS.items()} | {".cec": "cec", ".tiff": "geotiff"}


def format_of(path: File, format: str | None = None) -> str:
    """`format`, or else the one that a file's name stands for. Raises InputError."""
    if format is not None or not isinstance(path, str | os.PathLike):
        return checked_format(format)
    suffix = Path(path).suffix.lower()
    if suffix not in _BY_SUFFIX:
        message = f"The name {os.fspath(path)!r} tells no format: end it in one of {', '.join(_BY_SUFFIX)}."
        raise InputError(message, field="format")
    return _BY_SUFFIX[suffix]


def save(chunks: Iterable[bytes], path: File) -> None:
    """Write the file whole or not at all: after an error or Ctrl-C, an older file of that name is as it was."""
    if not isinstance(path, str | os.PathLike):
        path.writelines(chunks)
        return
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe is written to, never replaced
        with open(path, "wb") as stream:
            stream.writelines(chunks)
        return
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".manyways-{secrets.token_hex(6)}")
    try:
        with partial.open("xb") as stream:
            stream.writelines(chunks)
        if target.exists():
            partial.chmod(target.stat().st_mode)
        partial.replace(target)
    except OSError as error:
        if error.filename == str(partial):
            error.filename = os.fspath(path)
        raise
    finally:
        if partial.exists():
            partial.unlink()
