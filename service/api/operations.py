"""What the service offers, and how it is doing."""

import math
from dataclasses import asdict

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST

from manyways.service import limits
from manyways.service.api import openapi, schemas
from manyways.service.api.requests import runtime_of
from manyways.service.api.responses import json_response
from manyways.service.errors import UnavailableError
from manyways.service.store import jobs
from manyways.solver.registry import ALGORITHMS

router = APIRouter(tags=["operations"], generate_unique_id_function=openapi.operation_id)


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz", response_model=schemas.Health, responses=openapi.OPEN_ERRORS)
async def health(request: Request) -> Response:
    """The process answers. This does not touch the database."""
    compiling = runtime_of(request).children.compiling
    return await json_response(request, {"status": "ok", "compiling": compiling} if compiling else {"status": "ok"})


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz", response_model=schemas.Health, responses=openapi.OPEN_ERRORS)
async def readiness(request: Request) -> Response:
    """The kernels of the exact search are loaded, and the database answers."""
    children = runtime_of(request).children
    if not children.can_solve.is_set():
        message = f"the kernels of {children.compiling} are being compiled, which happens once. Jobs wait for that."
        raise UnavailableError(message, "compiling", 5)
    await runtime_of(request).database.read(jobs.locate, "", "")
    return await json_response(request, {"status": "ok"})


@router.get("/metrics", response_class=PlainTextResponse, responses=openapi.OPEN_ERRORS)
async def metrics(request: Request) -> Response:
    """Prometheus metrics: queue depth, latency, and solve time by algorithm."""
    runtime = runtime_of(request)
    try:
        text = runtime.metrics.render(*await runtime.database.read(jobs.count_unfinished))
    except UnavailableError:  # this is when the other metrics are wanted most
        text = runtime.metrics.render(math.nan, math.nan)
    return Response(text, media_type=CONTENT_TYPE_LATEST)


@router.get("/v1/algorithms", response_model=schemas.Offer, responses=openapi.errors())
async def list_algorithms(request: Request) -> Response:
    """The algorithms with their options, and this server's limits."""
    algorithms = [
        {"name": each.name, "summary": each.summary, "options": [asdict(option) for option in each.options]}
        for each in ALGORITHMS.values()
    ]
    fixed = {"max_wait": limits.MAX_WAIT, "max_routes": limits.MAX_ROUTES, "max_page": limits.MAX_PAGE}
    fixed |= {"max_pick": limits.MAX_PICK, "max_node_link": limits.MAX_NODE_LINK}
    settings = runtime_of(request).settings
    of_keys = settings.model_dump(include={"max_requests_per_minute", "max_stored_bytes"}, exclude_none=True)
    allowed = settings.limits._asdict() | fixed | of_keys
    return await json_response(request, {"algorithms": algorithms, "limits": allowed})
