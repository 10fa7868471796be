"""A request: a query, and how it is to be solved."""

import os
from typing import Any, NamedTuple

from manyways.maps import Map
from manyways.maps.errors import InputError, shown, suggest
from manyways.solver.network.costs import column_kinds
from manyways.solver.query.numbers import as_integer, as_number
from manyways.solver.query.query import Query, make_query
from manyways.solver.registry import ALGORITHMS, Algorithm
from manyways.solver.search.options import checked_options

TIME_LIMIT = 30.0
MEMORY_LIMIT = 4096.0
MAX_ROUTES = 2000


class Request(NamedTuple):
    query: Query
    algorithm: Algorithm
    options: dict[str, Any]
    seed: int
    time_limit: float
    memory_limit: float  # megabytes
    max_routes: int
    label: str | None


def make_request(
    query: Query,
    algorithm: Any = None,
    options: Any = None,
    seed: Any = None,
    time_limit: Any = None,
    memory_limit: Any = None,
    max_routes: Any = None,
    label: Any = None,
) -> Request:
    """Check the fields, which `solve` describes. Raises InputError."""
    name = "auto" if algorithm is None else algorithm
    if not isinstance(name, str) or name not in ALGORITHMS:
        message = f"algorithm {shown(name)} is unknown. {suggest(name, ALGORITHMS)}"
        raise InputError(message, "unknown_algorithm", "algorithm")
    values = checked_options(name, ALGORITHMS[name].options, options)
    for option, default in zip(("population", "evaluations"), query.map.budget or (), strict=False):
        if values.get(option, 0) is None:
            values = checked_options(name, ALGORITHMS[name].options, values | {option: default})
    if label is not None and not isinstance(label, str):
        raise InputError(f"label must be text, not {shown(label)}.", field="label")
    return Request(
        query,
        ALGORITHMS[name],
        values,
        int.from_bytes(os.urandom(4)) >> 1 if seed is None else as_integer(seed, "seed", 0, 2**63 - 1),
        TIME_LIMIT if time_limit is None else as_number(time_limit, "time_limit", 0.001, float("inf")),
        MEMORY_LIMIT if memory_limit is None else as_number(memory_limit, "memory_limit", 1, float("inf")),
        MAX_ROUTES if max_routes is None else as_integer(max_routes, "max_routes"),
        label,
    )


def check_request(map: Map, **fields: Any) -> Request:
    """Raise what `solve(map, **fields)` would raise, without searching."""
    how = {name: fields.pop(name) for name in Request._fields[1:] if name in fields}
    request = make_request(make_query(map, **fields), **how)
    column_kinds(request.query)
    return request
