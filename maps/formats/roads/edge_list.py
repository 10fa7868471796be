"""Edge lists: text tables with a row for each edge, under a header such as from,to,time."""

import math
import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError, shown
from manyways.maps.formats.decoding.edge_header import EdgeHeader, find_edge_header, plain_label
from manyways.maps.formats.options import Options
from manyways.maps.formats.roads.columns import Columns
from manyways.maps.formats.roads.directions import directions_of, is_oneway_label, lists_each_direction
from manyways.maps.formats.roads.ids import look_alikes, numbered_ids
from manyways.maps.formats.sheets.decimals import with_decimal_points
from manyways.maps.formats.sheets.sheet import Row
from manyways.maps.limits import check_network
from manyways.maps.roads.geometry import Points, shapes_between
from manyways.maps.roads.graphs.costs import default_objectives, may_be_cost
from manyways.maps.roads.graphs.graph import name_of
from manyways.maps.roads.graphs.places import lines_of
from manyways.maps.roads.parts import LONLAT, OSM_CREDIT, Shapes, as_names, check_costs
from manyways.maps.roads.road_map import RoadMap
from manyways.maps.roads.streets import BOTH_WAYS, FORWARD, Streets

_NAMES = ("name", "street", "streetname", "roadname")
_GEOMETRIES = ("geometry", "wkt", "geom", "thegeom")
_AXES = (("x", "y"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("longitude", "latitude"))
_ENDS = (("1", "2"), ("from", "to"), ("source", "target"), ("start", "end"), ("u", "v"))
_ONE_WAY = (
    "Each row is read as an edge that runs one way. To say which do, add a column oneway: yes, or no for both ways. "
    "If the table is a grid, set labels to 'header'."
)
_DOUBLED = (
    "Each row that runs both ways also has a row for its reverse, so those roads count twice. "
    "If a row is one direction, remove the column oneway."
)

Numbers = dict[int, NDArray[np.float64]]  # by column; NaN where a field is no number
Named = Callable[[int], str]


def read_edge_list(text: str, options: Options) -> RoadMap:
    header = find_edge_header(text)
    assert header is not None  # it is what the format is known by
    labels, plain = header.labels, [plain_label(label) for label in header.labels]
    if len({*labels} - {""}) < len(labels) - labels.count(""):
        twice = next(label for label in labels if label and labels.count(label) > 1)
        raise InputError(f"line {header.line} has the column {shown(twice)} twice: rename one.", "invalid_file")
    table = Columns(text, header, options.limits)
    if not table.count:
        raise InputError(f"it has a header at line {header.line}, but no edges below it.", "invalid_file")

    def named(row: int) -> str:
        tail, head = (shown(table.field(row, column)) for column in (header.tail, header.head))
        return f"line {table.line(row)}, from {tail} to {head}"

    ids, tails, heads = _nodes(table, header)
    oneway = next((column for column, label in enumerate(labels) if is_oneway_label(label)), None)
    directions = np.full(table.count, FORWARD, np.int8)
    if oneway is not None and not lists_each_direction(plain):
        directions = directions_of(table.text(oneway).split("\n"), named)
        if (both := (directions == BOTH_WAYS) & (tails != heads)).any() and _is_symmetric(tails[both], heads[both]):
            options.remark(_DOUBLED)
    elif oneway is None and not _is_symmetric(tails, heads):
        options.remark(_ONE_WAY)
    if isinstance(ids, list) and (alike := look_alikes(ids)):
        options.remark(f"{shown(alike[0])} and {shown(alike[1])} are two nodes. If they are one, spell them alike.")
    name, geometry = (next((plain.index(w) for w in words if w in plain), None) for words in (_NAMES, _GEOMETRIES))
    places, crs = _place_columns(plain)
    others = {header.tail, header.head, oneway, name, geometry, *places}
    costs = [c for c, label in enumerate(labels) if label and c not in others and may_be_cost(label, plain)]
    if empty := next((labels[column] for column in costs if not table.text(column).strip()), None):
        options.remark(f"{shown(empty)} is no layer, since its column is empty.")
    costs = [column for column in costs if _has_numbers(table, column)]
    edges = table.count + np.count_nonzero(directions == BOTH_WAYS)
    check_network(len(ids), int(edges), options.limits, len(costs))

    numbers = _numbers(table, costs + places, header.separator)
    layers = {labels[c]: numbers[c] for c in costs if _is_cost(table, c, labels[c], numbers[c], named, options)}
    lines = None if geometry is None else lines_of(table.text(geometry).split("\n"), named)
    positions = _positions(len(ids), tails, heads, [numbers[column] for column in places], lines, options)
    shapes = None if lines is None or positions is None else shapes_between(lines, positions[tails], positions[heads])
    names = None if name is None else as_names([name_of(n.strip()) for n in table.text(name).split("\n")], table.count)
    return RoadMap(
        ids,
        **Streets(tails, heads, directions, layers, shapes, names).fields(),
        positions=positions,
        crs=crs,
        objectives=default_objectives(layers),
        credit=OSM_CREDIT if "osmid" in plain else None,
    )


def _nodes(table: Columns, header: EdgeHeader) -> tuple[Any, NDArray[np.intp], NDArray[np.intp]]:
    """The ids, and each row's tail and head."""
    texts = []
    for column in (header.tail, header.head):
        text = table.text(column)
        if re.search(r"[^\S\n]", text):
            text = "\n".join(field.strip() for field in text.split("\n"))
        if (empty := f"\n{text}\n".find("\n\n")) >= 0:
            line = table.line(text.count("\n", 0, empty))
            raise InputError(f"line {line} has no node under {shown(header.labels[column])}.", "invalid_file")
        texts.append(text)
    ids, numbers = numbered_ids("\n".join(texts))
    return ids, numbers[: table.count], numbers[table.count :]


def _is_symmetric(tails: NDArray[np.intp], heads: NDArray[np.intp]) -> bool:
    return np.array_equal(np.sort(tails << 32 | heads), np.sort(heads << 32 | tails))


def _has_numbers(table: Columns, column: int) -> bool:
    """Whether some field begins as a number does, if need be after a currency's sign."""
    return bool(re.search(r"^[^\w\n]{0,5}(\d|inf\b|nan\b)", table.text(column), re.IGNORECASE | re.MULTILINE))


def _numbers(table: Columns, columns: list[int], separator: str) -> Numbers:
    rows: Any = (Row(column + 1, fields) for column in columns for fields in table.batches(column))
    marks = r"[.,'\x80-\U0010ffff]" if separator == ";" else r"[,'\x80-\U0010ffff]"
    if any(re.search(marks, table.text(column)) for column in columns):
        rows = with_decimal_points(rows, "," if separator == ";" else ".", "column")
    batches: dict[int, list[NDArray[np.float64]]] = {column: [] for column in columns}
    for number, fields in rows:
        try:
            batches[number - 1].append(np.fromiter(map(float, fields), np.float64, len(fields)))
        except ValueError:
            batches[number - 1].append(np.array([_number(field) for field in fields]))
    return {column: np.concatenate(arrays) for column, arrays in batches.items()}


def _number(field: str) -> float:
    try:
        return float(unicodedata.normalize("NFKC", field).replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return math.nan


def _is_cost(
    table: Columns, column: int, label: str, numbers: NDArray[np.float64], named: Named, options: Options
) -> bool:
    """A column is a cost if it has a number in half its rows or more, and must then have one in all."""
    if (missing := np.isnan(numbers)).any():
        row = int(missing.argmax())
        field = table.field(row, column)
        fault = f"{shown(field) if field else 'missing'} on {named(row)}"
        if 2 * np.count_nonzero(missing) > len(numbers):
            options.remark(f"{shown(label)} is no layer, since it is {fault}. A cost needs a number in every row.")
            return False
        message = f"{label[:64]} is {fault}; every edge needs a number for each cost."
        raise InputError(message, "invalid_weight", f"layers.{label[:64]}")
    check_costs(label[:64], numbers, named)
    return True


def _place_columns(plain: list[str]) -> tuple[list[int], str | None]:
    """The columns of x and y of the tail and of the head, such as x1,y1,x2,y2 or from_lon,from_lat,to_lon,to_lat."""
    for axes in _AXES:
        for ends in _ENDS:
            for pattern in ("{end}{axis}", "{axis}{end}"):
                wanted = [pattern.format(end=end, axis=axis) for end in ends for axis in axes]
                if all(label in plain for label in wanted):
                    return [plain.index(label) for label in wanted], None if axes[0] == "x" else LONLAT
    return [], None


def _positions(
    count: int,
    tails: NDArray[np.intp],
    heads: NDArray[np.intp],
    places: list[NDArray[np.float64]],
    lines: Shapes | None,
    options: Options,
) -> Points | None:
    positions = np.full((count, 2), np.nan)
    if places:
        positions[heads], positions[tails] = np.column_stack(places[2:]), np.column_stack(places[:2])
    elif lines is not None:
        drawn = np.flatnonzero(np.diff(lines.first))
        positions[heads[drawn]] = lines.points[lines.first[drawn + 1] - 1]
        positions[tails[drawn]] = lines.points[lines.first[drawn]]
    else:
        return None
    if np.isnan(positions).any():
        options.remark("The map has no positions, since some rows have none. Give them in every row.")
        return None
    return positions
