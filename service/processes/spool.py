"""Bodies on their way between the server and a child: in memory while small, else in a file."""

import asyncio
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import contextmanager
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from manyways.service.errors import disk_full

Body = bytes | Path
IN_MEMORY = 2**20


def collect(chunks: Iterable[bytes], path: Path) -> Body:
    """The bytes of `chunks`, or `path` if they had to go there."""
    held, rest = bytearray(), iter(chunks)
    for chunk in rest:
        held += chunk
        if len(held) > IN_MEMORY:
            with _writing(), path.open("wb") as file:
                file.writelines(chain([held], rest))
            return path
    return bytes(held)


async def receive(chunks: AsyncIterator[bytes], path: Path) -> Body:
    """As `collect`, for the event loop."""
    held, spilled = bytearray(), False
    async for chunk in chunks:
        held += chunk
        if len(held) > IN_MEMORY:
            await asyncio.to_thread(_append, path, held)
            held, spilled = bytearray(), True
    if not spilled:
        return bytes(held)
    await asyncio.to_thread(_append, path, held)
    return path


def opened(body: Body) -> BinaryIO:
    return BytesIO(body) if isinstance(body, bytes) else body.open("rb")


def _append(path: Path, data: bytearray) -> None:
    with _writing(), path.open("ab") as file:
        file.write(data)


@contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise disk_full() from error
