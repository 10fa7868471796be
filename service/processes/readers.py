"""Readers: the children that work for requests. In a thread, that work would hold the server's GIL."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from copy import copy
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
    """A pool for one kind of work, within the limits on time and memory. `advice` is for a request that passes them."""

    def __init__(self, pool: Pool, limits: Limits, advice: str) -> None:
        self._pool, self._advice, self._seconds = pool, advice, limits.max_read_seconds
        self._megabytes = max(limits.max_memory_limit, _LEAST_MEGABYTES)

    def with_advice(self, advice: str) -> "Readers":
        """The same pool, for requests that need other advice."""
        readers = copy(self)
        readers._advice = advice
        return readers

    async def run(self, owner: str, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """Raises what `function` raises; InputError when it passes the limits; UnavailableError.

        Cancelling it kills the child, which ends the work.
        """
        for _ in range(2):  # this work has no side effect, so it is safe to retry if the child dies
            with suppress(ChildDiedError):
                return await self.run_once(owner, function, *arguments)
        raise UnavailableError("the process that worked on this request died. Try again, or ask for less.", "busy")

    async def run_once(self, owner: str, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """As `run`, but raises ChildDiedError."""
        try:
            async with asyncio.timeout(max(self._seconds, 30)):
                child = await self._pool.acquire(owner)
        except TimeoutError:
            raise UnavailableError("the server is busy with other large requests. Try again shortly.", "busy") from None
        try:
            return await child.call(self._seconds, _capped, self._megabytes, function, *arguments)
        except (TimeoutError, MemoryError) as error:
            passed = f"{self._seconds:g} s" if isinstance(error, TimeoutError) else f"{self._megabytes:g} MB"
            raise InputError(
                f"this request needs more than the {passed} allowed. {self._advice}", "too_heavy"
            ) from None
        finally:
            self._pool.release(child)


def _capped(megabytes: float, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
    with memory_capped(megabytes):
        return function(*arguments)
