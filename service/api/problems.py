"""Errors as RFC 9457 problem documents: the one table from a code to its status."""

import json
import re
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.routing import Match

from manyways.maps.errors import InputError, shown
from manyways.service.errors import UnavailableError
from manyways.service.monitoring.logs import request_id

MEDIA_TYPE = "application/problem+json"

# Any other InputError is a 422, and any other UnavailableError a 503.
STATUS = {
    "invalid_json": 400,
    "invalid_form": 400,
    "host_not_allowed": 400,
    "key_required": 401,
    "invalid_key": 401,
    "origin_not_allowed": 403,
    "quota_exceeded": 403,
    "not_found": 404,
    "job_not_found": 404,
    "map_not_found": 404,
    "method_not_allowed": 405,
    "request_timeout": 408,
    "no_result": 409,
    "catalogue_map": 409,
    "body_too_large": 413,
    "map_too_large": 413,
    "map_unavailable": 424,
    "queue_full": 429,
    "rate_limited": 429,
}
_METHODS = ("GET", "HEAD", "POST", "DELETE")


def attach(app: FastAPI) -> None:
    """Answer FastAPI's own errors as problem documents. The middleware does so for all other errors."""
    app.add_exception_handler(RequestValidationError, _invalid_parameter)
    app.add_exception_handler(HTTPException, _no_such_route)


def of(error: InputError | UnavailableError) -> Response:
    if isinstance(error, UnavailableError):
        response = problem(STATUS.get(error.code, 503), error.code, str(error))
        response.headers["Retry-After"] = str(error.retry_after)
        return response
    cell = error.cell and [int(value) for value in error.cell]
    response = problem(STATUS.get(error.code, 422), error.code, str(error), field=error.field, cell=cell)
    if response.status_code == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    elif response.status_code == 408:
        response.headers["Connection"] = "close"
    return response


def problem(status: int, code: str, detail: str, **place: Any) -> Response:
    title = HTTPStatus(status).phrase
    known = {name: value for name, value in (place | {"request_id": request_id.get()}).items() if value is not None}
    document = {"type": "about:blank", "title": title, "status": status, "code": code, "detail": detail, **known}
    return Response(json.dumps(document), status, media_type=MEDIA_TYPE)


async def _invalid_parameter(_: Request, error: Any) -> Response:
    fault = error.errors()[0]
    name = str(fault["loc"][1])
    if fault["type"] == "missing":
        return of(InputError(f"the parameter {name} is required.", field=name))
    advice = re.sub("^(Input|String) should", "it must", fault["msg"]).removeprefix("Value error, ")
    return of(InputError(f"{name} cannot be {shown(fault['input'])}: {advice}.", field=name))


async def _no_such_route(request: Request, error: Any) -> Response:
    if error.status_code != 405:
        advice = "Leave out the last slash." if request.scope["path"].endswith("/") else "/docs lists the routes."
        return problem(error.status_code, "not_found", f"there is nothing at this path. {advice}")
    # Starlette names the methods of the first route with this path, not of all.
    allowed = ", ".join(
        method
        for method in _METHODS
        if any(route.matches({**request.scope, "method": method})[0] == Match.FULL for route in request.app.routes)
    )
    response = of(InputError(f"this path takes {allowed}.", "method_not_allowed"))
    response.headers["Allow"] = allowed
    return response
