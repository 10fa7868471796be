"""Views of a job's result. None of them lists more routes than it shows."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from manyways.maps.errors import InputError
from manyways.service.api import openapi, schemas
from manyways.service.api.jobs import JobId, job_not_found
from manyways.service.api.requests import StrictRoute, link_on, owner_of, runtime_of
from manyways.service.api.responses import view_response
from manyways.service.limits import MAX_PAGE
from manyways.service.store import jobs
from manyways.service.store.tables import AnyRow
from manyways.service.tasks import views
from manyways.solver.exports import FORMATS
from manyways.solver.front.shortlist import DEFAULT_SHORTLIST

router = APIRouter(tags=["results"], route_class=StrictRoute, generate_unique_id_function=openapi.operation_id)

Point = Annotated[int | None, Query(ge=0, description="An index into the front, from 0. Default: all points.")]
Offset = Annotated[str, Query(pattern="^[0-9]+$", description="The number of the first route, from 0, in digits.")]
Pick = Annotated[
    Literal["diverse", "random", "spread"] | None,
    Query(description="The most different routes, a uniform sample, or a route for each point of the shortlist."),
]
Seed = Annotated[int | None, Query(ge=0, description="Makes `pick=random` repeatable.")]
_PAGE_LIMIT = Query(ge=1, le=MAX_PAGE, description="Default: 100, or 10 with `pick`.")
_FORMAT = Query(json_schema_extra={"enum": list(FORMATS)})
_FILES = {format.media_type.partition(";")[0]: {} for format in FORMATS.values()}  # type: ignore[var-annotated]


@router.get("/v1/jobs/{job_id}/front", response_model=schemas.FrontPage, responses=openapi.errors(404, 409))
async def read_front(
    request: Request,
    job_id: JobId,
    offset: Annotated[int, Query(ge=0)] = 0,
    limit: Annotated[int, Query(ge=1, le=MAX_PAGE, description=f"With `pick`, {DEFAULT_SHORTLIST} by default.")] = 1000,
    pick: Annotated[
        Literal["spread"] | None, Query(description="The shortlist: the points that stand for the front best.")
    ] = None,
) -> Response:
    """The points of the front, sorted by costs; or a shortlist of them, the most needed first."""
    job = await _solved(request, job_id)
    if pick:
        k = limit if "limit" in request.query_params else DEFAULT_SHORTLIST
        return await view_response(request, runtime_of(request).views, views.shortlist, job, offset, k)
    return await view_response(
        request, runtime_of(request).views, views.front_page, job, offset, limit, link_on(request, "offset")
    )


@router.get("/v1/jobs/{job_id}/routes", response_model=schemas.RoutePage, responses=openapi.errors(404, 409))
async def read_routes(
    request: Request,
    job_id: JobId,
    point: Point = None,
    offset: Offset = "0",
    limit: Annotated[int | None, _PAGE_LIMIT] = None,
    pick: Pick = None,
    seed: Seed = None,
) -> Response:
    """Routes in a stable order, at any offset. A page of long routes may be shorter than `limit`: follow `next`."""
    job, wanted = await _solved(request, job_id), views.Selection(point, offset, limit, pick, seed)
    return await view_response(
        request, runtime_of(request).views, views.route_page, job, wanted, link_on(request, "offset")
    )


@router.get("/v1/jobs/{job_id}/usage", response_model=schemas.Usage, responses=openapi.errors(404, 409))
async def read_usage(request: Request, job_id: JobId, point: Point = None) -> Response:
    """Each cell's or edge's share of the routes, and those that all routes take."""
    return await view_response(request, runtime_of(request).views, views.usage, await _solved(request, job_id), point)


@router.get(
    "/v1/jobs/{job_id}/export",
    response_class=Response,
    responses={200: {"description": "The file.", "content": _FILES}} | openapi.errors(404, 409),
)
async def export_routes(
    request: Request,
    job_id: JobId,
    format: Annotated[str, _FORMAT],
    point: Point = None,
    offset: Offset = "0",
    limit: Annotated[int | None, Query(ge=1, description="Default: all routes.")] = None,
    pick: Pick = None,
    seed: Seed = None,
) -> Response:
    """The routes as a file. One that would be too large is refused, with the ways to narrow it."""
    job, wanted = await _solved(request, job_id), views.Selection(point, offset, limit, pick, seed)
    readers, compress = runtime_of(request).views, format != "png"
    response = await view_response(request, readers, views.exported, job, format, wanted, compress=compress)
    response.headers["Content-Type"] = FORMATS[format].media_type
    response.headers["Content-Disposition"] = f'attachment; filename="routes-{job_id}{FORMATS[format].suffix}"'
    response.headers["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
    return response


@router.get("/v1/jobs/{job_id}/map", response_model=schemas.AnyMapDocument, responses=openapi.errors(404))
async def read_job_map(request: Request, job_id: JobId) -> Response:
    """The job's map in the JSON form. A job keeps its map, even one that was deleted."""
    job = await _located(request, job_id)
    return await view_response(
        request, runtime_of(request).maps, views.map_document, job.map_digest, job.cells, None, share=True
    )


async def _located(request: Request, id: str) -> AnyRow:
    job = await runtime_of(request).database.read(jobs.locate, owner_of(request), id)
    if job is None:
        raise job_not_found(id)
    return job


async def _solved(request: Request, id: str) -> views.Solved:
    job = await _located(request, id)
    if job.status != "succeeded":
        advice = f"GET /v1/jobs/{id}?wait=60 waits for it." if job.status in jobs.UNFINISHED else "Post it again."
        raise InputError(f"the job has no result, as its status is {job.status}. {advice}", "no_result")
    return views.Solved(id, job.map_digest, job.cells)
