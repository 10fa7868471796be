"""Decoding a raster. It is opened from memory with one named driver, so it can make GDAL read no path and no URL."""

import re
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError, parsing, shown
from manyways.maps.formats.decoding.text import decode, numbered_lines
from manyways.maps.formats.options import Options
from manyways.maps.limits import MapLimits, check_shape, check_unpacked

# No files beside the raster, and no grids from the web.
_ISOLATED = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO", "PROJ_NETWORK": "OFF"}
_ESRI_HEADER = re.compile(r"\s*(n(?:cols|rows)|[xy]ll(?:corner|center)|cellsize|d[xy]|nodata_value)\s+(\S+)\s*", re.I)


class Raster(NamedTuple):
    numbers: NDArray[Any]  # [y, x], with nan where there is no data
    transform: Any  # an Affine from (column, row) to coordinates; None without a georeference
    crs: Any  # a rasterio CRS, or None
    has_palette: bool


def import_rasterio(cause: str = "it is a GIS raster, which needs") -> Any:
    try:
        import rasterio
    except ImportError:
        message = f"{cause} rasterio. Install that with: pip install 'manyways[gis]'"
        raise InputError(message, "unknown_format") from None
    return rasterio


def isolated() -> Any:
    """The context in which rasterio is used."""
    return import_rasterio().Env(**_ISOLATED)


def read_geotiff(content: bytes, options: Options) -> Raster:
    return _read(content, "GTiff", "a GeoTIFF", options)


def read_esri_grid(content: bytes, options: Options) -> Raster:
    checked = _checked_esri_grid(decode(content), options.limits)
    return _read(checked, "AAIGrid", "an ESRI ASCII grid", options, DATATYPE="Float64")


def _read(content: bytes, driver: str, kind: str, options: Options, **open_options: str) -> Raster:
    rasterio = import_rasterio()
    with parsing(kind), isolated(), warnings.catch_warnings(), rasterio.MemoryFile(content, filename="raster") as file:
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        with file.open(driver=driver, **open_options) as dataset:
            check_shape(dataset.width, dataset.height, options.limits)
            if dataset.dtypes[0].startswith("complex"):
                raise InputError("it holds complex numbers: save a band of real ones.", "invalid_file")
            rows, columns = dataset.block_shapes[0]  # GDAL decodes a whole block of every band at once
            check_unpacked(rows * columns * dataset.count * np.dtype(dataset.dtypes[0]).itemsize, options.limits)
            band = dataset.read(1, masked=True)
            numbers = band.data
            if (dataset.scales[0], dataset.offsets[0]) != (1, 0):
                numbers = numbers * np.float64(dataset.scales[0]) + dataset.offsets[0]
            if np.ma.is_masked(band):
                numbers = np.where(band.mask, np.nan, numbers)
            kinds = [interpretation.name for interpretation in dataset.colorinterp]
            if len(kinds) - kinds.count("alpha") > 1:
                options.remark(f"The first of its {len(kinds)} bands is read. To use another, save it by itself.")
            transform = None if dataset.transform.is_identity else dataset.transform
            return Raster(numbers, transform, dataset.crs or None, kinds[0] == "palette")


def _checked_esri_grid(text: str, limits: MapLimits) -> bytes:
    """The grid as plain ASCII. GDAL would read a misspelt value as 0, and shift every cell after a missing one."""
    lines = numbered_lines(text)
    header: dict[str, str] = {}
    first = next(i for i, (_, line) in enumerate(lines) if re.match(r"\s*n(cols|rows)\s", line, re.I))
    while first < len(lines) and (found := _ESRI_HEADER.fullmatch(lines[first][1][:200])):
        header[found[1].lower()] = found[2].replace(",", ".")
        first += 1
    if not all(re.fullmatch(r"[1-9]\d{0,17}", header.get(key, ""), re.ASCII) for key in ("ncols", "nrows")):
        raise InputError("an ESRI ASCII grid needs lines such as 'ncols 40' and 'nrows 30'.", "invalid_file")
    width, height = int(header["ncols"]), int(header["nrows"])
    check_shape(width, height, limits)
    rows, count = list[str](), 0
    for number, line in [*((lines[0][0], value) for value in header.values()), *lines[first:]]:
        fields = line.replace(",", ".").split()
        for field in set(fields):
            if not re.fullmatch(r"[-+]?(\d++\.?\d*+|\.\d++)([eE][-+]?\d++)?|nan|NaN", field, re.ASCII):
                place = f"line {number}" if len(rows) >= len(header) else "its header"
                raise InputError(f"{place} has {shown(field)}, which is no number.", "invalid_grid")
        rows.append(" ".join(fields))
        count += len(fields)
    if count - len(header) != width * height:
        message = f"its header promises {height} rows of {width} values, but it has {count - len(header):,} values."
        raise InputError(f"{message} Restore the rows, or correct the header.", "ragged_grid")
    return "\n".join([*(f"{key} {value}" for key, value in header.items()), *rows[len(header) :], ""]).encode()
