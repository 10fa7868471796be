"""The two clients. They differ only in how they carry out a plan."""

import inspect
import math
import time
from collections.abc import AsyncIterator, Callable, Coroutine, Generator, Iterator
from time import monotonic
from typing import Any, Concatenate, ParamSpec, Self, TypeVar, get_args, get_type_hints

import anyio
import httpx

from manyways.maps.errors import InputError, shown
from manyways.service.client import operations
from manyways.service.client.calls import Page, PagedPlan, Pause, Plan, Send

P = ParamSpec("P")
T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

DEFAULT_URL = "http://127.0.0.1:8000"
_GRACE_SECONDS = 1  # the server holds a call until its deadline, so the answer comes a little after that


def _documented_as(plan: Callable[..., Any]) -> Callable[[F], F]:
    """Give a method the name, docstring and arguments of its plan, with `self` first and `**request` spelled out."""
    signature = inspect.signature(plan)
    _, *parameters = signature.parameters.values()
    if parameters and parameters[-1].kind is inspect.Parameter.VAR_KEYWORD:
        (fields,) = get_args(parameters.pop().annotation)
        parameters += [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hint)
            for name, hint in get_type_hints(fields).items()
        ]
    yielded, _, returned = get_args(signature.return_annotation)
    items = [get_args(step)[0] for step in get_args(yielded) if get_args(step)]  # of a `Page`

    def document(method: Any) -> Any:
        method.__name__ = method.__qualname__ = plan.__name__
        method.__doc__ = plan.__doc__
        iterator: Any = AsyncIterator if inspect.isasyncgenfunction(method) else Iterator
        answer = iterator[items[0]] if items else None if returned is type(None) else returned
        first = inspect.Parameter("self", inspect.Parameter.POSITIONAL_ONLY)
        method.__signature__ = inspect.Signature([first, *parameters], return_annotation=answer)
        method.__annotations__ = {each.name: each.annotation for each in parameters} | {"return": answer}
        return method

    return document


def _blocking(plan: Callable[Concatenate[int, P], Plan[T]]) -> Callable[Concatenate["Client", P], T]:
    @_documented_as(plan)
    def method(client: "Client", /, *args: P.args, **kwargs: P.kwargs) -> T:
        steps, outcome = plan(client._retries, *args, **kwargs), None
        while not isinstance(step := _advance(steps, outcome), StopIteration):
            outcome = client._carry_out(step)
        return step.value  # type: ignore[no-any-return]

    return method


def _iterating(plan: Callable[Concatenate[int, P], PagedPlan[T]]) -> Callable[Concatenate["Client", P], Iterator[T]]:
    @_documented_as(plan)
    def method(client: "Client", /, *args: P.args, **kwargs: P.kwargs) -> Iterator[T]:
        steps, outcome = plan(client._retries, *args, **kwargs), None
        while not isinstance(step := _advance(steps, outcome), StopIteration):
            if isinstance(step, Page):
                yield from step.items
            else:
                outcome = client._carry_out(step)

    return method


def _awaiting(
    plan: Callable[Concatenate[int, P], Plan[T]],
) -> Callable[Concatenate["AsyncClient", P], Coroutine[Any, Any, T]]:
    @_documented_as(plan)
    async def method(client: "AsyncClient", /, *args: P.args, **kwargs: P.kwargs) -> T:
        steps, outcome = plan(client._retries, *args, **kwargs), None
        while not isinstance(step := _advance(steps, outcome), StopIteration):
            outcome = await client._carry_out(step)
        return step.value  # type: ignore[no-any-return]

    return method


def _streaming(
    plan: Callable[Concatenate[int, P], PagedPlan[T]],
) -> Callable[Concatenate["AsyncClient", P], AsyncIterator[T]]:
    @_documented_as(plan)
    async def method(client: "AsyncClient", /, *args: P.args, **kwargs: P.kwargs) -> AsyncIterator[T]:
        steps, outcome = plan(client._retries, *args, **kwargs), None
        while not isinstance(step := _advance(steps, outcome), StopIteration):
            if isinstance(step, Page):
                for item in step.items:
                    yield item
            else:
                outcome = await client._carry_out(step)

    return method


def _advance(steps: Generator[T, Any, Any], outcome: object) -> T | StopIteration:
    try:
        return steps.send(outcome)
    except StopIteration as end:
        return end


class Client:
    """A client of the server at `url`, which may end in a mount prefix. It may be shared between threads.

    A call that meets a lost connection or a busy server is repeated up to `retries` times, with growing pauses that
    honour Retry-After. `timeout` is the seconds allowed for one answer, beyond the time that the server was asked to
    wait. Every method raises ServiceError.
    """

    def __init__(
        self,
        url: str = DEFAULT_URL,
        *,
        api_key: str | None = None,
        timeout: float = 60,
        retries: int = 5,
        transport: httpx.BaseTransport | None = None,
    ) -> None:
        self._http = httpx.Client(transport=transport, **_settings(url, api_key, timeout))
        self._retries = retries

    solve = _blocking(operations.solve)
    submit = _blocking(operations.submit)
    wait = _blocking(operations.wait)
    job = _blocking(operations.job)
    jobs = _iterating(operations.jobs)
    cancel = _blocking(operations.cancel)
    delete = _blocking(operations.delete)
    front = _iterating(operations.front)
    routes = _iterating(operations.routes)
    usage = _blocking(operations.usage)
    export = _blocking(operations.export)
    add_map = _blocking(operations.add_map)
    upload_map = _blocking(operations.upload_map)
    maps = _iterating(operations.maps)
    get_map = _blocking(operations.get_map)
    delete_map = _blocking(operations.delete_map)

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _carry_out(self, step: Send | Pause) -> httpx.Response | httpx.RequestError | None:
        if isinstance(step, Pause):
            time.sleep(step.seconds)
            return None
        try:
            return self._http.send(_request(self._http, step))
        except httpx.RequestError as error:
            return error


class AsyncClient:
    """`Client` for an event loop: await its methods, and read `jobs`, `front`, `routes` and `maps` with `async for`."""

    def __init__(
        self,
        url: str = DEFAULT_URL,
        *,
        api_key: str | None = None,
        timeout: float = 60,
        retries: int = 5,
        transport: httpx.AsyncBaseTransport | None = None,
    ) -> None:
        self._http = httpx.AsyncClient(transport=transport, **_settings(url, api_key, timeout))
        self._retries = retries

    solve = _awaiting(operations.solve)
    submit = _awaiting(operations.submit)
    wait = _awaiting(operations.wait)
    job = _awaiting(operations.job)
    jobs = _streaming(operations.jobs)
    cancel = _awaiting(operations.cancel)
    delete = _awaiting(operations.delete)
    front = _streaming(operations.front)
    routes = _streaming(operations.routes)
    usage = _awaiting(operations.usage)
    export = _awaiting(operations.export)
    add_map = _awaiting(operations.add_map)
    upload_map = _awaiting(operations.upload_map)
    maps = _streaming(operations.maps)
    get_map = _awaiting(operations.get_map)
    delete_map = _awaiting(operations.delete_map)

    async def aclose(self) -> None:
        await self._http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.aclose()

    async def _carry_out(self, step: Send | Pause) -> httpx.Response | httpx.RequestError | None:
        if isinstance(step, Pause):
            await anyio.sleep(step.seconds)
            return None
        try:
            return await self._http.send(_request(self._http, step))
        except httpx.RequestError as error:
            return error


def _settings(url: str, api_key: str | None, timeout: float) -> dict[str, Any]:
    try:
        address = httpx.URL(url)
    except httpx.InvalidURL:
        address = httpx.URL()
    if address.scheme not in ("http", "https") or not address.host or (address.port or 0) > 65535:
        raise InputError(f"The server's URL must be like {DEFAULT_URL}, not {shown(url)}.", field="url")
    key = (api_key or "").strip()
    if not (key.isascii() and key.isprintable()):
        raise InputError("The API key holds characters that no key has: copy it again.", field="api_key")
    return {"base_url": address, "timeout": timeout, "headers": {"Authorization": f"Bearer {key}"} if key else None}


def _request(http: httpx.Client | httpx.AsyncClient, step: Send) -> httpx.Request:
    params = {name: value for name, value in step.params.items() if value is not None}
    limit, left = http.timeout.read or math.inf, max(0.0, step.deadline - monotonic()) + _GRACE_SECONDS
    other, read = min(limit, left), min(limit + params.get("wait", 0), left)
    timeout = httpx.Timeout(None) if other == math.inf else httpx.Timeout(other, read=read)
    return http.build_request(step.method, step.path, params=params, timeout=timeout, **step.body)
