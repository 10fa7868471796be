"""The formats by name, and the checks that come before the first byte."""

from collections.abc import Iterator
from importlib import import_module
from typing import NamedTuple

from manyways.maps.errors import InputError, shown, suggest
from manyways.maps.formats.rasters.dataset import import_rasterio
from manyways.maps.formats.rasters.warping import frame_of_map
from manyways.solver.exports.selection import Selection, select
from manyways.solver.exports.source import Exportable
from manyways.solver.query.places import centres

MAX_CELLS = 20_000_000
MAX_DRAWN = 1_000
CHUNK_BYTES = 1 << 16


class Format(NamedTuple):
    media_type: str
    suffix: str
    module: str  # offers a generator of bytes that is named after the format


FORMATS = {
    "geojson": Format("application/geo+json", ".geojson", "geojson"),
    "csv": Format("text/csv; charset=utf-8", ".csv", "spreadsheet"),
    "cec": Format("text/plain; charset=utf-8", ".txt", "competition"),
    "png": Format("image/png", ".png", "picture"),
    "svg": Format("image/svg+xml", ".svg", "picture"),
    "geotiff": Format("image/tiff; application=geotiff", ".tif", "usage_raster"),
}


class Export(NamedTuple):
    media_type: str
    suffix: str
    chunks: Iterator[bytes]  # made as they are read


def export(
    result: Exportable,
    format: str,
    *,
    point: int | None = None,
    offset: int = 0,
    limit: int | None = None,
    pick: str | None = None,
    seed: int | None = None,
    max_cells: int = MAX_CELLS,
) -> Export:
    """The routes of `result` in `format`: all, or those of one `point`, or a page, or a `pick` of `limit` routes.

    Raises InputError here, never while the chunks are read; with the code `export_too_large` when the routes could
    hold more than `max_cells` cells. A picture of too many routes shows each cell's share of them instead.
    """
    media_type, suffix, module = FORMATS[checked_format(format)]
    selection = select(result, point, offset, limit, pick, seed)
    _require_frame(result, format)
    if module == "usage_raster":
        if selection.is_page:
            selection.require_at_most(max_cells // selection.longest)
    elif module != "picture":
        selection.require_at_most(max_cells // selection.longest)
    elif selection.is_page:
        selection.require_at_most(min(MAX_DRAWN, max_cells // selection.longest))
    return Export(media_type, suffix, _chunks(module, format, selection))


def _require_frame(result: Exportable, format: str) -> None:
    """Raise now if the format needs rasterio or the map's crs, and cannot have them."""
    if format == "geotiff":
        import_rasterio("a GeoTIFF needs")
        frame_of_map(result.map)
    elif (format == "geojson" and result.map.crs) or (format == "csv" and result.units == "lonlat"):
        centres(result.map, "lonlat", [(0, 0), (result.map.width - 1, result.map.height - 1)])


def checked_format(format: object) -> str:
    if not (isinstance(format, str) and format in FORMATS):
        raise InputError(f"format {shown(format)} is unknown. {suggest(format, FORMATS)}", field="format")
    return format


def _chunks(module: str, format: str, selection: Selection) -> Iterator[bytes]:
    """The writer's small pieces, joined into chunks of at least CHUNK_BYTES."""
    chunk = bytearray()
    for piece in getattr(import_module(f"{__package__}.{module}"), format)(selection):
        chunk += piece
        if len(chunk) >= CHUNK_BYTES:
            yield bytes(chunk)
            chunk.clear()
    if chunk:
        yield bytes(chunk)
