"""Formats that Manyways does not read. Each is refused by its name, with the way to a format that it does read."""

import re
from collections.abc import Collection, Mapping

from manyways.maps.errors import InputError

READABLE = (
    "JSON, ASCII, CSV, .xlsx, .npy, .npz, .mat, an image, a GeoTIFF, a MovingAI or ROS map, "
    "or roads from OpenStreetMap, GraphML, GeoJSON or DIMACS"
)

_TILED = "a Tiled map", "In Tiled, use File > Export As and choose CSV, then set legend to say which tiles are walls."
_AS_IMAGE = "Export it as a PNG image with a pixel for each cell."
_AS_ARRAY = "Save its grid with numpy.save, or as CSV."
_AS_LINES_OR_RASTER = "With QGIS or GDAL, save its roads as GeoJSON lines, or rasterise its areas to a GeoTIFF."
_AS_GEOTIFF = "Convert it to a GeoTIFF, with gdal_translate or QGIS."
_AS_WORKBOOK = "Save it as .xlsx or CSV."
_AS_ROS_MAP = "Make an occupancy map of it, and give the YAML file and the image that map_saver writes."
_UNPACK = "Unpack it, or pack the map as a zip."

_BY_SIGNATURE = {
    rb"%PDF": ("a PDF document", _AS_IMAGE),
    rb"%!PS": ("PostScript", _AS_IMAGE),
    rb"AC1\d{3}": ("an AutoCAD drawing", _AS_IMAGE),
    rb"8BPS": ("a Photoshop document", _AS_IMAGE),
    rb"gimp xcf": ("a GIMP document", _AS_IMAGE),
    rb"....ftyp(hei|hev|mif1|avi[fs])": ("a HEIF or AVIF image", _AS_IMAGE),
    rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51": ("a JPEG 2000 image", "Convert it to a PNG or a GeoTIFF."),
    rb"\0\0\0\x0cJXL |\xff\x0a\xfa": ("a JPEG XL image", _AS_IMAGE),
    rb"P7\nWIDTH|P[fF]\n\d+ \d+\n": ("a PAM or PFM image", _AS_IMAGE),
    rb"\x89HDF\r\n|\x0e\x03\x13\x01": ("an HDF5, HDF4 or NetCDF-4 file", _AS_ARRAY),
    rb"CDF[\x01\x02\x05]": ("a NetCDF file", _AS_GEOTIFF),
    rb"GRIB..?.?[\x01\x02]": ("a GRIB file", _AS_GEOTIFF),
    rb"EHFA_HEADER_TAG": ("an ERDAS Imagine raster", _AS_GEOTIFF),
    rb"PAR1|ARROW1": ("a Parquet or Arrow table", _AS_ARRAY),
    rb"\x80[\x02-\x05][\x80-\x95c\]}(]": ("a Python pickle, which could run code", _AS_ARRAY),
    rb"RD[AX][23]\n": ("R data", "Save its matrix with write.csv."),
    rb"SQLite format 3": (
        "an SQLite database, such as a GeoPackage or a ROS 2 bag",
        "Export the map as a GeoTIFF or an image.",
    ),
    rb"\0\0\x27\x0a": ("a shapefile", _AS_LINES_OR_RASTER),
    rb"\xff\xe0\x04o5[mc]2": ("an .o5m file", "Convert it to .osm.pbf, with osmium cat."),
    rb"#ROSBAG V|\x89MCAP": ("a ROS bag", _AS_ROS_MAP),
    rb"# \.PCD|ply\r?\nformat|LASF": ("a point cloud or a mesh", _AS_ROS_MAP),
    rb"# Octomap": ("an OctoMap", _AS_ROS_MAP),
    rb"\x1f\x8b\x08|BZh\d1AY": ("a file that is compressed twice", _UNPACK),
    rb"\xfd7zXZ|\x28\xb5\x2f\xfd": ("an xz or Zstandard archive", _UNPACK),
    rb"7z\xbc\xaf|Rar!\x1a": ("a 7z or RAR archive", _UNPACK),
    rb".{257}ustar": ("a tar archive", _UNPACK),
    rb"\xd0\xcf\x11\xe0": (
        "an old .xls workbook, or one with a password",
        "Open it, and save it as plain .xlsx or CSV.",
    ),
}
_XML = r"\s*(?:<\?xml[^>]*>\s*|<![^>]*>\s*)*<"
_BY_TEXT = {
    _XML + r"(map\s[^>]*tilewidth|tileset\s)": _TILED,
    _XML + r"svg\b": ("an SVG drawing", _AS_IMAGE),
    _XML + r"(kml|gpx)\b": ("KML or GPX data", _AS_LINES_OR_RASTER),
    _XML + r"VRTDataset\b": ("a GDAL virtual raster", _AS_GEOTIFF),
    _XML + r"(sdf|gazebo|robot)\b": ("a Gazebo or URDF model", _AS_ROS_MAP),
    _XML + r"gexf\b": ("a graph in GEXF", "Save it as GraphML."),
    _XML + r"osmChange\b": ("a file of changes to OpenStreetMap", "Give an extract, as .osm or .osm.pbf."),
    _XML + r"Workbook\b|\s*<\?xml[^>]*>\s*<\?mso-application": ("an Excel 2003 XML workbook", _AS_WORKBOOK),
    _XML + r"(html|table|head|body)\b": ("a web page", "If it shows a map's file, download the raw file."),
    r"\s*<\?xml\s|" + _XML + r"[a-z]{2,}[^<>]*>\s*<": ("XML", f"Give {READABLE}."),
    r"\s*(999\n.*\n\s*)?0\s*\nSECTION\s": ("a DXF drawing", _AS_IMAGE),
    r"\{\\rtf": ("rich text", "Save it as plain text."),
    r"version https://git-lfs": ("a Git LFS pointer", "Get the file itself, with git lfs pull."),
    r"DSAA\s|north:.*\nsouth:": ("a Surfer or GRASS grid", _AS_GEOTIFF),
    r"(c( .*)?\n)*p (edge|col|max|min) \d": ("a DIMACS problem other than shortest paths", "Give a .gr file."),
}
_BY_MEMBER = {
    r"word/document\.xml": ("a Word document", "Save the map as plain text."),
    r"ppt/presentation\.xml": ("a PowerPoint presentation", _AS_IMAGE),
    r"visio/document\.xml": ("a Visio drawing", _AS_IMAGE),
    r"xl/workbook\.bin": ("a binary .xlsb workbook", _AS_WORKBOOK),
    r"content\.xml": ("an OpenDocument file", _AS_WORKBOOK),
    r"Index/Document\.iwa": ("an Apple Numbers or Pages document", _AS_WORKBOOK),
    r"[^/]+/data\.pkl": ("a PyTorch file", _AS_ARRAY),
    r"doc\.kml": ("a KMZ file", _AS_LINES_OR_RASTER),
    r".*\.shx": ("a zipped shapefile", _AS_LINES_OR_RASTER),
    r"indptr\.npy": ("a sparse matrix of SciPy", "Save its toarray() with numpy.save."),
}


def refuse_unsupported_bytes(content: bytes) -> None:
    for signature, (kind, advice) in _BY_SIGNATURE.items():
        if re.match(signature, content[:512], re.DOTALL):
            raise _unsupported(kind, advice)


def refuse_unsupported_text(text: str) -> None:
    for pattern, (kind, advice) in _BY_TEXT.items():
        if re.match(pattern, text[:4096], re.IGNORECASE):
            raise _unsupported(kind, advice)


def refuse_unsupported_zip(names: Collection[str]) -> None:
    for pattern, (kind, advice) in _BY_MEMBER.items():
        if any(re.fullmatch(pattern, name) for name in names):
            raise _unsupported(kind, advice)


def refuse_unsupported_json(document: Mapping[str, object]) -> None:
    if "tilewidth" in document:
        raise _unsupported(*_TILED)
    if "type" in document and document.keys() & {"features", "geometry", "coordinates", "arcs"}:
        raise _unsupported("TopoJSON, or GeoJSON with no lines", _AS_LINES_OR_RASTER)
    if "elements" in document and "osm3s" in document:
        raise _unsupported("JSON from Overpass", "Ask for XML instead, with [out:xml].")
    if {"elements", "data"} <= document.keys() or {"adjacency", "nodes"} <= document.keys():
        raise _unsupported("a graph for Cytoscape, or in lists of neighbours", "Save it as node-link JSON or GraphML.")
    if "nbformat" in document:
        raise _unsupported("a Jupyter notebook", _AS_ARRAY)
    if "info" in document and "data" in document:
        raise _unsupported("a ROS OccupancyGrid message", "Save it with map_saver, or its data as a table of rows.")


def _unsupported(kind: str, advice: str) -> InputError:
    return InputError(f"it is {kind}, which is no format that Manyways reads. {advice}", "unknown_format")
