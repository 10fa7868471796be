"""The parent as its child sees it: the loop that serves its calls, and what a called function may ask of it.

A child exits when its socket to the parent is closed. During a search it notices that at its next progress report.
"""

import ctypes
import gc
import os
import pickle
import shutil
import signal
import socket
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, NoReturn

from manyways.maps.errors import InputError
from manyways.service.errors import UnavailableError
from manyways.service.processes.messages import LENGTH, Kind, encode

_incoming: BinaryIO
_outgoing: BinaryIO
_leftover: Path | None = None
_PR_SET_PDEATHSIG = 1


def serve_calls(incoming: int, outgoing: int) -> NoReturn:
    """Answer each call with exactly one RETURN or RAISE, until the parent is gone."""
    global _incoming, _outgoing
    _incoming, _outgoing = os.fdopen(incoming, "rb"), os.fdopen(outgoing, "wb")
    while True:
        _serve_call(*_receive())


def fork(control: int) -> int:
    """Fork a child that serves the socket received over `control`. Returns its process id."""
    global _leftover
    with socket.socket(fileno=os.dup(control)) as carrier:
        _, (channel,), _, _ = socket.recv_fds(carrier, 1, 1)
    gc.freeze()  # so that garbage collection in the child does not copy the shared pages
    if pid := os.fork():
        os.close(channel)
        return pid
    try:
        _leftover = None
        os.close(control)
        _incoming.close()
        _outgoing.close()
        serve_calls(channel, os.dup(channel))
    finally:
        os._exit(1)


def reap(pid: int) -> int:
    """The exit code of a forked child that has died."""
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def fetch(kind: str, key: str) -> Any:
    """Stored data, which the parent reads from the database. Raises what that raised."""
    _send(Kind.FETCH, (kind, key))
    data = _receive()
    if isinstance(data, Exception):
        raise data
    return data


def allow(seconds: float) -> None:
    """Set the call's deadline to this many seconds from now."""
    _send(Kind.ALLOW, seconds)


def remark(text: str) -> None:
    _send(Kind.REMARK, text)


def report(share: float) -> None:
    """Pass on the share of the search that is done, and its `gap` if it has one."""
    _send(Kind.PROGRESS, (float(share), getattr(share, "gap", None)))


def lower_priority(niceness: int) -> None:
    if hasattr(os, "nice"):
        os.nice(niceness)


def die_with_parent() -> None:
    """On Linux, have the system kill this process when the one that started it ends."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))


def remove_when_orphaned(folder: Path) -> None:
    """If the parent is killed, this process removes `folder`. Those forked from it do not."""
    global _leftover
    _leftover = folder


@contextmanager
def cpu_capped(seconds: float) -> Iterator[None]:
    """After this much processor time, the system kills the process with SIGPROF. Windows has no such timer."""
    if not hasattr(signal, "setitimer"):
        yield
        return
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


@contextmanager
def memory_capped(megabytes: float) -> Iterator[None]:
    """On Linux, taking this much more memory than now raises MemoryError."""
    if sys.platform != "linux":
        yield
        return
    import resource

    with open("/proc/self/statm", "rb", buffering=0) as status:
        cap = int(status.read(64).split()[0]) * resource.getpagesize() + int(megabytes * 2**20)
    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (cap if soft == resource.RLIM_INFINITY else min(cap, soft), hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, (soft, hard))


def _serve_call(function: Any, arguments: tuple[Any, ...]) -> None:
    try:
        _send(Kind.RETURN, function(*arguments))
    except (InputError, UnavailableError) as error:
        _send(Kind.RAISE, error)
    except MemoryError:
        _send(Kind.RAISE, MemoryError())
    except Exception:
        _send(Kind.RAISE, RuntimeError(f"in a child process:\n{traceback.format_exc()}"))


def _receive() -> Any:
    data = None
    with suppress(ConnectionError):
        if len(header := _incoming.read(LENGTH.size)) == LENGTH.size:
            (size,) = LENGTH.unpack(header)
            data = _incoming.read(size)
    if data is None or len(data) < size:
        _exit_orphaned()
    return pickle.loads(data)[1]


def _send(kind: Kind, value: object) -> None:
    try:
        _outgoing.writelines(encode(kind, value))
        _outgoing.flush()
    except ConnectionError:
        _exit_orphaned()


def _exit_orphaned() -> NoReturn:
    if _leftover is not None:
        shutil.rmtree(_leftover, ignore_errors=True)
    os._exit(0)
