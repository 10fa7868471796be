from contextlib import ExitStack
from typing import NamedTuple

import pytest

from tests.conftest import DATA
from tests.service.servers import Command, Server, Worker, postgres_programs, running_postgres

BACK_ENDS = ["sqlite", "postgres"]

# With auth=open a caller may have a key or none, so one service does for all tests.
SETTINGS = {
    "workers": 1,
    "readers": 2,
    "auth": "open",
    "max_queue": 20,
    "max_body_bytes": 8 * 2**20,
    "max_cells": 2_000_000,
    "max_time_limit": 120,
    "stalled_seconds": 3,
    "cors_origins": "https://planner.example",
    "cec2021_dir": DATA / "cec2021",
}


class Service(NamedTuple):
    server: Server
    solver: Command  # the process whose children solve


@pytest.fixture(scope="session")
def postgres():
    if not postgres_programs():
        pytest.skip("PostgreSQL is not installed: the tests need its initdb and pg_ctl")
    with running_postgres() as cluster:
        yield cluster


@pytest.fixture(scope="session")
def sqlite_service(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("sqlite"), **SETTINGS) as server:
        yield Service(server.ready(), server)


@pytest.fixture(scope="session")
def postgres_service(tmp_path_factory, postgres):
    folder, settings = tmp_path_factory.mktemp("postgres"), SETTINGS | {"database_url": postgres.new_database()}
    with ExitStack() as stack:
        server, worker = (
            stack.enter_context(Server(folder, **settings)),
            stack.enter_context(Worker(folder, **settings)),
        )
        yield Service(server.ready(), worker.ready())


@pytest.fixture(params=BACK_ENDS)
def service(request):
    """The one suite of API tests runs on both databases."""
    return request.getfixturevalue(f"{request.param}_service")


@pytest.fixture
def api(service):
    """A client without a key. Whatever it leaves running is cancelled."""
    client = service.server.client
    yield client
    for status in ("queued", "running"):
        for job in client.get("/v1/jobs", params={"status": status}).json()["jobs"]:
            client.post(f"/v1/jobs/{job['id']}/cancel")


@pytest.fixture(params=BACK_ENDS)
def database_url(request, tmp_path):
    """An empty database."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/manyways.db"
    return request.getfixturevalue("postgres").new_database()
