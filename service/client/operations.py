"""What a client can do, each as a plan (see `calls`). The first argument is how often a call is repeated."""

import math
import os
import uuid
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from time import monotonic
from typing import IO, Any, Literal, Unpack
from urllib.parse import quote

from manyways.maps import InputError
from manyways.maps.formats.options import Profile, ReadAs
from manyways.maps.kinds import AnyMap, map_from_dict
from manyways.maps.loading import load_legend_as_json
from manyways.maps.reading.arguments import LegendSource
from manyways.service.answers import (
    Job,
    MapFacts,
    Point,
    Route,
    ShortlistedPoint,
    SolvedJob,
    Status,
    UploadedMap,
    Usage,
    digits,
)
from manyways.service.client.calls import PagedPlan, Plan, Send, as_json, call, pages, read
from manyways.service.client.errors import JobError, JobTimeoutError
from manyways.solver.query.fields import RequestFields
from manyways.solver.search.share import Share

MapSource = str | AnyMap | Mapping[str, Any]
Content = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]  # text is a path
File = Content | tuple[str, Content]  # with a name
Pick = Literal["diverse", "random", "spread"]

LONG_POLL = 20.0  # seconds that the server holds a call: less than proxies allow
SHORT_POLL = 0.5  # when the caller follows the progress
PAGE = 500


def solve(
    retries: int,
    map: MapSource | None = None,
    *,
    map_id: str | None = None,
    timeout: float | None = None,
    progress: Callable[[float], object] | None = None,
    idempotency_key: str | None = None,
    **request: Unpack[RequestFields],
) -> Plan[SolvedJob]:
    """Submit a job and wait for its result. `map` is an id, a Map, a RoadMap, or the JSON form of either.

    `map_id` may stand in for `map`, so that `solve(**job.request)` repeats a job.
    Raises JobError when the job fails or is cancelled, and JobTimeoutError as `wait` does.
    """
    deadline = _deadline(timeout)
    ended = yield from _follow(retries, _new_job(map, map_id, request, idempotency_key), deadline, progress)
    if ended.status != "succeeded":
        raise JobError(ended)
    return SolvedJob.model_construct(ended.model_fields_set, **dict(ended))


def submit(
    retries: int,
    map: MapSource | None = None,
    *,
    map_id: str | None = None,
    idempotency_key: str | None = None,
    **request: Unpack[RequestFields],
) -> Plan[Job]:
    """Store a job without waiting for it. The same `idempotency_key` gives the same job, also from another process."""
    return read(retries, _new_job(map, map_id, request, idempotency_key), Job.model_validate)


def wait(
    retries: int, job_id: str, *, timeout: float | None = None, progress: Callable[[float], object] | None = None
) -> Plan[Job]:
    """The job once it has ended, in whatever way. Raises JobTimeoutError after `timeout` seconds; it runs on."""
    return _follow(retries, Send("GET", _path("jobs", job_id)), _deadline(timeout), progress)


def job(retries: int, job_id: str) -> Plan[Job]:
    """The job as it is now."""
    return read(retries, Send("GET", _path("jobs", job_id)), Job.model_validate)


def jobs(
    retries: int,
    *,
    status: Status | None = None,
    map_id: str | None = None,
    label: str | None = None,
    since: datetime | None = None,
    until: datetime | None = None,
    limit: int | None = None,
) -> PagedPlan[Job]:
    """Jobs without their routes, newest first. A time without a zone is local."""
    times = {name: time.astimezone().isoformat() for name, time in (("since", since), ("until", until)) if time}
    params = {"status": status, "map_id": map_id, "label": label, "limit": min(limit or 100, 100), **times}
    return pages(retries, Send("GET", "v1/jobs", params), "jobs", Job.model_validate, limit)


def cancel(retries: int, job_id: str) -> Plan[Job]:
    """Stop a job. One that has ended stays as it is."""
    return read(retries, Send("POST", _path("jobs", job_id, "cancel")), Job.model_validate)


def delete(retries: int, job_id: str) -> Plan[None]:
    """Remove a job and its result."""
    yield from call(retries, Send("DELETE", _path("jobs", job_id)))


def front(
    retries: int, job_id: str, *, pick: Literal["spread"] | None = None, limit: int | None = None
) -> PagedPlan[Point]:
    """The points of the front, sorted by costs; or with `pick`, a shortlist of `limit`, each with its `point`."""
    model = ShortlistedPoint if pick else Point
    params = {"pick": pick, "limit": limit if pick else min(limit or PAGE, PAGE)}
    return pages(retries, Send("GET", _path("jobs", job_id, "front"), params), "front", model.model_validate, limit)


def routes(
    retries: int,
    job_id: str,
    *,
    point: int | None = None,
    offset: int = 0,
    limit: int | None = None,
    pick: Pick | None = None,
    seed: int | None = None,
) -> PagedPlan[Route]:
    """The routes, fetched page by page as they are read; or a `pick` of `limit` routes."""
    page = limit if pick else min(limit or PAGE, PAGE)
    params = {"point": point, "offset": digits(offset) if offset else None, "limit": page, "pick": pick, "seed": seed}
    return pages(retries, Send("GET", _path("jobs", job_id, "routes"), params), "routes", Route.model_validate, limit)


def usage(retries: int, job_id: str, *, point: int | None = None) -> Plan[Usage]:
    """Each cell's or edge's share of the routes, and those that all routes take."""
    return read(retries, Send("GET", _path("jobs", job_id, "usage"), {"point": point}), Usage.model_validate)


def export(
    retries: int,
    job_id: str,
    format: str,
    *,
    point: int | None = None,
    offset: int = 0,
    limit: int | None = None,
    pick: Pick | None = None,
    seed: int | None = None,
) -> Plan[bytes]:
    """The result as `geojson`, `csv`, `cec`, `png`, `svg` or `geotiff`."""
    params = {
        "format": format,
        "point": point,
        "offset": digits(offset) if offset else None,
        "limit": limit,
        "pick": pick,
        "seed": seed,
    }
    response = yield from call(retries, Send("GET", _path("jobs", job_id, "export"), params))
    return response.content


def add_map(retries: int, map: AnyMap | Mapping[str, Any], *, name: str | None = None) -> Plan[MapFacts]:
    """Store a Map, a RoadMap, or the JSON form of either, so that jobs can name it by its id."""
    return read(retries, Send("POST", "v1/maps", {"name": name}, as_json(_document(map))), MapFacts.model_validate)


def upload_map(
    retries: int,
    *files: File,
    name: str | None = None,
    invert: bool = False,
    unknown: Literal["blocked", "open"] | None = None,
    labels: str | None = None,
    legend: LegendSource | None = None,
    read_as: ReadAs | None = None,
    layers: Mapping[str, File] | None = None,
    layer_legends: Mapping[str, LegendSource] | None = None,
    elevation: File | None = None,
    profile: Profile | None = None,
) -> Plan[UploadedMap]:
    """Store a map from a file of any format, or from its several files. The options are those of `load_map`.

    The answer's `remarks` name each guess in reading it that could be wrong.
    """
    parts = [("file", file) for file in files] + [(f"layer.{layer}", file) for layer, file in (layers or {}).items()]
    parts += [] if elevation is None else [("elevation", elevation)]
    legends = {"legend": legend} | {f"legend.{layer}": source for layer, source in (layer_legends or {}).items()}
    form = {"name": name, "invert": invert, "unknown": unknown, "labels": labels, "read_as": read_as}
    form |= {"profile": profile}
    form |= {field: load_legend_as_json(source) for field, source in legends.items() if source}
    body = {
        "files": [(field, _named(file, f"map-{i + 1}" if i else "map")) for i, (field, file) in enumerate(parts)],
        "data": {field: value for field, value in form.items() if value},
    }
    return read(retries, Send("POST", "v1/maps", body=body), UploadedMap.model_validate)


def maps(retries: int) -> PagedPlan[MapFacts]:
    """The catalogue, then the stored maps, newest first."""
    return pages(retries, Send("GET", "v1/maps"), "maps", MapFacts.model_validate)


def get_map(retries: int, map_id: str) -> Plan[AnyMap]:
    """A map of the catalogue, or a stored one."""
    return read(retries, Send("GET", _path("maps", map_id)), lambda answer: map_from_dict(answer["map"]))


def delete_map(retries: int, map_id: str) -> Plan[None]:
    """Remove a stored map."""
    yield from call(retries, Send("DELETE", _path("maps", map_id)))


def _new_job(map: MapSource | None, map_id: str | None, request: RequestFields, key: str | None) -> Send:
    if (map is None) == (map_id is None):
        raise InputError("Give one of map and map_id.", "map_required", "map")
    source = {"map_id": map_id or map} if map is None or isinstance(map, str) else {"map": _document(map)}
    fields = {name: value for name, value in request.items() if value is not None}
    return Send(
        "POST", "v1/jobs", {"wait": 0}, as_json(source | fields, **{"Idempotency-Key": key or str(uuid.uuid4())})
    )


def _follow(retries: int, send: Send, deadline: float, progress: Callable[[float], object] | None) -> Plan[Job]:
    """Send a request that answers with a job, then poll that until it has ended."""
    job = None
    while True:
        timed = replace(send, params={"wait": _poll_seconds(deadline, progress)}, deadline=deadline)
        try:
            job = yield from read(retries, timed, Job.model_validate)
        except TimeoutError as error:
            raise JobTimeoutError(f"The timeout leaves no time for another attempt. {error}", job) from error.__cause__
        if job.ended:
            return job
        if progress:
            share = Share(job.progress)
            share.gap = job.gap
            progress(share)
        if monotonic() >= deadline:
            raise JobTimeoutError(f"Job {job.id} is still {job.status}: wait for it again, or cancel it.", job)
        send = Send("GET", _path("jobs", job.id))


def _named(file: File, default: str) -> tuple[str, bytes]:
    """A file's name and content. An open file is read from where it stands, and left open."""
    if isinstance(file, tuple):
        return file[0], _named(file[1], default)[1]
    if isinstance(file, bytes | bytearray | memoryview):
        return default, bytes(file)
    if isinstance(file, str | os.PathLike):
        return Path(file).name, Path(file).read_bytes()
    name, content = getattr(file, "name", None), file.read()
    data = content.encode() if isinstance(content, str) else content
    return Path(name).name if isinstance(name, str) else default, data


def _deadline(timeout: float | None) -> float:
    return math.inf if timeout is None else monotonic() + timeout


def _poll_seconds(deadline: float, progress: object) -> float:
    return round(max(0.0, min(SHORT_POLL if progress else LONG_POLL, deadline - monotonic())), 3)


def _document(map: AnyMap | Mapping[str, Any]) -> Mapping[str, Any]:
    return map.to_dict() if isinstance(map, AnyMap) else map


def _path(collection: str, id: str, *rest: str) -> str:
    """An id stays one segment of the path, whatever it holds."""
    return "/".join(("v1", collection, quote(id, safe="").replace(".", "%2E") or "%20", *rest))
