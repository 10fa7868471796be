"""The fork server, which starts child processes.

The template process is a fresh interpreter, so it has none of the server's threads and connections, and never imports
the main module of a host application. It loads the kernels, which takes seconds. On Linux every child is forked from
it: ready in milliseconds, and sharing its memory. Elsewhere each child is a fresh interpreter.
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


class ForkServer:
    """Starts children in which `prepare` has run."""

    def __init__(self, prepare: Callable[[], None], fetch: Fetch) -> None:
        self._prepare, self._fetch = prepare, fetch
        self._template: _Template | None = None
        self._lock = asyncio.Lock()

    async def new_child(self, tries: int = _TRIES) -> Child:
        """Raises UnavailableError."""
        try:
            async with self._lock:
                if not FORKS:
                    return await self._spawn()
                if self._template is None or not self._template.child.is_alive:
                    await self.close()
                    self._template = await self._new_template()
                return await self._template.fork(self._fetch)
        except (ChildDiedError, OSError, RuntimeError, MemoryError) as error:
            if tries > 1:
                return await self.new_child(tries - 1)
            log.exception("could not start a child process")
            raise UnavailableError("a child process could not be started. The log has the cause.", "busy") from error

    async def close(self) -> None:
        template, self._template = self._template, None
        if template is not None:
            template.control.close()
            await template.child.close()

    async def _new_template(self) -> "_Template":
        ours, theirs = socket.socketpair()
        with ours, theirs:
            return _Template(await self._spawn(theirs.fileno()), ours.dup(), theirs.fileno())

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


class _Template:
    """The process that is forked. It receives each new child's socket over the control socket."""

    def __init__(self, child: Child, control: socket.socket, its_control: int) -> None:
        self.child, self.control, self._its_control = child, control, its_control
        self._lock = asyncio.Lock()

    async def fork(self, fetch: Fetch) -> Child:
        ours, theirs = socket.socketpair()
        with ours, theirs:
            async with self._lock:
                with suppress(BrokenPipeError):  # it has died, which the call will report
                    socket.send_fds(self.control, [b"."], [theirs.fileno()])
                pid = await self.child.call(_SECONDS, parent.fork, self._its_control)
            return Child(_Forked(pid, self), *await asyncio.open_unix_connection(sock=ours.dup()), fetch)

    async def reap(self, pid: int) -> int | None:
        async with self._lock:
            with suppress(ChildDiedError, TimeoutError):
                return await self.child.call(_SECONDS, parent.reap, pid) if self.child.is_alive else None
        return None


class _Forked:
    def __init__(self, pid: int, template: _Template) -> None:
        self._pid, self._template = pid, template
        self._reaping: asyncio.Task[int | None] | None = None

    def kill(self) -> None:
        os.kill(self._pid, signal.SIGKILL)

    async def wait(self) -> int | None:
        self._reaping = self._reaping or asyncio.create_task(self._template.reap(self._pid))
        return await asyncio.shield(self._reaping)
