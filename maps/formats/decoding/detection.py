"""Which format a file is in. Its content decides; its suffix counts only where the content is ambiguous."""

import re
from enum import Enum
from typing import NamedTuple

from manyways.maps.errors import InputError
from manyways.maps.formats.decoding.archive import member_names
from manyways.maps.formats.decoding.edge_header import find_edge_header
from manyways.maps.formats.decoding.text import decode, last_lines
from manyways.maps.formats.decoding.text_grids import is_ascii_map, is_table
from manyways.maps.formats.decoding.tiff_tags import is_raster
from manyways.maps.formats.decoding.unsupported import (
    READABLE,
    refuse_unsupported_bytes,
    refuse_unsupported_text,
    refuse_unsupported_zip,
)


class Format(Enum):
    JSON = "JSON"
    ASCII = "an ASCII map"
    DELIMITED = "a text table"
    XLSX = "a workbook"
    NPY = "a NumPy array"
    NPZ = "NumPy arrays"
    MAT = "a MATLAB file"
    MOVINGAI = "a MovingAI map"
    IMAGE = "an image"
    GEOTIFF = "a GeoTIFF"
    ESRI_GRID = "an ESRI ASCII grid"
    ROS = "a ROS map"
    OSM_XML = "OpenStreetMap XML"
    OSM_PBF = "an OpenStreetMap PBF file"
    GRAPHML = "a graph in GraphML"
    EDGE_LIST = "a list of edges"
    DIMACS = "a DIMACS graph"
    DIMACS_POSITIONS = "the coordinates of a DIMACS graph"
    ZIP = "a zip archive"


class File(NamedTuple):
    name: str
    content: bytes


_TIFF = rb"II[*+]\x00|MM\x00[*+]"
_SIGNATURES = {
    rb"\x93NUMPY": Format.NPY,
    rb"MATLAB \d\.\d MAT-file|.{124}(\x00\x01IM|\x01\x00MI)": Format.MAT,
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|BM....\x00{4}": Format.IMAGE,
    _TIFF: Format.IMAGE,
    rb".{4}\n\tOSMHeader": Format.OSM_PBF,
    rb"P[1-6]((\s|#[^\r\n]*[\r\n])+\d+){2}\s": Format.IMAGE,
}
_XML_ROOT = r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+<(?:\w+:)?"
_DIMACS_PROBLEM = r"(?:[ \t]*+(?:c[^\n]*+)?+\n)*+[ \t]*p[ \t]+"
_ROAD_PATTERNS = {  # at the start of the text, which may be long comments
    _XML_ROOT + r"osm[\s>]": Format.OSM_XML,
    _XML_ROOT + r"graphml[\s>]": Format.GRAPHML,
    _DIMACS_PROBLEM + r"sp\s": Format.DIMACS,
    _DIMACS_PROBLEM + r"aux[ \t]+sp[ \t]+co\s": Format.DIMACS_POSITIONS,
}
_TEXT_PATTERNS = {
    r"""\A(\s*//.*\n)*\s*(\{\s*["'}]|\[\s*["\[\]\d])""": Format.JSON,
    r"""\A\s*(\w+\s*=\s*)?([\w.]+\()?[\[{]\s*([\[{]\s*)?-?[\d']""": Format.JSON,  # a matrix from a program's source
    r"^[ \t]*n(cols|rows)[ \t]+\S+\s+n(cols|rows)[ \t]": Format.ESRI_GRID,
    r"^[ \t]*(type[ \t]+octile|(height|width)[ \t]+\d+\s+(height|width)[ \t]+\d+\s+map[ \t]*$)": Format.MOVINGAI,
    r"""^[ \t]*["']?(free_thresh|occupied_thresh)["']?[ \t]*:""": Format.ROS,
}
_BY_SUFFIX = {"json": Format.JSON, "yaml": Format.ROS, "yml": Format.ROS}


def detect(file: File) -> Format:
    """Raises InputError for a file in an unsupported format."""
    if file.content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_format(member_names(file.content))
    if re.match(_TIFF, file.content) and is_raster(file.content):
        return Format.GEOTIFF
    for signature, format in _SIGNATURES.items():
        if re.match(signature, file.content[:4096], re.DOTALL):
            return format
    refuse_unsupported_bytes(file.content)
    return _text_format(decode(file.content), file.name.rpartition(".")[2].lower())


def _zip_format(names: list[str]) -> Format:
    refuse_unsupported_zip(names)
    if "[Content_Types].xml" in names:
        return Format.XLSX
    return Format.NPZ if names and all(name.endswith(".npy") for name in names) else Format.ZIP


def _text_format(text: str, suffix: str) -> Format:
    head = text[:4096]
    if not text or text.isspace():
        raise InputError("it is empty.", "invalid_file")
    if re.search(r"[\x00-\x08]", head):
        raise _unknown(f"it is in no format that Manyways reads. Give {READABLE}.")
    if re.match(r"\s*version [\d.]+\s+\d+\s+\S+\.map\s", head):
        raise _unknown("it holds MovingAI scenarios: give the .map file that they are for.")
    for pattern, format in _ROAD_PATTERNS.items():
        if re.match(pattern, text[:100_000], re.IGNORECASE | re.DOTALL):
            return format
    refuse_unsupported_text(head)
    for pattern, format in _TEXT_PATTERNS.items():
        if re.search(pattern, head, re.IGNORECASE | re.MULTILINE):
            return format
    if suffix in _BY_SUFFIX and re.search(r"[{:]", head):
        return _BY_SUFFIX[suffix]
    if find_edge_header(text):
        return Format.EDGE_LIST
    lines = [line.strip() for line in last_lines(text)]
    if is_table(lines):
        return Format.DELIMITED
    if is_ascii_map(lines):
        return Format.ASCII
    raise _unknown(f"it holds neither rows of '.' and '#' nor a table of numbers. Give {READABLE}.")


def _unknown(message: str) -> InputError:
    return InputError(message, "unknown_format")
