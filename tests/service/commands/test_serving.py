"""The server on other people's machines: behind a proxy, in a container, in a host, and with callers who stall."""

import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from typer.testing import CliRunner

from manyways.cli.app import app
from manyways.service import cores
from manyways.service.commands import server as serving
from tests.service.calls import RING, endless, read, room, searching, solved, submitted
from tests.service.servers import Server, until

UPLOAD = "POST /v1/maps HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}\r\n\r\n{{"
HOST = """
import sys, uvicorn
from fastapi import FastAPI
from manyways.service import create_app, lifespan

routing = create_app()
host = FastAPI(lifespan=lambda _: lifespan(routing))
host.mount("/", routing)
uvicorn.run(host, port=int(sys.argv[-1]))
"""


def rest_of(connection):
    received = b""
    with suppress(ConnectionResetError):
        while part := connection.recv(2**20):
            received += part
    return received


def stalling(server):
    """Requests that stall in a small body, a large one, the headers, before them, and in reading the answer."""
    job = solved(server.client, map=room(250))
    unread = f"GET /v1/jobs/{job['id']} HTTP/1.1\r\nHost: localhost\r\n\r\n"
    return server.connections([UPLOAD.format(100), UPLOAD.format(10**7), "GET /healthz HTT", "", unread])


def test_stalled_connections_are_closed_and_links_have_the_root_path(tmp_path):
    with Server(tmp_path, workers=1, idle_seconds=1, root_path="routing/") as server:
        api = server.ready().client
        with stalling(server) as (small, large, headers, silent, unread):
            assert [rest_of(each)[:12] for each in (small, large)] == [b"HTTP/1.1 408"] * 2
            assert rest_of(headers) == rest_of(silent) == b""
            assert unread.recv(12) == b"HTTP/1.1 200"
            until(lambda: not any("body-" in link for link in server.descriptors()))
        assert read(api, submitted(api, endless()), wait=3)["status"] == "running"  # a long poll is no stall

        location = api.post("/v1/jobs", json={"map": RING}).headers["location"]
        assert location.startswith("/routing/v1/jobs/")
        assert api.get(f"{location.removeprefix('/routing')}/routes?limit=1").json()["next"].startswith(location)
        assert api.get("/openapi.json").json()["servers"] == [{"url": "/routing"}]
        assert api.get("/static/js/main.js").is_success


def test_stalled_connections_do_not_hold_up_a_stop(tmp_path):
    with (
        Server(tmp_path, workers=1, idle_seconds=600, drain_seconds=600) as server,
        stalling(server.ready()) as sockets,
    ):
        assert sockets[-1].recv(12) == b"HTTP/1.1 200"
        server.process.terminate()
        assert server.process.wait(60) == 0
    assert "Traceback" not in server.log_path.read_text()
    assert not list(tmp_path.glob("manyways-scratch-*"))


def test_a_long_poll_does_not_hold_up_the_stop_of_a_host(tmp_path):
    server = Server(tmp_path, workers=1, drain_seconds=0)
    server.program = [sys.executable, "-c", HOST]
    with server, ThreadPoolExecutor() as threads:
        api = server.wait_for("Uvicorn running").client
        waiter = threads.submit(api.post, "/v1/jobs?wait=60", json=endless())
        searching(api, until(lambda: api.get("/v1/jobs").json()["jobs"])[0]["id"])
        server.process.terminate()
        assert waiter.result(30).status_code == 202
        server.process.wait(30)


@pytest.mark.parametrize(("value", "port"), [("tcp://10.0.0.11:6379", 8000), ("81", 81), ("65536", None), ("x", None)])
def test_the_port_that_kubernetes_injects_is_ignored(value, port, monkeypatch):
    ports = []
    monkeypatch.setattr(serving, "serve", lambda settings, host, port, *_: ports.append(port))
    done = CliRunner().invoke(app, ["serve"], env={"MANYWAYS_PORT": value})
    assert (done.exit_code, ports) == ((0, [port]) if port else (2, []))


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/", {"cpu.max": "150000 100000\n"}, 2),
        ("0::/", {"cpu.max": "max 100000\n"}, 64),
        ("0::/pod/app", {"pod/cpu.max": "10000 100000", "pod/app/cpu.max": "400000 100000"}, 1),
        ("5:memory:/x\n4:cpu,cpuacct:/x", {"cpu/cpu.cfs_quota_us": "300000", "cpu/cpu.cfs_period_us": "100000"}, 3),
        ("4:cpu:/", {"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 64),
        ("0::/", {"cpu.max": "10000000 100000"}, 64),
    ],
)
def test_the_cpu_quota_of_a_container_is_respected(groups, files, expected, tmp_path, monkeypatch):
    monkeypatch.setattr(cores.os, "sched_getaffinity", lambda _: range(64), raising=False)
    for name, text in (
        {f"sys/fs/cgroup/{name}": text for name, text in files.items()} | {"proc/self/cgroup": groups}
    ).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cores.usable_cores(tmp_path) == expected
