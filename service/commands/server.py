"""Run the application under uvicorn."""

import asyncio
import gc
import re
import socket
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from ipaddress import ip_address
from typing import Any

import uvicorn

from manyways.maps.errors import InputError
from manyways.service.app import create_app, lifespan
from manyways.service.commands.connections import close_stalled
from manyways.service.commands.signals import stop_signal
from manyways.service.monitoring import logs
from manyways.service.settings import Settings
from manyways.service.store import keys
from manyways.service.store.opening import open_database


class _Server(uvicorn.Server):
    def capture_signals(self) -> AbstractContextManager[None]:  # type: ignore[override]
        """uvicorn would wait for long polls before the drain that ends them, so we handle the signals."""
        return nullcontext()


def serve(settings: Settings, host: str, port: int, announce: Callable[[str], None], root_path: str = "") -> None:
    """Serve until a signal comes. `announce` gets the URL once requests are taken. Raises InputError or OSError."""
    logs.configure(settings)
    config = uvicorn.Config(
        create_app(settings),
        root_path=_prefix(root_path),
        lifespan="off",
        ws="none",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_keep_alive=75,  # longer than a proxy's, so that it is never the server that closes first
        timeout_graceful_shutdown=int(settings.drain_seconds) + 5,
    )
    with asyncio.Runner(loop_factory=config.get_loop_factory()) as runner:
        family, address = _resolve(host, port)
        if not ip_address(address[0]).is_loopback:
            runner.run(_require_keys(settings, host))
        with _bound(family, address) as listener:
            runner.run(_serve(config, listener, announce))


async def _serve(config: uvicorn.Config, listener: socket.socket, announce: Callable[[str], None]) -> None:
    app: Any = config.app
    async with lifespan(app):
        gc.freeze()  # else each full collection walks all of numba, and stalls every request
        server, stop = _Server(config), stop_signal()
        listener.listen(config.backlog)
        serving = asyncio.create_task(server.serve([listener]))
        idle_seconds, connections = app.state.settings.idle_seconds, server.server_state.connections
        closing = asyncio.create_task(close_stalled(connections, lambda: 1 if stop.done() else idle_seconds))
        host, port = listener.getsockname()[:2]
        announce(f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}")
        if app.state.runtime.database.is_shared:
            logs.log.info(
                "on PostgreSQL this server solves only the quickest jobs: the others wait for a `manyways worker`"
            )
        await asyncio.wait([serving, stop], return_when=asyncio.FIRST_COMPLETED)
        server.should_exit = True
        await app.state.runtime.drain()
        await serving
        closing.cancel()


async def _require_keys(settings: Settings, host: str) -> None:
    if settings.auth == "auto":
        async with open_database(settings.database_url) as database:
            if not await database.read(keys.exist):
                raise InputError(
                    f"{host} is not a loopback address, and there is no API key: anyone who can reach it could use "
                    "the server. Make a key with `manyways keys create NAME`, or set MANYWAYS_AUTH=open to allow that.",
                    "invalid_setting",
                )


def _prefix(root_path: str) -> str:
    if not re.fullmatch(r"[\w.~/-]*", root_path, re.ASCII):
        raise InputError(f"--root-path must be a path such as /routing, not {root_path!r}.", "invalid_setting")
    return f"/{root_path.strip('/')}".rstrip("/")


def _resolve(host: str, port: int) -> tuple[int, Any]:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise InputError(f"--host {host!r} is neither an address nor a known name.", "invalid_setting") from None
    family, *_, address = min(found, key=lambda option: option[0] != socket.AF_INET)
    return family, address


def _bound(family: int, address: Any) -> socket.socket:
    """Bound before the slow start, so that a port in use is reported at once."""
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind(address)
    except OSError as error:
        listener.close()
        raise OSError(
            f"cannot listen on {address[0]} port {address[1]}: {error.strerror}. Try another --port."
        ) from None
    return listener
