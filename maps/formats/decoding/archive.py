"""Zip archives, which workbooks and .npz files also are. Nothing is ever unpacked to disk."""

import io
import zipfile

from manyways.maps.errors import InputError, parsing, shown
from manyways.maps.limits import MapLimits, check_unpacked

MAX_MEMBERS = 1000
_KIND = "a zip archive"


def member_names(content: bytes) -> list[str]:
    with parsing(_KIND):
        return _open(content).namelist()


def check_archive(content: bytes, limits: MapLimits) -> None:
    """Check the sizes and methods that the archive's directory states, before anything is unpacked."""
    with parsing(_KIND):
        members = _open(content).infolist()
    check_unpacked(sum(member.file_size for member in members), limits)
    for member in members:
        # With bzip2 and LZMA, zipfile cannot limit how much one read decompresses.
        if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            message = f"{shown(member.filename)} has a password or an unusual compression: pack it as a plain zip."
            raise InputError(message, "invalid_file")


def unpack(content: bytes, limits: MapLimits) -> dict[str, bytes]:
    """The archive's files by name."""
    check_archive(content, limits)
    files = {}
    with parsing(_KIND), _open(content) as archive:
        for member in archive.infolist():
            if member.filename in files:
                raise InputError(f"it holds {shown(member.filename)} twice: keep one.", "invalid_file")
            if not member.is_dir():
                with archive.open(member) as stream:
                    files[member.filename] = stream.read(member.file_size + 1)  # to the end, where the CRC is checked
    return files


def _open(content: bytes) -> zipfile.ZipFile:
    if content.count(b"PK\x01\x02") > MAX_MEMBERS:  # the signature of each entry of the directory
        raise InputError(f"it holds more than {MAX_MEMBERS:,} files: pack the map alone.", "map_too_large")
    return zipfile.ZipFile(io.BytesIO(content))
