"""All that a result holds but its map, and the bytes in which that is stored.

The format: MAGIC, the version as two bytes, then one zlib stream. That holds the length of a JSON header as four bytes,
the header, the costs as 64-bit integers, and the route graph's arrays and each alternative's cells as 32-bit integers,
each as its difference from the one before. All numbers are little-endian.
"""

import json
import struct
import zlib
from typing import Any, NamedTuple

import numpy as np

from manyways.maps.cells import Cell
from manyways.maps.errors import InputError
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.routes.graph import RouteGraph

MAGIC = b"MWROUTES"
VERSION = 2  # which added the facts from `gap` on. A result with no use for them is still written as version 1


class Facts(NamedTuple):
    """The header. A later version may add fields with defaults, and must change none."""

    algorithm: str
    complete: bool
    reason: str | None
    objectives: tuple[str, ...]
    tie_break: str | None
    seed: int | None
    evaluations: int | None
    lower_bounds: tuple[float, ...] | None
    size: Cell  # the map's width and height
    start: Cell
    goal: Cell
    waypoints: tuple[Cell, ...]
    snapped: tuple[tuple[str, Cell, Cell], ...]
    units: str
    max_routes: int
    label: str | None
    cost_units: tuple[float | None, ...]  # see network/units.py
    alternatives: tuple[tuple[tuple[float, ...], float], ...]  # the costs and the overlap of each
    gap: float | None = None  # of a result that is not complete
    tolerance: float = 0.0
    further_goals: tuple[Cell, ...] = ()
    ordered: bool = False  # whether there are several waypoints, and in given order
    remarks: tuple[str, ...] = ()
    avoided: tuple[Cell, ...] = ()  # only of a query in longitude and latitude
    roads: tuple[int, int] | None = None  # how many nodes and edges a road map has


class Record(NamedTuple):
    facts: Facts
    costs: Integers  # [point, objective], sorted
    routes: RouteGraph  # ordered
    alternatives: tuple[Indices, ...]  # cell numbers


def encode(record: Record) -> bytes:
    arrays = [*record.routes[1:], *record.alternatives]
    facts, defaults = record.facts._asdict(), Facts._field_defaults
    facts = {name: value for name, value in facts.items() if name not in defaults or value != defaults[name]}
    version = 1 if defaults.keys().isdisjoint(facts) else VERSION
    header = json.dumps({"facts": facts, "sizes": [len(array) for array in arrays]}).encode()
    numbers = np.concatenate(arrays).astype("<i4", copy=False)
    numbers[1:] = numbers[1:] - numbers[:-1]
    body = struct.pack("<I", len(header)) + header + record.costs.astype("<i8").tobytes() + numbers.tobytes()
    return MAGIC + struct.pack("<H", version) + zlib.compress(body, 1)


def decode(data: bytes) -> Record:
    """Raises InputError unless `data` is a whole, sound result."""
    if data[: len(MAGIC)] != MAGIC or len(data) < len(MAGIC) + 2:
        raise InputError("this is no stored result of Manyways: give what to_bytes returned.", "invalid_result")
    (version,) = struct.unpack_from("<H", data, len(MAGIC))
    if version > VERSION:
        message = f"this result has format {version}, and this Manyways reads up to {VERSION}: upgrade Manyways."
        raise InputError(message, "invalid_result")
    try:
        record = _parse(zlib.decompress(data[len(MAGIC) + 2 :]))
        if _is_sound(record):
            return record
    except (zlib.error, struct.error, ValueError, TypeError, LookupError):
        pass
    raise InputError("this stored result is damaged or cut short: solve the query again.", "invalid_result")


def _parse(body: bytes) -> Record:
    (length,) = struct.unpack_from("<I", body)
    header = json.loads(body[4 : 4 + length])
    facts, sizes = Facts(**{name: _frozen(value) for name, value in header["facts"].items()}), header["sizes"]
    costs = np.frombuffer(body, "<i8", sizes[0] * len(facts.objectives), 4 + length)
    numbers = np.frombuffer(body, "<i4", sum(sizes), 4 + length + costs.nbytes).cumsum(dtype=np.int32)
    arrays = np.split(numbers, np.cumsum(sizes)[:-1])
    routes = RouteGraph(facts.start[1] * facts.size[0] + facts.start[0], *arrays[:6])
    return Record(facts, costs.astype(np.int64).reshape(-1, len(facts.objectives)), routes, tuple(arrays[6:]))


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _is_sound(record: Record) -> bool:
    """Whether the kernels, which check no index, can walk the route graph."""
    routes, cells = record.routes, record.facts.size[0] * record.facts.size[1]
    nodes, edges_in = len(routes.first_edge) - 1, np.diff(routes.first_edge)

    def below(values: Indices, limit: Any) -> bool:
        return bool(((values >= 0) & (values < limit)).all())

    return (
        routes.first_edge[0] == routes.first_edge[1] == routes.first_cell[0] == 0
        and routes.first_edge[-1] == len(routes.tails) == len(routes.stretches)
        and routes.first_cell[-1] == len(routes.cells)
        and bool((edges_in[1:] > 0).all() and (np.diff(routes.first_cell) > 0).all())
        and below(routes.tails, np.repeat(np.arange(nodes, dtype=np.int32), edges_in))
        and below(routes.stretches, len(routes.first_cell) - 1)
        and below(routes.ends, nodes)
        and below(routes.cells, cells)
        and 0 <= routes.start < cells
    )
