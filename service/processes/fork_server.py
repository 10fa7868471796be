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
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from manyways.service.errors import UnavailableError
from manyways.service.monitoring.logs import log
from manyways.service.processes import parent
from manyways.service.processes.child import Child, ChildDiedError, Fetch

T = TypeVar("T")

PREPARE_SECONDS = 1800  # enough for a slow machine to compile every kernel
FORKS = sys.platform == "linux"
_SECONDS = 60
_TRIES = 3


class ForkServer:
    """Starts children in which `prepare` and every later step have run.

    If this process is killed, the template removes the folder `leftover`.
    """

    def __init__(self, prepare: Callable[[], object], fetch: Fetch, leftover: Path | None = None) -> None:
        self._steps, self._fetch, self._leftover = [prepare], fetch, leftover
        self._template: _Template | None = None
        self._closing: set[asyncio.Task[None]] = set()
        self._lock = asyncio.Lock()

    async def new_child(self, niceness: int = 0) -> Child:
        """Raises UnavailableError."""
        # Cancelling a call to the template would kill it. So the start goes on, and an unwanted child is closed.
        starting = asyncio.create_task(self._retrying(partial(self._new_child, niceness)))
        try:
            return await asyncio.shield(starting)
        except asyncio.CancelledError:
            self._closing.add(closing := asyncio.create_task(_close_when_started(starting)))
            closing.add_done_callback(self._closing.discard)
            raise

    async def add_step(self, step: Callable[[], object]) -> None:
        """Children started from now on have run `step` too. Raises UnavailableError."""
        await self._retrying(partial(self._run_step, step, is_optional=False))

    async def try_step(self, step: Callable[[], object]) -> bool:
        """As `add_step` if `step` returns true. Else no child sees what it did."""
        return await self._retrying(partial(self._run_step, step, is_optional=True))

    def is_current(self, child: Child) -> bool:
        return child.steps == len(self._steps)

    async def close(self) -> None:
        for task in self._closing:
            task.cancel()
        await asyncio.gather(*self._closing, return_exceptions=True)
        await self._close_template()

    async def _retrying(self, action: Callable[[], Awaitable[T]], tries: int = _TRIES) -> T:
        try:
            async with self._lock:
                return await action()
        except (ChildDiedError, OSError, RuntimeError, MemoryError) as error:
            if tries > 1:
                return await self._retrying(action, tries - 1)
            log.exception("could not start a child process")
            raise UnavailableError("a child process could not be started. The log has the cause.", "busy") from error

    async def _new_child(self, niceness: int) -> Child:
        child = await (await self._live_template()).fork(self._fetch) if FORKS else await self._spawn()
        child.steps = len(self._steps)
        if niceness:
            await _call_or_close(child, partial(parent.lower_priority, niceness))
        return child

    async def _run_step(self, step: Callable[[], object], is_optional: bool) -> bool:
        if FORKS:
            outcome = await (await self._live_template()).call(step)
        else:
            outcome = await _call_or_close(child := await self._spawn(), step)
            await child.close()
        if is_optional and not outcome:
            await self._close_template()
            return False
        self._steps.append(step)
        return True

    async def _live_template(self) -> "_Template":
        if self._template is None or not self._template.child.is_alive:
            await self._close_template()
            ours, theirs = socket.socketpair()
            with ours, theirs:
                self._template = _Template(await self._spawn(theirs.fileno()), ours.dup(), theirs.fileno())
            if self._leftover is not None:
                await self._template.call(partial(parent.remove_when_orphaned, self._leftover))
        return self._template

    async def _close_template(self) -> None:
        template, self._template = self._template, None
        if template is not None:
            template.control.close()
            await template.child.close()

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
        for step in self._steps:
            await _call_or_close(child, step)
        return child


async def _call_or_close(child: Child, function: Callable[[], T]) -> T:
    try:
        return await child.call(PREPARE_SECONDS, function)
    except BaseException:
        await child.close()
        raise


async def _close_when_started(starting: Awaitable[Child]) -> None:
    with suppress(UnavailableError):
        await (await starting).close()


class _Template:
    """The process that is forked. It receives each new child's socket over the control socket."""

    def __init__(self, child: Child, control: socket.socket, its_control: int) -> None:
        self.child, self.control, self._its_control = child, control, its_control
        self._lock = asyncio.Lock()

    async def call(self, function: Callable[[], T]) -> T:
        async with self._lock:
            return await _call_or_close(self.child, function)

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
        self.pid, self._template = pid, template
        self._reaping: asyncio.Task[int | None] | None = None

    def kill(self) -> None:
        os.kill(self.pid, signal.SIGKILL)

    async def wait(self) -> int | None:
        self._reaping = self._reaping or asyncio.create_task(self._template.reap(self.pid))
        return await asyncio.shield(self._reaping)
