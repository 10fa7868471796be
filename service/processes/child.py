"""A child process as its parent sees it.

Each child has its own channel and shares no lock, so killing it at any moment affects only its own call.
"""

import asyncio
import pickle
import signal
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol, TypeVar, TypeVarTuple

from manyways.maps.errors import InputError
from manyways.service.errors import UnavailableError
from manyways.service.monitoring.logs import log
from manyways.service.processes.messages import LENGTH, Kind, encode

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")
Fetch = Callable[[str, str], Awaitable[Any]]


class Process(Protocol):
    @property
    def pid(self) -> int: ...

    def kill(self) -> None: ...

    async def wait(self) -> int | None:
        """The exit code, if it can be known."""


class ChildDiedError(Exception):
    """The message is the cause, worded to follow "the process"."""

    def __init__(self, code: int | None) -> None:
        super().__init__(_cause(code))
        self.passed_cpu_cap = hasattr(signal, "SIGPROF") and code == -signal.SIGPROF  # see `parent.cpu_capped`


class Child:
    def __init__(
        self, process: Process, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, fetch: Fetch
    ) -> None:
        self._process, self._reader, self._writer, self._fetch = process, reader, writer, fetch
        self._killed = False
        self.progress: tuple[float, float | None] = 0.0, None  # the share done, and the gap proven
        self.steps = 0  # how many of its fork server's steps it has run

    @property
    def is_alive(self) -> bool:
        return not (self._killed or self._reader.at_eof() or self._reader.exception())

    async def call(self, seconds: float, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """Run `function` in the child. Raises what it raises, ChildDiedError, or TimeoutError after killing it.

        On Linux the time in which the child waits for a core does not count, so a busy machine fails no call.
        """
        try:
            async with asyncio.timeout(seconds) as deadline:
                self._timer = asyncio.get_running_loop().call_later(1, self._extend, deadline, None)
                self._send(Kind.CALL, (function, arguments))
                kind, value = await self._outcome(deadline)
        except (asyncio.IncompleteReadError, ConnectionError):
            raise ChildDiedError(await self.close()) from None
        except BaseException:
            self.kill()
            raise
        finally:
            self._timer.cancel()
            self.progress = 0.0, None
        if kind == Kind.RAISE:
            raise value
        return value  # type: ignore[no-any-return]

    def kill(self) -> None:
        if self.is_alive:  # the id of a dead process may have been reused
            with suppress(ProcessLookupError):
                self._process.kill()
        self._killed = True

    async def close(self) -> int | None:
        self.kill()
        self._writer.close()
        return await self._process.wait()

    def _extend(self, deadline: asyncio.Timeout, waited_before: float | None) -> None:
        """Each second, move the deadline by the time that the child has waited for a core since the last."""
        with suppress(OSError):
            waited = int(Path(f"/proc/{self._process.pid}/schedstat").read_text().split()[1]) / 1e9
            if waited_before is not None and not deadline.expired() and (when := deadline.when()) is not None:
                deadline.reschedule(when + waited - waited_before)
            self._timer = asyncio.get_running_loop().call_later(1, self._extend, deadline, waited)

    async def _outcome(self, deadline: asyncio.Timeout) -> tuple[int, Any]:
        """Serve the child's messages until its call returns or raises."""
        while True:
            header = await self._reader.readexactly(LENGTH.size)
            kind, value = pickle.loads(await self._reader.readexactly(*LENGTH.unpack(header)))
            match kind:
                case Kind.ALLOW:
                    deadline.reschedule(asyncio.get_running_loop().time() + value)
                case Kind.PROGRESS:
                    self.progress = value
                case Kind.REMARK:
                    log.warning(value)
                case Kind.FETCH:
                    try:
                        self._send(Kind.FETCH, await self._fetch(*value))
                    except (InputError, UnavailableError) as error:
                        self._send(Kind.FETCH, error)
                case _:
                    return kind, value

    def _send(self, kind: Kind, value: object) -> None:
        if not self._writer.is_closing():
            self._writer.writelines(encode(kind, value))


def _cause(code: int | None) -> str:
    if code is None:
        return "died"
    return f"was killed by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exited with code {code}"
