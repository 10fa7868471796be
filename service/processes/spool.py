"""Bodies on their way between the server and a child: in memory while small, else in a file."""

import asyncio
import zlib
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import contextmanager
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from manyways.service.errors import disk_full

Body = bytes | Path
REQUEST_IN_MEMORY = 2**20
RESPONSE_IN_MEMORY = 2**16  # less, as a caller who does not read keeps it there
_GZIP = 16 + zlib.MAX_WBITS


def collect(chunks: Iterable[bytes], path: Path, compress: bool = False) -> Body:
    """The bytes of a response, through gzip if `compress`; or `path` if they had to go there."""
    held, rest = bytearray(), gzipped(chunks) if compress else iter(chunks)
    for chunk in rest:
        held += chunk
        if len(held) > RESPONSE_IN_MEMORY:
            with _writing(), path.open("wb") as file:
                file.writelines(chain([held], rest))
            return path
    return bytes(held)


def gzipped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    compressor = zlib.compressobj(1, wbits=_GZIP)
    yield from map(compressor.compress, chunks)
    yield compressor.flush()


async def receive(chunks: AsyncIterator[bytes], path: Path) -> Body:
    """The bytes of a request, or `path` if they had to go there."""
    held, written = bytearray(), 0
    async for chunk in chunks:
        held += chunk
        if len(held) > REQUEST_IN_MEMORY:
            held, written = bytearray(), await asyncio.to_thread(_append, path, held, written)
    if not written:
        return bytes(held)
    await asyncio.to_thread(_append, path, held, written)
    return path


def opened(body: Body) -> BinaryIO:
    if isinstance(body, bytes):
        return BytesIO(body)
    with _writing():
        return body.open("rb")


def _append(path: Path, data: bytearray, size: int) -> int:
    """Returns the file's new size. If it was cleaned away meanwhile, this fails: its start is lost."""
    with _writing(), path.open("r+b" if size else "wb") as file:
        file.seek(size)
        return size + file.write(data)


@contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise disk_full() from error
