"""Where children come from.

The first is a fresh interpreter, so it has none of the server's threads and connections, and never imports the main
module of a host application. It takes seconds to load the kernels. On Linux it does nothing else, and every other
child is a copy of it: ready in milliseconds, and sharing its memory. Elsewhere each child starts afresh.
"""

import asyncio
import os
import signal
import socket
import sys
from asyncio.subprocess import PIPE
from collections.abc import Callable
from contextlib import suppress

from manyways.service.errors import UnavailableError
from manyways.service.monitoring.logs import log
from manyways.service.processes import parent
from manyways.service.processes.child import Child, ChildDiedError, Fetch

PREPARE_SECONDS = 1800  # enough for a slow machine to compile every kernel
FORKS = sys.platform == "linux"
_SECONDS = 60
_TRIES = 3


class Nursery:
    """Children that have run `prepare`."""

    def __init__(self, prepare: Callable[[], None], fetch: Fetch) -> None:
        self._prepare, self._fetch = prepare, fetch
        self._original: _Original | None = None
        self._turn = asyncio.Lock()

    async def new_child(self, tries: int = _TRIES) -> Child:
        """Raises UnavailableError."""
        try:
            async with self._turn:
                if not FORKS:
                    return await self._spawn()
                if self._original is None or not self._original.child.is_alive:
                    await self.close()
                    self._original = await self._new_original()
                return await self._original.copy(self._fetch)
        except (ChildDiedError, OSError, RuntimeError, MemoryError) as error:
            if tries > 1:
                return await self.new_child(tries - 1)
            log.exception("could not start a child process")
            raise UnavailableError("a child process could not be started. The log has the cause.", "busy") from error

    async def close(self) -> None:
        original, self._original = self._original, None
        if original is not None:
            original.hatch.close()
            await original.child.close()

    async def _new_original(self) -> "_Original":
        ours, theirs = socket.socketpair()
        with ours, theirs:
            return _Original(await self._spawn(theirs.fileno()), ours.dup(), theirs.fileno())

    async def _spawn(self, *descriptors: int) -> Child:
        path = os.pathsep.join(filter(None, sys.path))
        environment = os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        command = sys.executable, "-P", "-m", "manyways.service.processes"
        process = await asyncio.create_subprocess_exec(
            *command, stdin=PIPE, stdout=PIPE, env=environment, pass_fds=descriptors
        )
        assert process.stdin
        assert process.stdout
        child = Child(process, process.stdout, process.stdin, self._fetch)
        try:
            await child.call(PREPARE_SECONDS, self._prepare)
        except BaseException:
            await child.close()
            raise
        return child


class _Original:
    """The child that is copied. Each copy's socket reaches it through the hatch."""

    def __init__(self, child: Child, hatch: socket.socket, its_hatch: int) -> None:
        self.child, self.hatch, self._its_hatch = child, hatch, its_hatch
        self._turn = asyncio.Lock()

    async def copy(self, fetch: Fetch) -> Child:
        ours, theirs = socket.socketpair()
        with ours, theirs:
            async with self._turn:
                with suppress(BrokenPipeError):  # it has died, which the call will report
                    socket.send_fds(self.hatch, [b"."], [theirs.fileno()])
                pid = await self.child.call(_SECONDS, parent.fork, self._its_hatch)
            return Child(_Copy(pid, self), *await asyncio.open_unix_connection(sock=ours.dup()), fetch)

    async def reap(self, pid: int) -> int | None:
        async with self._turn:
            with suppress(ChildDiedError, TimeoutError):
                return await self.child.call(_SECONDS, parent.reap, pid) if self.child.is_alive else None
        return None


class _Copy:
    def __init__(self, pid: int, original: _Original) -> None:
        self._pid, self._original = pid, original
        self._reaping: asyncio.Task[int | None] | None = None

    def kill(self) -> None:
        os.kill(self._pid, signal.SIGKILL)

    async def wait(self) -> int | None:
        self._reaping = self._reaping or asyncio.create_task(self._original.reap(self._pid))
        return await asyncio.shield(self._reaping)
