"""The parent as its child sees it: the loop that serves its calls, and what a called function may ask of it.

A child exits when its socket to the parent is closed. During a search it notices that at its next progress report.
"""

import gc
import os
import pickle
import socket
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO, NoReturn

from manyways.maps.errors import InputError
from manyways.service.errors import UnavailableError
from manyways.service.processes.messages import LENGTH, Kind, encode

_incoming: BinaryIO
_outgoing: BinaryIO


def serve_calls(incoming: int, outgoing: int) -> NoReturn:
    """Answer each call with exactly one RETURN or RAISE, until the parent is gone."""
    global _incoming, _outgoing
    _incoming, _outgoing = os.fdopen(incoming, "rb"), os.fdopen(outgoing, "wb")
    while True:
        _serve_call(*_receive())


def fork(control: int) -> int:
    """Fork a child that serves the socket received over `control`. Returns its process id."""
    with socket.socket(fileno=os.dup(control)) as carrier:
        _, (channel,), _, _ = socket.recv_fds(carrier, 1, 1)
    gc.freeze()  # so that garbage collection in the child does not copy the shared pages
    if pid := os.fork():
        os.close(channel)
        return pid
    try:
        os.close(control)
        _incoming.close()
        _outgoing.close()
        serve_calls(channel, os.dup(channel))
    finally:
        os._exit(1)


def reap(pid: int) -> int:
    """The exit code of a forked child that has died."""
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def fetch(kind: str, key: str) -> bytes:
    """Stored bytes, which the parent reads from the database. Raises what that raised."""
    _send(Kind.FETCH, (kind, key))
    data: bytes | Exception = _receive()
    if isinstance(data, Exception):
        raise data
    return data


def allow(seconds: float) -> None:
    """Set the call's deadline to this many seconds from now."""
    _send(Kind.ALLOW, seconds)


def remark(text: str) -> None:
    _send(Kind.REMARK, text)


def report(share: float, since: float) -> None:
    """Pass on the share done, and the processor time spent `since`."""
    _send(Kind.PROGRESS, (float(share), time.process_time() - since))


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
    with suppress(ConnectionError):
        if len(header := _incoming.read(LENGTH.size)) == LENGTH.size:
            (size,) = LENGTH.unpack(header)
            if len(data := _incoming.read(size)) == size:
                return pickle.loads(data)[1]
    os._exit(0)


def _send(kind: Kind, value: object) -> None:
    try:
        _outgoing.writelines(encode(kind, value))
        _outgoing.flush()
    except ConnectionError:
        os._exit(0)
