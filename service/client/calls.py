"""One call of the API with its retries, written as a plan.

A plan is a generator that does no I/O itself. It yields what it needs (a request sent, a pause) and what it has for
the caller (the items of a page). `Client` and `AsyncClient` carry out the same plans, each in its own way.
"""

import json
import math
import random
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from time import monotonic
from typing import Any, Generic, TypeVar

import httpx

from manyways.service.client.errors import ServiceError

T = TypeVar("T")

TRANSIENT = (429, 502, 503, 504)
LONGEST_PAUSE = 60.0


@dataclass(frozen=True)
class Send:
    """A request to send. The plan receives the response, or the httpx.RequestError."""

    method: str
    path: str
    params: Mapping[str, Any] = field(default_factory=dict)
    body: Mapping[str, Any] = field(default_factory=dict)  # further arguments of httpx's `build_request`
    deadline: float = math.inf  # by `monotonic`. No retry begins after it


@dataclass(frozen=True)
class Pause:
    seconds: float


@dataclass(frozen=True)
class Page(Generic[T]):
    items: list[T]


Plan = Generator[Send | Pause, Any, T]
PagedPlan = Generator[Send | Pause | Page[T], Any, None]


def call(retries: int, send: Send) -> Plan[httpx.Response]:
    """Send until there is a final answer. Every call of the API may be repeated: a new job carries a key for that.

    Raises ServiceError, or TimeoutError if the next attempt would come after the deadline.
    """
    attempt, may_have_arrived = 0, False
    while True:
        outcome: httpx.Response | httpx.RequestError = yield send
        pause = random.uniform(0.5, 1) * min(0.5 * 2 ** min(attempt, 5), 10)
        if isinstance(outcome, httpx.Response):
            # A repeated DELETE finds nothing when the first went through and only its answer was lost.
            if outcome.is_success or (send.method == "DELETE" and outcome.status_code == 404 and may_have_arrived):
                return outcome
            pause += _retry_after(outcome)
            error, may_pass = _refusal(outcome), outcome.status_code in TRANSIENT and pause <= LONGEST_PAUSE + 10
        else:
            error, may_pass = _unreachable(outcome), not isinstance(outcome, httpx.LocalProtocolError)
        if may_pass and monotonic() + pause >= send.deadline:
            raise TimeoutError(str(error)) from error
        if not may_pass or attempt >= retries:
            raise error
        may_have_arrived |= not isinstance(outcome, httpx.ConnectError | httpx.ConnectTimeout)
        attempt += 1
        yield Pause(pause)


def read(retries: int, send: Send, parse: Callable[[Any], T]) -> Plan[T]:
    """Call, and hand the answer's JSON to `parse`."""
    response = yield from call(retries, send)
    try:
        return parse(response.json())
    except (ValueError, LookupError, TypeError, ArithmeticError) as error:
        raise _unexpected(response) from error


def pages(retries: int, send: Send, key: str, parse: Callable[[Any], T], most: int | None = None) -> PagedPlan[T]:
    """Follow `next` to the last page, or until there are `most` items."""
    while most is None or most > 0:
        items, link = yield from read(retries, send, lambda page: (list(map(parse, page[key])), page["next"]))
        yield Page(items[:most])
        if link is None:
            return
        most = None if most is None else most - len(items)
        # Only the link's query is taken: it then works behind any proxy, and the API key goes nowhere else.
        send = Send("GET", send.path, dict(httpx.URL(link).params))


def as_json(document: Mapping[str, Any], **headers: str) -> dict[str, Any]:
    """The body of a request. Arrays and sets become lists."""
    content = json.dumps(document, separators=(",", ":"), default=_as_plain)
    return {"content": content, "headers": {"Content-Type": "application/json", **headers}}


def _as_plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "__geo_interface__"):  # the line of an edge, as OSMnx has it
        return value.__geo_interface__
    return value.tolist() if hasattr(value, "tolist") else list(value)


def _retry_after(response: httpx.Response) -> float:
    header = response.headers.get("Retry-After", "0")
    try:
        if header.isdigit():
            return float(header)
        return max(0.0, (parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds())
    except (ValueError, TypeError):
        return 0.0


def _unreachable(cause: httpx.RequestError) -> ServiceError:
    address = cause.request.url.netloc.decode()
    error = ServiceError(f"No answer from {address}: {str(cause) or type(cause).__name__}", "unreachable")
    error.__cause__ = cause
    return error


def _refusal(response: httpx.Response) -> ServiceError:
    try:
        problem = response.json()
        detail, code, cell = problem["detail"], problem["code"], problem.get("cell")
        return ServiceError(detail, code, response.status_code, problem.get("field"), cell and tuple(cell))
    except (ValueError, LookupError, TypeError):
        return _unexpected(response)


def _unexpected(response: httpx.Response) -> ServiceError:
    url = response.url.copy_with(userinfo=b"", query=None)
    message = (
        f"{url} answered {response.status_code} {response.reason_phrase}, and not as Manyways does: check the URL."
    )
    return ServiceError(message, "unexpected_answer", response.status_code)
