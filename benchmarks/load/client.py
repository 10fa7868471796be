"""An HTTP client that does next to nothing, as it shares the cores with the server that it measures."""

import asyncio
import itertools
import json
import re
import socket
import statistics
import time
from collections.abc import Sequence
from urllib.parse import urlsplit

SUCCEEDED = b'"status":"succeeded"'
_LENGTH = re.compile(rb"content-length: (\d+)")


def _head(method: str, path: str, authorization: str | None) -> str:
    key = f"Authorization: {authorization}\r\n" if authorization else ""
    return f"{method} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n{key}"


def get(path: str, authorization: str | None = None) -> bytes:
    return f"{_head('GET', path, authorization)}\r\n".encode()


def post(path: str, document: object, authorization: str | None = None) -> bytes:
    body = json.dumps(document)
    return f"{_head('POST', path, authorization)}Content-Length: {len(body)}\r\n\r\n{body}".encode()


async def _call(stream: tuple[asyncio.StreamReader, asyncio.StreamWriter], request: bytes, expected: bytes) -> None:
    reader, writer = stream
    writer.write(request)
    head = await reader.readuntil(b"\r\n\r\n")
    body = await reader.readexactly(int(_LENGTH.search(head)[1]))
    if not head.startswith(b"HTTP/1.1 20") or expected not in body:
        raise RuntimeError(f"unexpected answer: {head!r} {body[:300]!r}")


async def _connect(url: str) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
    return await asyncio.open_connection("127.0.0.1", urlsplit(url).port, family=socket.AF_INET)


def rate(url: str, requests: Sequence[bytes], expected: bytes, seconds: float, connections: int = 32) -> float:
    """Right answers a second, with each connection sending its next request as soon as it has an answer."""
    source = itertools.cycle(requests)

    async def user(deadline: float) -> int:
        stream, count = await _connect(url), 0
        while time.perf_counter() < deadline:
            await _call(stream, next(source), expected)
            count += 1
        stream[1].close()
        return count

    async def run() -> float:
        began = time.perf_counter()
        return sum(await asyncio.gather(*(user(began + seconds) for _ in range(connections)))) / (
            time.perf_counter() - began
        )

    return asyncio.run(run())


def latencies(url: str, request: bytes, expected: bytes, seconds: float) -> list[float]:
    """Milliseconds for each of a series of requests, a hundredth of a second apart."""

    async def run() -> list[float]:
        stream, deadline, times = await _connect(url), time.perf_counter() + seconds, []
        while (began := time.perf_counter()) < deadline:
            await _call(stream, request, expected)
            times.append(1000 * (time.perf_counter() - began))
            await asyncio.sleep(0.01)
        stream[1].close()
        return times

    return asyncio.run(run())


def median_ms(url: str, request: bytes, expected: bytes, seconds: float) -> float:
    return statistics.median(latencies(url, request, expected, seconds))
