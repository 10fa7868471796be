"""The one solve function, which servers on SQLite and workers on PostgreSQL both run in their children."""

import time
import zlib
from functools import partial

import orjson

from manyways.maps import InputError
from manyways.service.limits import Limits
from manyways.service.processes import parent
from manyways.service.processes.fork_server import PREPARE_SECONDS
from manyways.service.records import EncodedResult, JobSpec
from manyways.service.tasks.intake import solve_arguments
from manyways.service.tasks.stored import stored_map
from manyways.solver import solve
from manyways.solver.warm import warm

# A search keeps its own limits, and answers with what it has. These margins are for one that does not.
_GRACE_SECONDS = 5
_GRACE_SECONDS_A_CELL = 1e-6
_GRACE_MEGABYTES = 256

_WRITE_SECONDS = 120
_MAX_STORED_BYTES = 900 * 10**6  # both databases refuse a row of 1 GB
_LISTED_POINTS = 100

_warmed: set[str] = set()


def prepare_solver() -> None:
    _warm("auto", "mmea-ses")
    _warmed.add("exact")  # a part of auto


def hard_time_limit(spec: JobSpec) -> float:
    """The seconds after which the child is killed."""
    return spec.time_limit + _GRACE_SECONDS + _GRACE_SECONDS_A_CELL * spec.cells


def solve_job(spec: JobSpec, limits: Limits) -> EncodedResult:
    map, arguments = stored_map(spec.map_digest), solve_arguments(spec.request, limits)
    arguments["time_limit"] = spec.time_limit  # by the limits of the server that accepted it
    if (algorithm := arguments.get("algorithm", "auto")) not in _warmed:
        parent.allow(PREPARE_SECONDS)
        _warm(algorithm)
        parent.allow(hard_time_limit(spec))
    began = time.perf_counter()
    with parent.memory_capped(arguments["memory_limit"] + _GRACE_MEGABYTES):
        result = solve(map, **arguments, progress=partial(parent.report, since=time.process_time()))
        seconds = time.perf_counter() - began
        if seconds > 0.01:  # after a shorter search, the present deadline leaves enough time to write
            parent.allow(_WRITE_SECONDS)
        shown, route_set = result.to_dict(), result.to_bytes()
        document = zlib.compress(orjson.dumps(shown), 1)
    if len(document) + len(route_set) > _MAX_STORED_BYTES:
        message = "the route set is too large to store. Ask for fewer objectives, set limits, or use a coarser map."
        raise InputError(message, "result_too_large")
    summary = {name: value for name, value in shown.items() if name not in ("routes", "alternatives")}
    summary["front"] = summary["front"][:_LISTED_POINTS]
    return EncodedResult(result.algorithm, seconds, orjson.dumps(summary).decode(), document, route_set)


def _warm(*algorithms: str) -> None:
    warm(algorithms, parent.remark)
    _warmed.update(algorithms)
