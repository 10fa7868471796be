"""The memory that large answers and oversized requests take."""

import json
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from benchmarks.load.client import get
from benchmarks.load.service import megabytes, service
from benchmarks.load.workload import upload_terrain
from tests.service.calls import room, solved
from tests.service.servers import Server

T = TypeVar("T")


def _measured(server: Server, work: Callable[[], T]) -> tuple[T, float, float]:
    """What `work` returns, its seconds, and the most megabytes that the server and its children gained meanwhile."""
    with ThreadPoolExecutor(1) as thread:
        before = most = megabytes([server])[1]
        began, ended, future = time.perf_counter(), [], thread.submit(work)
        future.add_done_callback(lambda _: ended.append(time.perf_counter()))
        while not ended:
            most = max(most, megabytes([server])[1])
            time.sleep(0.05)
    return future.result(), ended[0] - began, most - before


def slow_readers() -> None:
    """100 connections that ask for a job of 10 MB and read nothing; and reading back a very large map."""
    with service() as (server, _):
        api = server.client
        paths = [f"/v1/jobs/{solved(api, map=room(300))['id']}" for _ in range(20)]
        size = len(api.get(paths[0]).content)

        def ask(paths: list[str]) -> None:
            with server.connections([get(path).decode() for path in paths]) as sockets:
                assert {each.recv(12) for each in sockets} == {b"HTTP/1.1 200"}
                time.sleep(2)

        for count in 1, 20:
            _, _, added = _measured(server, partial(ask, paths[:count] * (100 // count)))
            print(f"100 readers of {count} jobs of {size / 1e6:.1f} MB add {added:.0f} MB")

        def download(path: str) -> int:
            with api.stream("GET", path) as response:
                return sum(map(len, response.raise_for_status().iter_bytes()))

        size, seconds, added = _measured(server, partial(download, f"/v1/maps/{upload_terrain(api, 4096, 7)}"))
        print(
            f"a map of 4096 x 4096 with 7 layers: {size / 1e6:.0f} MB of JSON in {seconds:.1f} s, adding {added:.0f} MB"
        )


def refusals() -> None:
    """The time and memory in which each limit refuses a request, with a reader capped at 1 GB."""

    def job(**fields: object) -> bytes:
        return json.dumps({"map_id": "roads-layers-40"} | fields).encode()

    def cells(count: int) -> bytes:
        return b"[%s[0,0]]" % (b"[12,34]," * count)

    row = b"[%s0]" % (b"0," * 5999)
    part = b'--b\r\nContent-Disposition: form-data; name="name"\r\n\r\nx\r\n'
    bodies = {
        "avoid": lambda: b'{"map_id": "roads-layers-40", "avoid": %s}' % cells(12_000_000),
        "waypoints": lambda: b'{"map_id": "roads-layers-40", "waypoints": %s}' % cells(2_000_000),
        "a map's waypoints": lambda: b'{"map": {"grid": ["S.G"], "waypoints": %s}}' % cells(12_000_000),
        "label": lambda: job(label="x" * 95_000_000),
        "body": lambda: b" " * (2**28 + 1),
        "cells as numbers": lambda: b'{"map": {"grid": [%s]}}' % b",".join([row] * 6000),
        "cells as text": lambda: json.dumps({"map": room(6000)}).encode(),
        "edges": lambda: b'{"map": {"edges": [%s]}}' % b",".join([b'{"source":1,"target":2,"time":3}'] * 6_000_000),
        "nesting": lambda: b'{"map": {"grid": %s}}' % (b"[" * 40_000_000 + b"]" * 40_000_000),
        "max_routes": lambda: job(max_routes=10**9),
        "parts of a form": lambda: part * 1_000_000 + b"--b--\r\n",
    }
    with service(max_memory_limit=1024) as (server, _):
        for name, make in bodies.items():
            body, is_form = make(), "form" in name
            headers = {"Content-Type": "multipart/form-data; boundary=b"} if is_form else {}
            pieces = (body[at : at + 2**20] for at in range(0, len(body), 2**20))
            send = partial(server.client.post, "/v1/maps" if is_form else "/v1/jobs", content=pieces, headers=headers)
            answer, seconds, added = _measured(server, send)
            refusal = f"{answer.status_code} {answer.json()['code']}"
            print(f"{name}, {len(body) / 1e6:.0f} MB: {refusal} in {seconds:.2f} s, adding {added:.0f} MB")
