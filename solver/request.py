"""A request: a query, and how it is to be solved."""

import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from manyways.maps import Map, RoadMap
from manyways.maps.errors import InputError, shown, suggest
from manyways.solver.network.building import problem_of
from manyways.solver.query.checks import Checker
from manyways.solver.query.fields import QUERY_FIELDS, SOLVE_FIELDS
from manyways.solver.query.query import AnyQuery, check_query
from manyways.solver.registry import ALGORITHMS, Algorithm
from manyways.solver.search.algorithm_options import EvolutionOptions
from manyways.solver.search.options import Options, checked_options

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_CHECKER = Checker({name: field for name, field in SOLVE_FIELDS.items() if name not in QUERY_FIELDS})


class Request(NamedTuple):
    query: AnyQuery
    algorithm: Algorithm
    options: Options
    seed: int
    time_limit: float
    memory_limit: float  # megabytes
    max_routes: int
    label: str | None
    threads: int


def make_request(map: Map | RoadMap, fields: Mapping[str, Any]) -> Request:
    """Check the `SolveFields` among `fields`. Raises InputError."""
    query = check_query(map, fields)
    name, options = fields.get("algorithm"), fields.get("options")
    if name is None:
        name = SOLVE_FIELDS["algorithm"].default
    if not isinstance(name, str) or name not in ALGORITHMS:
        message = f"algorithm {shown(name)} is unknown. {suggest(name, ALGORITHMS)}"
        raise InputError(message, "unknown_algorithm", "algorithm")
    values = checked_options(name, ALGORITHMS[name].options_class, options)
    if isinstance(values, EvolutionOptions) and isinstance(map, Map) and map.budget:
        values = values.with_defaults(*map.budget)
    other = _CHECKER.values(fields)
    seed = int.from_bytes(os.urandom(4)) >> 1 if other["seed"] is None else other["seed"]
    return Request(
        query,
        ALGORITHMS[name],
        values,
        seed,
        other["time_limit"],
        other["memory_limit"],
        other["max_routes"],
        other["label"],
        other["threads"] or _CORES,
    )


def check_request(map: Map | RoadMap, **fields: Any) -> Request:
    """Raise what `solve(map, **fields)` would raise, without searching."""
    request = make_request(map, fields)
    problem_of(request.query)  # refuses costs that could overflow
    return request
