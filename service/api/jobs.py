"""Jobs: create, read, wait, list, cancel, delete."""

import re
import time
from datetime import datetime
from pathlib import Path as FilePath
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request, Response
from orjson import Fragment
from pydantic import BeforeValidator
from sqlalchemy import Connection

from manyways.maps.errors import InputError, shown
from manyways.service.answers import Status
from manyways.service.api import openapi, schemas
from manyways.service.api.middleware import JOB
from manyways.service.api.requests import StrictRoute, body_of, link, link_on, owner_of, runtime_of, while_connected
from manyways.service.api.responses import JSON, encoded, json_response, view_response, written_response
from manyways.service.errors import UnavailableError
from manyways.service.jobs.submitting import SMALL_BYTES
from manyways.service.limits import MAX_LIST, MAX_WAIT
from manyways.service.processes import spool
from manyways.service.records import Job, with_gap
from manyways.service.store import jobs
from manyways.service.tasks.intake import check_name
from manyways.service.tasks.views import job_document

router = APIRouter(tags=["jobs"], route_class=StrictRoute, generate_unique_id_function=openapi.operation_id)

JobId = Annotated[str, Path(description="The `id` that creating the job gave.")]
Wait = Annotated[float, Query(ge=0, le=MAX_WAIT, description="Seconds to wait for the job to end.")]
Cursor = Annotated[str | None, Query(pattern="^[0-9a-f]{32}$", description="Where a page starts: follow `next`.")]
ListLimit = Annotated[int, Query(ge=1, le=MAX_LIST)]


def _iso(text: str) -> str:
    """pydantic would read the year 2026 as so many seconds after 1970. An unescaped + arrives as a space."""
    if not re.match(r"\d{4}-", text):
        raise ValueError("it must be like 2026-05-04 or 2026-05-04T09:30:00Z")
    return re.sub(r"(:[\d.]+) (\d\d:?\d\d)$", r"\1+\2", text)


@router.post(
    "/v1/jobs",
    status_code=201,
    responses=openapi.created(schemas.Job, {201: "The job has ended.", 202: "The job is stored, and has not ended."})
    | openapi.errors(404, 408, 413, 424),
    openapi_extra=openapi.JOB_BODY,
)
async def create_job(request: Request, wait: Wait = 10) -> Response:
    """Solve a query on a map. Either answer means that the job is on disk."""
    runtime, owner = runtime_of(request), owner_of(request)
    key = check_name(request.headers.get("idempotency-key", ""), "Idempotency-Key")
    async with body_of(request) as body:
        parsing = runtime.submitter.parse(owner, body)
        is_small = isinstance(body, bytes) and len(body) <= SMALL_BYTES
        submission = await (parsing if is_small else while_connected(request, parsing))
    deadline = time.monotonic() + wait
    job = await runtime.submitter.submit(owner, submission, key or None, wait)
    request.scope[JOB] = job.id
    try:
        response = await _created(request, job, deadline)
    except (UnavailableError, InputError) as error:
        if error.code in ("job_not_found", "not_found"):
            raise
        # The job is accepted, and an error would have the caller send it again. So it is shown as it was at first.
        first = Job(job.id, "queued", job.map_id, job.label, job.algorithm, job.created_at, request=submission.request)
        response = Response(encoded(_described(first)), 202, media_type=JSON)
    response.headers["Location"] = link(request, f"/v1/jobs/{job.id}")
    return response


@router.get("/v1/jobs", response_model=schemas.JobList, responses=openapi.errors())
async def list_jobs(
    request: Request,
    status: Status | None = None,
    map_id: str | None = None,
    label: Annotated[str | None, Query(description="The whole label.")] = None,
    since: Annotated[
        datetime | None, BeforeValidator(_iso), Query(description="Created at or after this time.")
    ] = None,
    until: Annotated[datetime | None, BeforeValidator(_iso), Query(description="Created before this time.")] = None,
    limit: ListLimit = 50,
    cursor: Cursor = None,
) -> Response:
    """Your jobs, newest first: without their requests and routes, and with at most 100 points of each front."""
    filters = jobs.Filters(status, map_id, label, since, until)

    def write(connection: Connection, path: FilePath, compress: bool) -> spool.Body:
        """A page may take megabytes. In the database's threads, only a few are in memory at once."""
        rows = jobs.page(connection, owner_of(request), filters, cursor, limit + 1)
        following = link_on(request, "cursor") + rows[limit - 1].id if len(rows) > limit else None
        page = {"jobs": [_described(row) for row in rows[:limit]], "next": following}
        return spool.collect([encoded(page)], path, compress)

    database = runtime_of(request).database
    return await written_response(request, lambda path, compress: database.read(write, path, compress))


@router.get("/v1/jobs/{job_id}", response_model=schemas.Job, responses=openapi.errors(404))
async def read_job(request: Request, job_id: JobId, wait: Wait = 0) -> Response:
    """The job, with its result once it has succeeded."""
    return await _job_response(request, await _job(request, job_id, wait))


@router.post("/v1/jobs/{job_id}/cancel", response_model=schemas.Job, responses=openapi.errors(404))
async def cancel_job(request: Request, job_id: JobId) -> Response:
    """Stop the job. One that has ended stays as it is."""
    await runtime_of(request).database.write(jobs.cancel, owner_of(request), job_id)
    return await _job_response(request, await _job(request, job_id, 0))


@router.delete("/v1/jobs/{job_id}", status_code=204, responses=openapi.errors(404))
async def delete_job(request: Request, job_id: JobId) -> Response:
    """Remove the job and its result, stopping it if it runs."""
    if not await runtime_of(request).database.write(jobs.remove, owner_of(request), job_id):
        raise job_not_found(job_id)
    runtime_of(request).quota.forget(owner_of(request))
    return Response(status_code=204)


def job_not_found(id: str) -> InputError:
    return InputError(f"no job has the id {shown(id)}. GET /v1/jobs lists yours.", "job_not_found")


async def _job(request: Request, id: str, wait: float) -> Job:
    runtime, deadline = runtime_of(request), time.monotonic() + wait
    while True:
        job = await runtime.database.read(jobs.read, owner_of(request), id)
        if job is None:
            raise job_not_found(id)
        left = deadline - time.monotonic()
        if (
            job.status not in jobs.UNFINISHED
            or left <= 0
            or runtime.waiters.is_stopping
            or await request.is_disconnected()
        ):
            return job
        await runtime.waiters.for_end(id, left)


async def _created(request: Request, job: Job, deadline: float) -> Response:
    if job.status in jobs.UNFINISHED and (left := deadline - time.monotonic()) > 0:
        ended = await runtime_of(request).waiters.for_end(job.id, left)
        job = ended or await _job(request, job.id, deadline - time.monotonic())
    return await _job_response(request, job, 202 if job.status in jobs.UNFINISHED else 201)


async def _job_response(request: Request, job: Job, status: int = 200) -> Response:
    """A job whose request or result is large is written by a reader."""
    has_result = job.status == "succeeded"
    if job.request is not None and (job.result is not None or not has_result):
        return await json_response(request, _described(job), status)
    state = encoded({name: value for name, value in _described(job).items() if name not in ("request", "result")})
    readers = runtime_of(request).documents
    return await view_response(request, readers, job_document, job.id, state, has_result, status=status, share=True)


def _described(job: Job) -> dict[str, Any]:
    """The job's document. Fields that are stored as JSON are inserted without parsing."""
    document = job._asdict()
    document["gap"] = job.gap if job.status == "running" else None
    document["result"] = job.result and with_gap(job.result)
    for name in ("error", "request", "result"):
        document[name] = document[name] and Fragment(document[name])
    if job.request is None:
        del document["request"]
    return document
