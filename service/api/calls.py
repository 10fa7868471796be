"""What the route handlers share: reading a request, and building links and responses."""

from collections.abc import AsyncIterator, Callable, Coroutine, Iterable, Iterator
from contextlib import asynccontextmanager
from typing import Any, BinaryIO, TypeVarTuple
from urllib.parse import quote, urlencode

import orjson
from fastapi import Request, Response
from fastapi.responses import StreamingResponse
from fastapi.routing import APIRoute

from manyways.maps.errors import InputError, shown, suggest
from manyways.service.api.middleware import OWNER
from manyways.service.processes import spool
from manyways.service.runtime import Runtime
from manyways.service.tasks.views import spooled

Arguments = TypeVarTuple("Arguments")
JSON = "application/json"


def runtime_of(request: Request) -> Runtime:
    return request.app.state.runtime  # type: ignore[no-any-return]


def owner_of(request: Request) -> str:
    return request.scope[OWNER]  # type: ignore[no-any-return]


class StrictRoute(APIRoute):
    """Refuses unknown parameters: a misspelt filter or option would otherwise be dropped in silence."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle, known = super().get_route_handler(), [parameter.alias for parameter in self.dependant.query_params]

        async def checked(request: Request) -> Response:
            for name in request.query_params:
                if name not in known:
                    message = f"the parameter {shown(name)} is unknown here. {suggest(name, known)}"
                    raise InputError(message, "unknown_field", name[:60])
            return await handle(request)

        return checked


@asynccontextmanager
async def body_of(request: Request) -> AsyncIterator[spool.Body]:
    """The body, refused as soon as it is known to pass the limit."""
    runtime = runtime_of(request)
    limit = runtime.settings.max_body_bytes

    def check(size: int) -> None:
        if size > limit:
            message = f"the body passes the limit of {limit:,} bytes. An image, a .npz or a zip holds a map in fewer."
            raise InputError(message, "body_too_large")

    async def chunks() -> AsyncIterator[bytes]:
        size = 0
        async for chunk in request.stream():
            check(size := size + len(chunk))
            yield chunk

    declared = request.headers.get("content-length", "")
    check(int(declared) if declared.isdecimal() else 0)
    if declared.isdecimal() and int(declared) <= spool.IN_MEMORY and "transfer-encoding" not in request.headers:
        yield await request.body()
        return
    with runtime.readers.scratch() as path:
        yield await spool.receive(chunks(), path)


def link(request: Request, path: str) -> str:
    """`path` as the caller must ask for it, under any prefix."""
    return quote(request.scope.get("root_path", "")) + path


def link_on(request: Request, parameter: str) -> str:
    """This request's address, ending in `parameter=`, to which the caller appends a value."""
    others = [(name, value) for name, value in request.query_params.items() if name != parameter]
    path = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
    return f"{link(request, quote(path))}?{urlencode([*others, (parameter, '')])}"


def json_response(document: Any, status: int = 200, location: str | None = None) -> Response:
    body = orjson.dumps(document, option=orjson.OPT_NAIVE_UTC | orjson.OPT_UTC_Z)
    return Response(body, status, {"Location": location} if location else None, JSON)


async def view_response(
    request: Request, media_type: str, view: Callable[[*Arguments], Iterable[bytes]], *arguments: *Arguments
) -> Response:
    """Render `view` in a reader. A large body is streamed from a file, so that a slow caller holds no reader."""
    readers = runtime_of(request).readers
    with readers.scratch() as path:
        body = await readers.run(spooled, path, view, *arguments)
        if isinstance(body, bytes):
            return Response(body, media_type=media_type)
        headers = {"Content-Length": str(body.stat().st_size)}
        return StreamingResponse(_chunks(body.open("rb")), headers=headers, media_type=media_type)


def _chunks(file: BinaryIO) -> Iterator[bytes]:
    with file:
        while chunk := file.read(2**18):
            yield chunk
