"""Readers: the children that parse uploads and render views. In a thread, that work would hold the server's GIL."""

import asyncio
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar, TypeVarTuple

from manyways.maps.errors import InputError
from manyways.service.errors import UnavailableError
from manyways.service.limits import Limits
from manyways.service.processes.child import ChildDiedError
from manyways.service.processes.parent import memory_capped
from manyways.service.processes.pool import Pool

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

_LEAST_MEGABYTES = 1024  # a low limit on jobs must not make maps unreadable


class Readers:
    def __init__(self, pool: Pool, folder: Path, limits: Limits) -> None:
        self._pool, self._folder, self._seconds = pool, folder, limits.max_read_seconds
        self._megabytes = max(limits.max_memory_limit, _LEAST_MEGABYTES)

    async def run(self, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """Raises what `function` raises; InputError when it passes the limits; UnavailableError."""
        for _ in range(2):  # this work has no side effect, so it is safe to retry if the child dies
            with suppress(ChildDiedError):
                return await self._run_once(function, *arguments)
        raise UnavailableError("the process that worked on this request died. Try again, or ask for less.", "busy")

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """A name for a file, which is removed afterwards."""
        path = self._folder / secrets.token_hex(8)
        try:
            yield path
        finally:
            with suppress(OSError):
                path.unlink()

    async def _run_once(self, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        try:
            child = await asyncio.wait_for(self._pool.acquire(), max(self._seconds, 30))
        except TimeoutError:
            raise UnavailableError("the server is busy with other large requests. Try again shortly.", "busy") from None
        try:
            return await child.call(self._seconds, _capped, self._megabytes, function, *arguments)
        except (TimeoutError, MemoryError) as error:
            passed = f"{self._seconds:g} s" if isinstance(error, TimeoutError) else f"{self._megabytes:g} MB"
            message = (
                f"this request needs more than the {passed} allowed. Ask for one point, fewer routes or a smaller map."
            )
            raise InputError(message, "too_heavy") from None
        finally:
            self._pool.release(child)


def _capped(megabytes: float, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
    with memory_capped(megabytes):
        return function(*arguments)
