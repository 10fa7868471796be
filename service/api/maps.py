"""Maps: upload, list, read, delete."""

import asyncio
import json
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request, Response

from manyways.maps import CATALOGUE, InputError
from manyways.service.answers import Source, UploadedMap
from manyways.service.api import openapi, schemas
from manyways.service.api.jobs import Cursor, ListLimit
from manyways.service.api.requests import (
    StrictRoute,
    body_of,
    link,
    link_on,
    owner_of,
    runtime_of,
    while_connected,
)
from manyways.service.api.responses import encoded, json_response, view_response
from manyways.service.limits import MAX_LIST, MAX_NAME
from manyways.service.store import maps
from manyways.service.store.tables import EVERYONE, AnyRow
from manyways.service.tasks.uploads import previewed_map, uploaded_map
from manyways.service.tasks.views import map_document

router = APIRouter(tags=["maps"], route_class=StrictRoute, generate_unique_id_function=openapi.operation_id)

MapId = Annotated[str, Path(examples=["roads-congestion-40"])]
_UNLOADED_ROADS = dict.fromkeys(("start_node", "goal_node", "crs", "credit"))


@router.post(
    "/v1/maps",
    status_code=201,
    responses=openapi.created(UploadedMap, {201: "The map is stored."}) | openapi.errors(408, 413),
    openapi_extra=openapi.MAP_BODY,
)
async def upload_map(request: Request, name: Annotated[str | None, Query(max_length=MAX_NAME)] = None) -> Response:
    """Store a map: its JSON form as the body, or files in a form. The same map always gets the same id."""
    runtime, owner, content_type = runtime_of(request), owner_of(request), request.headers.get("content-type", "")
    async with body_of(request) as body:
        reading = runtime.parsers.run(owner, uploaded_map, body, content_type, name, runtime.settings.limits)
        packed, name, remarks = await while_connected(request, reading)
    is_new = await runtime.database.read(maps.find, owner, packed.id) is None
    if is_new:
        await runtime.quota.check(owner, len(packed.data))
    row = await runtime.database.write(maps.add, owner, packed.id, packed, "upload", name)
    runtime.quota.count(owner, is_new * len(packed.data))
    response = await json_response(request, _described(row) | {"remarks": remarks}, 201)
    response.headers["Location"] = link(request, f"/v1/maps/{row.id}")
    return response


@router.post(
    "/v1/maps/preview",
    response_model=schemas.MapPreview,
    responses=openapi.errors(408, 413),
    openapi_extra=openapi.FORM_BODY,
)
async def preview_map(request: Request) -> Response:
    """How the files of an upload would be read, value by value. Nothing is stored."""
    runtime, owner, content_type = runtime_of(request), owner_of(request), request.headers.get("content-type", "")
    async with body_of(request) as body:
        reading = runtime.parsers.run(owner, previewed_map, body, content_type, runtime.settings.limits)
        return await json_response(request, await while_connected(request, reading))


@router.get("/v1/maps", response_model=schemas.MapList, responses=openapi.errors())
async def list_maps(
    request: Request, source: Source | None = None, limit: ListLimit = 100, cursor: Cursor = None
) -> Response:
    """Your maps, newest first. The first page has the catalogue before them, and `limit` does not count that."""
    database = runtime_of(request).database
    rows = await database.read(maps.page, owner_of(request), source, cursor, limit + 1)
    listed = [_described(row) for row in rows[:limit]]
    if cursor is None:
        stored = {row.id for row in await database.read(maps.page, EVERYONE, None, None, MAX_LIST)}
        listed[:0] = await asyncio.to_thread(_catalogue, source, stored)
    following = link_on(request, "cursor") + rows[limit - 1].serial if len(rows) > limit else None
    return await json_response(request, {"maps": listed, "next": following})


@router.get("/v1/maps/{map_id}", response_model=schemas.StoredMap, responses=openapi.errors(404, 424))
async def read_map(request: Request, map_id: MapId) -> Response:
    """The facts of a map, and the map itself in the JSON form."""
    row = await runtime_of(request).submitter.find_map(owner_of(request), map_id)
    if row is None:
        raise maps.unknown_map(map_id, "map_not_found")
    readers, facts = runtime_of(request).maps, encoded(_described(row))
    return await view_response(request, readers, map_document, row.digest, row.cells, facts, share=True)


@router.delete("/v1/maps/{map_id}", status_code=204, responses=openapi.errors(404, 409))
async def delete_map(request: Request, map_id: MapId) -> Response:
    """Remove one of your maps. Its jobs stay, and stay readable."""
    if map_id in CATALOGUE:
        raise InputError(f"{map_id} belongs to the catalogue, and cannot be deleted.", "catalogue_map")
    if not await runtime_of(request).database.write(maps.remove, owner_of(request), map_id):
        raise maps.unknown_map(map_id, "map_not_found")
    runtime_of(request).quota.forget(owner_of(request))
    return Response(status_code=204)


def _described(row: AnyRow) -> dict[str, Any]:
    created = row.created_at.isoformat() + "Z"
    about = {"id": row.id, "name": row.name, "source": row.source, "created_at": created, "available": True}
    return {**about, "kind": "grid", **json.loads(row.facts)}  # version 1.0 stored no kind


def _catalogue(source: str | None, stored: set[str]) -> list[dict[str, Any]]:
    """What is known without loading a map."""
    return [
        {"id": entry.id, "name": entry.summary, "source": entry.source, "created_at": None}
        | {"available": entry.id in stored or entry.is_available(), "kind": "grid" if entry.nodes is None else "roads"}
        | {"width": entry.width, "height": entry.height}
        | {"layers": None, "objectives": entry.objectives, "start": None, "goal": None}
        | {"waypoint_count": entry.waypoints, "cell_size": 1.0, "front_size": entry.front_size}
        | {"route_count": None if entry.route_count is None else str(entry.route_count)}
        | ({} if entry.nodes is None else {"nodes": entry.nodes, "edges": entry.edges} | _UNLOADED_ROADS)
        for entry in CATALOGUE.values()
        if source in (None, entry.source)
    ]
