"""The parts of the OpenAPI document that FastAPI cannot see: bodies that we read ourselves, errors, and keys."""

from http import HTTPStatus
from typing import Any

from fastapi import FastAPI
from fastapi.routing import APIRoute
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from manyways.service.api import examples, problems, schemas
from manyways.service.limits import MAX_NAME

Responses = dict[int | str, dict[str, Any]]

DESCRIPTION = (
    "Give it a map, get every optimal route: each trade-off between the objectives, and every route that ties. "
    "A cell is `[x, y]`: column first, from 0, with the origin at the top left. "
    "On a road map, a place is the id of a node, or a position."
)

# For each status: what it means, then the code and the detail of an example.
_ERRORS = {
    400: ("The request cannot be read.", "invalid_json", "the body must be a JSON object, not [1]."),
    401: ("An API key is needed.", "invalid_key", "this API key is unknown or revoked."),
    403: (
        "A foreign page sent this, or the quota is used.",
        "origin_not_allowed",
        "pages of 'null' may not use this server.",
    ),
    404: ("You have nothing of this id.", "job_not_found", "no job has the id 'x'. GET /v1/jobs lists yours."),
    408: ("The body stalled.", "request_timeout", "no more of the body came for 30 s. Send the request again."),
    409: ("It cannot be done to this job or map.", "no_result", "the job has no result, as its status is cancelled."),
    413: ("The body or the map is too large.", "body_too_large", "the body passes the limit of 268,435,456 bytes."),
    422: ("A value is wrong; `field` names it.", "invalid_value", "moves must be 4 or 8, not 6."),
    424: ("A catalogue map could not be downloaded.", "map_unavailable", "cec2021-1 is not on this machine."),
    429: ("Too many jobs or requests.", "queue_full", "the queue is full: 1000 of your jobs are waiting."),
    503: (
        "Try again later. Codes: `busy`, `database_unavailable`, `disk_full`, `not_started`, `compiling`.",
        "database_unavailable",
        "the database cannot be reached. No accepted job is lost: try again shortly.",
    ),
}


def _reference(model: type[BaseModel]) -> dict[str, str]:
    return {"$ref": f"#/components/schemas/{model.__name__}"}


def _error(status: int) -> dict[str, Any]:
    meaning, code, detail = _ERRORS[status]
    if codes := [f"`{name}`" for name, its_status in problems.STATUS.items() if its_status == status]:
        meaning += f" Codes: {', '.join(codes)}."
    example = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "code": code}
    content = {"schema": _reference(schemas.Problem), "example": example | {"detail": detail}}
    response: dict[str, Any] = {"description": meaning, "content": {problems.MEDIA_TYPE: content}}
    if status in (429, 503):
        response["headers"] = {"Retry-After": {"description": "Seconds.", "schema": {"type": "integer"}}}
    return response


def operation_id(route: APIRoute) -> str:
    return route.name


def errors(*statuses: int) -> Responses:
    """These, and those that any route under /v1 can give."""
    return {status: _error(status) for status in sorted({400, 401, 403, 422, 429, 503, *statuses})}


def created(model: type[BaseModel], meanings: dict[int, str]) -> Responses:
    location = {"Location": {"description": "Its path.", "required": True, "schema": {"type": "string"}}}
    return {status: {"model": model, "description": text, "headers": location} for status, text in meanings.items()}


OPEN_ERRORS: Responses = {status: _error(status) for status in (400, 403, 422, 503)}
_JOB = {"schema": _reference(schemas.JobRequest), "examples": examples.REQUESTS}
_KEY = {"name": "Idempotency-Key", "in": "header", "description": "A repeat with this key gives the first job."}
JOB_BODY = {
    "requestBody": {"required": True, "content": {"application/json": _JOB}},
    "parameters": [_KEY | {"schema": {"type": "string", "maxLength": MAX_NAME}}],
}
_MAPS = {
    "application/json": {
        "schema": {"anyOf": [_reference(schemas.MapDocument), _reference(schemas.RoadMapDocument)]},
        "example": examples.MAP,
    },
    "multipart/form-data": {"schema": _reference(schemas.MapForm)},
}
MAP_BODY = {"requestBody": {"required": True, "content": _MAPS}}
FORM_BODY = {"requestBody": {"required": True, "content": {"multipart/form-data": _MAPS["multipart/form-data"]}}}


def attach(app: FastAPI) -> None:
    generate = app.openapi

    def completed() -> dict[str, Any]:
        document = generate()
        unseen = [(schemas.MapForm, "validation"), (schemas.Problem, "validation")]
        _, extra = models_json_schema(unseen, ref_template="#/components/schemas/{model}")  # type: ignore[arg-type]
        document["components"]["schemas"] |= extra["$defs"]
        document["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
        for path, operations in document["paths"].items():
            for operation in operations.values() if path.startswith("/v1/") else ():
                operation["security"] = [{"key": []}, {}]  # whether one is needed depends on the server
        return document

    app.openapi = completed  # type: ignore[method-assign]
