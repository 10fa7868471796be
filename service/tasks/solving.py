"""Solving a job in a child: in full, or as a trial, which gives up once the job has taken a set processor time."""

import json
import time
import zlib
from typing import Any
from weakref import WeakKeyDictionary

import orjson

from manyways.maps import InputError, RoadMap
from manyways.maps.kinds import AnyMap
from manyways.service.limits import Limits
from manyways.service.processes import parent
from manyways.service.processes.fork_server import PREPARE_SECONDS
from manyways.service.records import EncodedResult, JobSpec
from manyways.service.tasks import kernels
from manyways.service.tasks.intake import check, solve_arguments
from manyways.service.tasks.listing import Listing
from manyways.service.tasks.packing import cells_of
from manyways.service.tasks.stored import stored_map
from manyways.solver import Result, solve
from manyways.solver.request import check_request
from manyways.solver.search.budget import Budget
from manyways.solver.warm import announcing

# A search keeps its own limits, and answers with what it has. These margins are for one that does not.
_GRACE_SECONDS = 5
_GRACE_SECONDS_A_CELL = 1e-6
_GRACE_MEGABYTES = 256
_TRIAL_GRACE_SECONDS = 0.3
_TRIAL_GRACE_SECONDS_A_CELL = 3e-8  # for a pass over the whole map: a child that is killed takes its tables with it

_WRITE_SECONDS = 120
_REPORT_SECONDS = 0.1
_TRIAL_CHECK_SECONDS = 0.005
_MAX_STORED_BYTES = 900 * 10**6  # both databases refuse a row of 1 GB
_LISTED_POINTS = 100
_INLINE_ITEMS = 4000  # cells and points: a listing of more is written when it is asked for
_KEPT_LISTING_BYTES = 2048  # compressed: a listing so small is stored too, so that reading it needs no child

# The first query of a kind on a map builds tables for all its cells. That says nothing about the trip, so a trial
# allows for it. These fields choose the tables.
_TABLE_SECONDS_A_CELL = 1e-7
_TABLE_FIELDS = ("moves", "objectives", "clearance")
_kinds_seen: WeakKeyDictionary[AnyMap, set[str]] = WeakKeyDictionary()


class _TrialOverError(Exception):
    pass


def hard_time_limit(spec: JobSpec) -> float:
    """The seconds after which the child is killed."""
    return spec.time_limit + _GRACE_SECONDS + _GRACE_SECONDS_A_CELL * spec.cells


def solve_job(spec: JobSpec, limits: Limits) -> EncodedResult:
    map, arguments = stored_map(spec.map_digest, spec.cells), _arguments(spec, limits)
    _load_kernels(spec, arguments)
    Budget.report_seconds, began = _REPORT_SECONDS, time.perf_counter()
    # At a first start, `auto` may need MMEA-SES before that is compiled.
    compiling = announcing(lambda _: parent.allow(PREPARE_SECONDS))
    with parent.memory_capped(arguments["memory_limit"] + _GRACE_MEGABYTES), compiling:
        result = solve(map, **arguments, progress=parent.report, threads=1)
        seconds = time.perf_counter() - began
        if seconds > 0.01:  # after a shorter search, the present deadline leaves enough time to write
            parent.allow(_WRITE_SECONDS)
        return _encoded(result, arguments, seconds)


def try_job(spec: JobSpec, limits: Limits, cpu_seconds: float) -> EncodedResult | None:
    """The result, or None if it takes more than `cpu_seconds`. A search that does not stop then is killed."""
    map, arguments = stored_map(spec.map_digest, spec.cells), _arguments(spec, limits)
    _load_kernels(spec, arguments)
    if isinstance(map, RoadMap):  # as in `admit`, the check builds the network and the index of its positions
        check_request(map, **arguments)
    return _try(map, arguments, cpu_seconds)


def admit(spec: JobSpec, map_data: bytes | None, limits: Limits, cpu_seconds: float) -> EncodedResult | None:
    """Check a job that is not stored yet, and try it for `cpu_seconds`, which may be 0. Raises InputError."""
    map, arguments = stored_map(spec.map_digest, spec.cells, map_data), _arguments(spec, limits)
    check(map, arguments, limits)
    if cpu_seconds and arguments.get("algorithm", "auto") in ("auto", "exact") and kernels.is_loaded("exact"):
        try:
            return _try(map, arguments, cpu_seconds)
        except Exception:  # the job is valid, so it is stored. Its next attempt records what went wrong
            return None
    return None


def _arguments(spec: JobSpec, limits: Limits) -> dict[str, Any]:
    """The time limit is that of the server that accepted the job."""
    return solve_arguments(spec.request, limits) | {"time_limit": spec.time_limit}


def _load_kernels(spec: JobSpec, arguments: dict[str, Any]) -> None:
    if not kernels.is_loaded(algorithm := arguments.get("algorithm", "auto")):
        parent.allow(PREPARE_SECONDS)
        kernels.load([algorithm])
        parent.allow(hard_time_limit(spec))


def _try(map: AnyMap, arguments: dict[str, Any], cpu_seconds: float) -> EncodedResult | None:
    seen, kind = _kinds_seen.setdefault(map, set()), repr([arguments.get(name) for name in _TABLE_FIELDS])
    if kind not in seen:
        cpu_seconds += _TABLE_SECONDS_A_CELL * cells_of(map)
        if len(seen) >= 64:
            seen.clear()
        seen.add(kind)
    Budget.report_seconds = _TRIAL_CHECK_SECONDS
    began, end = time.perf_counter(), time.process_time() + cpu_seconds

    def stop_if_over(_: float) -> None:
        if time.process_time() > end:
            raise _TrialOverError

    with (
        parent.memory_capped(arguments["memory_limit"] + _GRACE_MEGABYTES),
        parent.cpu_capped(cpu_seconds + _TRIAL_GRACE_SECONDS + _TRIAL_GRACE_SECONDS_A_CELL * cells_of(map)),
    ):
        try:
            result = solve(map, **arguments, progress=stop_if_over, threads=1)
        except _TrialOverError:
            return None
        return _encoded(result, arguments, time.perf_counter() - began)


def _encoded(result: Result, arguments: dict[str, Any], seconds: float) -> EncodedResult:
    route_set, listing = result.to_bytes(), Listing(result, arguments)
    if len(route_set) > _MAX_STORED_BYTES:
        message = "the route set is too large to store. Ask for fewer objectives, set limits, or use a coarser map."
        raise InputError(message, "result_too_large")
    summary = {name: value for name, value in listing.without_routes.items() if name not in ("routes", "alternatives")}
    if isinstance(result.map, RoadMap):
        summary.pop("snapped", None)  # in a list of jobs, the client of version 1.0 would read its nodes as cells
    text, document = None, b""
    if listing.cells + 10 * len(summary["front"]) <= _INLINE_ITEMS and not result.alternatives:
        text = b"".join(listing.chunks())
        if len(compressed := zlib.compress(text, 1)) <= _KEPT_LISTING_BYTES:
            document = compressed
    summary["front"] = summary["front"][:_LISTED_POINTS]
    return EncodedResult(result.algorithm, seconds, _ascii_json(summary), document, route_set, text)


def _ascii_json(value: object) -> str:
    """A database of any encoding can hold ASCII. orjson is far quicker than json, but cannot escape other text."""
    text = orjson.dumps(value).decode()
    return text if text.isascii() else json.dumps(value, separators=(",", ":"))
