"""What the route handlers need of a request: its owner, its body, its links, and whether its caller is still there."""

import asyncio
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager, suppress
from typing import Any, TypeVar
from urllib.parse import quote, urlencode

from fastapi import Request, Response
from fastapi.routing import APIRoute
from starlette.requests import ClientDisconnect
from starlette.types import Message

from manyways.maps.errors import InputError, shown, suggest
from manyways.service.api.middleware import OWNER
from manyways.service.processes import spool
from manyways.service.runtime import Runtime

T = TypeVar("T")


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
    """The body, refused as soon as it is known to pass the limit, or when it stalls."""
    runtime = runtime_of(request)
    limit = runtime.settings.max_body_bytes

    def check(size: int) -> None:
        if size > limit:
            message = f"the body passes the limit of {limit:,} bytes. An image, a .npz or a zip holds a map in fewer."
            raise InputError(message, "body_too_large")

    async def chunks() -> AsyncIterator[bytes]:
        size, has_more = 0, True
        while has_more:
            message = await _next_part(request)
            chunk, has_more = message.get("body", b""), message.get("more_body", False)
            check(size := size + len(chunk))
            yield chunk

    declared = request.headers.get("content-length", "")
    check(size := int(declared) if declared.isdecimal() else 0)
    if 0 < size <= spool.REQUEST_IN_MEMORY and "transfer-encoding" not in request.headers:
        yield b"".join([chunk async for chunk in chunks()])
        return
    with runtime.children.scratch.file() as path:
        yield await spool.receive(chunks(), path)


async def _next_part(request: Request) -> Message:
    """Waits a second at a time, as a server that is stopping waits no longer than that."""
    runtime, waited = runtime_of(request), 0
    while not waited or (waited < runtime.settings.idle_seconds and not runtime.waiters.is_stopping):
        with suppress(TimeoutError):
            async with asyncio.timeout(1):
                message = await request.receive()
            if message["type"] == "http.disconnect":
                raise ClientDisconnect
            return message
        waited += 1
    raise InputError(f"no more of the body came for {waited} s. Send the request again.", "request_timeout")


async def while_connected(request: Request, work: Coroutine[Any, Any, T]) -> T:
    """Await `work`, but cancel it and raise ClientDisconnect if the caller leaves. The body must have been read."""

    async def disconnect() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    working, watching = asyncio.create_task(work), asyncio.create_task(disconnect())
    try:
        await asyncio.wait([working, watching], return_when=asyncio.FIRST_COMPLETED)
    finally:
        watching.cancel()
        if working.cancel():
            await asyncio.wait([working])
    if working.cancelled():
        raise ClientDisconnect
    return working.result()


def link(request: Request, path: str) -> str:
    """`path` as the caller must ask for it, under any prefix."""
    return quote(request.scope.get("root_path", "")) + path


def link_on(request: Request, parameter: str) -> str:
    """This request's address, ending in `parameter=`, to which the caller appends a value."""
    others = [(name, value) for name, value in request.query_params.items() if name != parameter]
    path = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
    return f"{link(request, quote(path))}?{urlencode([*others, (parameter, '')])}"
