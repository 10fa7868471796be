"""The formats by name, and the checks that come before the first byte."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any, NamedTuple

from manyways.maps import Map
from manyways.maps.errors import InputError, shown, suggest
from manyways.maps.kinds import AnyMap
from manyways.solver.exports.grids.kind import GridKind
from manyways.solver.exports.kind import MapKind
from manyways.solver.exports.roads.kind import RoadKind
from manyways.solver.exports.selection import select
from manyways.solver.exports.source import Exportable

MAX_CELLS = 20_000_000
MAX_DRAWN = 1_000
CHUNK_BYTES = 1 << 16


class Format(NamedTuple):
    media_type: str
    suffix: str
    module: str  # offers a function that is named after the format, and returns an iterator of bytes


FORMATS = {
    "geojson": Format("application/geo+json", ".geojson", "geojson"),
    "csv": Format("text/csv; charset=utf-8", ".csv", "spreadsheet"),
    "cec": Format("text/plain; charset=utf-8", ".txt", "grids.competition"),
    "png": Format("image/png", ".png", "pictures.figure"),
    "svg": Format("image/svg+xml", ".svg", "pictures.figure"),
    "geotiff": Format("image/tiff; application=geotiff", ".tif", "grids.usage_raster"),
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
    hold more than `max_cells` cells, or places along roads. A picture of too many routes shows each cell's or street's
    share of them instead.
    """
    require_format(result.map, format)
    media_type, suffix, module = FORMATS[format]
    kind: MapKind = _kind(result.map)(result)
    selection = select(result, kind, point, offset, limit, pick, seed)
    kind.require_frame(format)
    is_picture = format in ("png", "svg")
    if selection.is_page or not (is_picture or format == "geotiff"):  # which show any number by their shares
        longest = kind.longest(selection.point, format)
        fit = max_cells // longest.most
        selection.require_at_most(min(MAX_DRAWN, fit) if is_picture else fit, longest)
    write = getattr(import_module(f"{__package__}.{module}"), format)
    return Export(media_type, suffix, _chunks(write(selection)))


def require_format(map: AnyMap, format: str) -> None:
    """Raise InputError if no result on `map` can be written in `format`."""
    _kind(map).require_format(map, checked_format(format))


def _kind(map: AnyMap) -> Any:
    """The class of its `MapKind`."""
    return GridKind if isinstance(map, Map) else RoadKind


def checked_format(format: object) -> str:
    if not (isinstance(format, str) and format in FORMATS):
        raise InputError(f"format {shown(format)} is unknown. {suggest(format, FORMATS)}", field="format")
    return format


def _chunks(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """The writer's small pieces, joined into chunks of at least CHUNK_BYTES."""
    chunk = bytearray()
    for piece in pieces:
        chunk += piece
        if len(chunk) >= CHUNK_BYTES:
            yield bytes(chunk)
            chunk.clear()
    if chunk:
        yield bytes(chunk)
