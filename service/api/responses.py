"""Responses. They are compressed for callers who accept that, and a large one is streamed from a file.

So a caller who reads slowly, or not at all, holds no reader and little memory.
"""

import asyncio
import os
import re
from collections.abc import AsyncIterator, Awaitable, Callable, Hashable, Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO, TypeVarTuple

import orjson
from fastapi import Request, Response
from fastapi.responses import StreamingResponse
from starlette.types import Receive, Scope, Send

from manyways.service.api.requests import owner_of, runtime_of, while_connected
from manyways.service.processes import spool
from manyways.service.processes.readers import Readers
from manyways.service.tasks.views import spooled

Arguments = TypeVarTuple("Arguments")
JSON = "application/json"

_LEAST_COMPRESSED = 1400  # bytes: a smaller body fits one packet as it is
_CHUNK_BYTES = 2**16
_GZIP = re.compile(r"(?:^|,)\s*gzip\s*(?:$|,|;\s*q=(?!0(?:\.0*)?\s*(?:$|,)))", re.IGNORECASE)


class _Rendering:
    """A body that is written once for one or more responses. The last to leave it closes its file."""

    def __init__(self, key: Hashable) -> None:
        self._key, self.users = key, 0
        self.lock = asyncio.Lock()  # held while it is written
        self.content: bytes | BinaryIO | None = None

    def leave(self) -> None:
        self.users -= 1
        if not self.users:
            _shared.pop(self._key, None)
            if self.content is not None and not isinstance(self.content, bytes):
                self.content.close()


class _FileResponse(StreamingResponse):
    def __init__(self, file: BinaryIO, status: int, headers: dict[str, str], on_end: Callable[[], None]) -> None:
        size, self._on_end = os.fstat(file.fileno()).st_size, on_end
        super().__init__(_chunks(file, size), status, headers | {"Content-Length": str(size)}, JSON)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            self._on_end()


_shared: dict[Hashable, _Rendering] = {}


def encoded(document: Any) -> bytes:
    return orjson.dumps(document, option=orjson.OPT_NAIVE_UTC | orjson.OPT_UTC_Z)


def _accepts_gzip(request: Request) -> bool:
    return _GZIP.search(request.headers.get("accept-encoding", "")) is not None


async def json_response(request: Request, document: Any, status: int = 200) -> Response:
    body = encoded(document)
    if len(body) < _LEAST_COMPRESSED:
        return Response(body, status, media_type=JSON)
    if len(body) > spool.RESPONSE_IN_MEMORY:
        return await written_response(
            request, lambda path, gzip: asyncio.to_thread(spool.collect, [body], path, gzip), status
        )
    compress = _accepts_gzip(request)
    return Response(b"".join(spool.gzipped([body])) if compress else body, status, _headers(compress), JSON)


async def view_response(
    request: Request,
    readers: Readers,
    view: Callable[[*Arguments], Iterable[bytes]],
    *arguments: *Arguments,
    status: int = 200,
    compress: bool = True,
    share: bool = False,
) -> Response:
    """Render `view` in a reader, unless the caller leaves first.

    With `share`, the same arguments must always give the same body. One owner's requests that overlap then share it.
    """
    owner = owner_of(request)

    def write(path: Path, gzip: bool) -> Awaitable[spool.Body]:
        return readers.run(owner, spooled, path, gzip, view, *arguments)

    key = (runtime_of(request), owner, view, arguments) if share else None
    return await while_connected(request, written_response(request, write, status, compress, key))


async def written_response(
    request: Request,
    write: Callable[[Path, bool], Awaitable[spool.Body]],
    status: int = 200,
    compress: bool = True,
    key: Hashable = None,
) -> Response:
    """`write` takes a path and whether to compress. It gives what `spool.collect` does."""
    compress = compress and _accepts_gzip(request)
    key = object() if key is None else (key, compress)
    rendering = _shared.setdefault(key, _Rendering(key))
    rendering.users += 1
    with ExitStack() as stack:
        stack.callback(rendering.leave)
        async with rendering.lock:
            if rendering.content is None:
                with runtime_of(request).children.scratch.file() as path:
                    body = await write(path, compress)
                    rendering.content = body if isinstance(body, bytes) else spool.opened(body)
        if isinstance(rendering.content, bytes):
            return Response(rendering.content, status, _headers(compress), JSON)
        return _FileResponse(rendering.content, status, _headers(compress), stack.pop_all().close)


def _headers(is_compressed: bool) -> dict[str, str]:
    return {"Vary": "Accept-Encoding"} | ({"Content-Encoding": "gzip"} if is_compressed else {})


async def _chunks(file: BinaryIO, size: int) -> AsyncIterator[bytes]:
    for offset in range(0, size, _CHUNK_BYTES):
        file.seek(offset)  # other responses read it too
        yield file.read(_CHUNK_BYTES)
        await asyncio.sleep(0)  # sending to a quick caller never blocks, and would hold the event loop
