"""A first start. Compiling is stood in for by waiting for a file, so that the test chooses when a stage ends."""

import os
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from manyways.maps import InputError
from manyways.service import Settings, create_app
from manyways.service.tasks import kernels
from tests.service.calls import RING, problem, read, solved
from tests.service.servers import Server, until


def nothing_cached(algorithms):
    return False


def compile_when_told(algorithms):
    until(Path(os.environ["STAGES_FOLDER"], *algorithms).exists, 200)


def test_a_server_that_compiles_takes_jobs_and_solves_them_once_the_exact_search_is_ready(tmp_path, monkeypatch):
    monkeypatch.setenv("STAGES_FOLDER", str(tmp_path))
    monkeypatch.setattr(kernels, "load_if_cached", nothing_cached)
    monkeypatch.setattr(kernels, "compile_for_parent", compile_when_told)
    with TestClient(create_app(Settings(database_url=f"sqlite:///{tmp_path}/manyways.db", workers=1))) as api:
        assert api.get("/healthz").json() == {"status": "ok", "compiling": "the exact search"}
        assert "the exact search" in problem(api.get("/readyz"), 503, "compiling")["detail"]
        assert api.get("/v1/maps/roads-layers-40").json()["map"]["grid"]
        problem(api.post("/v1/jobs", json={"map": RING, "start": [9, 9]}), 422, "cell_off_map")
        early = api.post("/v1/jobs?wait=0.2", json={"map": RING}).json()
        assert early["status"] == "queued"

        (tmp_path / "auto").touch()
        assert read(api, early["id"], wait=60)["result"] == solved(api, map=RING)["result"]
        assert api.get("/readyz").is_success
        assert api.get("/healthz").json()["compiling"] == "MMEA-SES"
        (tmp_path / "mmea-ses").touch()
        until(lambda: api.get("/healthz").json() == {"status": "ok"}, 200)


def test_a_second_server_on_one_sqlite_file_is_refused(sqlite_service, tmp_path):
    file = Path(sqlite_service.server.database_url.removeprefix("sqlite:///"))
    (tmp_path / "link.db").symlink_to(file)
    with pytest.raises(InputError, match="another server is using"):
        TestClient(create_app(Settings(database_url=f"sqlite:///{tmp_path}/link.db"))).__enter__()
    with Server(tmp_path, database_url=f"sqlite:///{file}") as second:
        assert second.process.wait(60) == 2
        assert "another server is using" in second.log_path.read_text()
