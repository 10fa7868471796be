"""The middleware of every request: its id, host, origin and key checks, error responses, metrics and the log line."""

import logging
import random
import re
import time
from contextlib import suppress
from ipaddress import ip_address
from typing import Any

from starlette.datastructures import State
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from manyways.maps.errors import InputError, shown
from manyways.service.api import problems
from manyways.service.errors import UnavailableError
from manyways.service.monitoring.logs import fields, log, request_id
from manyways.service.runtime import Runtime
from manyways.service.settings import Settings

OWNER = "manyways.owner"  # keys of the ASGI scope
JOB = "manyways.job"

_REQUEST_ID = re.compile(r"[\w.-]{1,64}", re.ASCII)
_PORT = re.compile(r":\d*$")
_PROBES = ("/healthz", "/readyz", "/metrics")
_METHODS = ("GET", "POST", "DELETE", "HEAD", "OPTIONS")


class RequestMiddleware:
    def __init__(self, app: ASGIApp, state: State) -> None:
        self._app, self._state = app, state
        self._settings: Settings = state.settings
        self._hosts = {"localhost", *(host.lower() for host in self._settings.allowed_hosts)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        began, status = time.perf_counter(), 0
        headers = {name: value.decode("latin-1") for name, value in scope["headers"]}
        given = headers.get(b"x-request-id", "")
        id = given if _REQUEST_ID.fullmatch(given) else f"{random.getrandbits(64):016x}"
        token, path = request_id.set(id), scope["path"].removeprefix(scope.get("root_path", ""))
        added = [(b"x-request-id", id.encode()), (b"x-content-type-options", b"nosniff")]

        async def answer(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, message["headers"] = message["status"], [*message.get("headers", ()), *added]
            await send(message)

        try:
            await self._admit(scope, path, headers)
            await self._app(scope, receive, answer)
        except ClientDisconnect:
            status = 499
        except (InputError, UnavailableError) as error:
            if error.__cause__ is not None and isinstance(error, UnavailableError):
                log.warning(error.code, extra=fields(cause=str(error.__cause__)))
            await problems.of(error)(scope, receive, answer)
        except Exception:
            log.exception("a request met a fault")
            if not status:
                detail = "the server met a fault of ours. Its log has it under this request_id."
                await problems.problem(500, "internal_error", detail)(scope, receive, answer)
        finally:
            self._record(scope, path, status, time.perf_counter() - began)
            request_id.reset(token)

    async def _admit(self, scope: Scope, path: str, headers: dict[bytes, str]) -> None:
        runtime: Runtime | None = self._state.runtime
        if runtime is None:
            message = "Manyways is not started. A host application must enter `manyways.service.lifespan(app)`."
            raise UnavailableError(message, "not_started")
        host = headers.get(b"host", "").lower()
        # DNS rebinding: a foreign page can point its host name at this address. Only keys make that harmless.
        if not self._knows(host, scope.get("server")) and (
            self._settings.allowed_hosts or not await runtime.authenticator.needs_key()
        ):
            message = f"the host name {shown(host)} is not allowed. To allow it, add it to MANYWAYS_ALLOWED_HOSTS."
            raise InputError(message, "host_not_allowed")
        if (origin := headers.get(b"origin")) is not None and not self._trusts(origin, host):
            message = f"pages of {shown(origin)} may not use this server. To allow it, add it to MANYWAYS_CORS_ORIGINS."
            raise InputError(message, "origin_not_allowed")
        if path.startswith("/v1/"):
            scope[OWNER] = await runtime.authenticator.owner(headers.get(b"authorization"))
            runtime.rates.take(scope[OWNER])
        if "\0" in path or b"%00" in scope["query_string"]:
            raise InputError("a URL may not hold a null character.")

    def _knows(self, host: str, server: Any) -> bool:
        name = _PORT.sub("", host).strip("[]")
        if name in self._hosts or "*" in self._hosts or (server and name == server[0]):
            return True
        with suppress(ValueError):
            return bool(ip_address(name))
        return False

    def _trusts(self, origin: str, host: str) -> bool:
        allowed = self._settings.cors_origins
        return origin.lower().partition("://")[2] == host != "" or origin in allowed or "*" in allowed

    def _record(self, scope: Scope, path: str, status: int, seconds: float) -> None:
        # Labels come from short lists, so that callers cannot grow the registry.
        method = scope["method"] if scope["method"] in _METHODS else "other"
        self._state.metrics.answered(method, getattr(scope.get("route"), "path", "other"), status, seconds)
        level = logging.DEBUG if path in _PROBES and status == 200 else logging.INFO
        if log.isEnabledFor(level):
            about = fields(method=method, path=path[:200], status=status, ms=round(1000 * seconds, 2))
            if job_id := scope.get(JOB) or scope.get("path_params", {}).get("job_id"):
                about["fields"]["job_id"] = job_id[:64]
            log.log(level, "request", extra=about)
