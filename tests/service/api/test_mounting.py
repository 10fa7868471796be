"""The API inside a host's application, in this process, with the default settings for keys."""

import subprocess
import sys
import time

import psutil
import pytest
from fastapi import FastAPI
from fastapi.testclient import TestClient

from manyways.service import Settings, create_app, lifespan
from manyways.service.store import keys
from tests.service.calls import RING, in_database, pages, problem, room
from tests.service.servers import until


def hosting(api, **options):
    host = FastAPI(**options)
    host.mount("/my routing", api)
    return TestClient(host)


def test_the_host_starts_and_stops_the_pool_and_every_link_has_its_prefix(tmp_path, monkeypatch):
    monkeypatch.setenv("MANYWAYS_CEC2021_DIR", str(tmp_path))
    url, prefix = f"sqlite:///{tmp_path}/new/manyways.db", "/my%20routing"
    api, others = (
        create_app(Settings(database_url=url, workers=1, expire_days=4 / 86400)),
        psutil.Process().children(True),
    )
    with hosting(api, lifespan=lambda _: lifespan(api)) as client:
        ours = set(psutil.Process().children(True)) - set(others)
        posted = [client.post(f"{prefix}/v1/jobs?wait=60", json={"map": room(side)}) for side in (2, 3)]
        path = posted[1].headers["location"]
        assert path == f"{prefix}/v1/jobs/{posted[1].json()['id']}"
        assert len(list(pages(client, f"{path}/routes?limit=4", "routes"))) == 6
        assert len(list(pages(client, f"{prefix}/v1/jobs?limit=1", "jobs"))) == 2
        uploaded = client.post(f"{prefix}/v1/maps", json=RING).headers["location"]
        assert client.get(f"{prefix}/openapi.json").json()["servers"] == [{"url": "/my routing"}]
        missing = problem(client.post(f"{prefix}/v1/jobs", json={"map_id": "cec2021-1"}), 424, "map_unavailable")
        assert "MANYWAYS_CEC2021_DIR" in missing["detail"]

        # Jobs expire with the maps that came with them, and uploads stay.
        until(lambda: not client.get(f"{prefix}/v1/maps?source=job").json()["maps"])
        assert (client.get(path).status_code, client.get(uploaded).status_code) == (404, 200)

        # The host's own credentials do no harm. From the first key on, one is needed, even after it is revoked.
        assert client.get(uploaded, headers={"Authorization": "Bearer of.the.host"}).status_code == 200
        id, secret = in_database(url, keys.create, "first", "anonymous")
        time.sleep(keys.REMEMBERED_SECONDS)
        problem(response := client.get(uploaded), 401, "key_required")
        assert response.headers["www-authenticate"] == "Bearer"
        problem(client.get(uploaded, headers={"Authorization": "Bearer guess"}), 401, "invalid_key")
        assert client.get(uploaded, headers={"Authorization": f"Bearer {secret}", "Host": "any.example"}).is_success
        in_database(url, keys.revoke, id)
        for path, operations in client.get(f"{prefix}/openapi.json").json()["paths"].items():
            statuses = {client.request(method, prefix + path).status_code for method in operations}
            assert statuses == {401 if path.startswith("/v1/") else 200}
    assert ours
    assert not any(process.is_running() for process in ours)


def test_a_host_that_forgets_the_lifespan_is_told(tmp_path):
    client = hosting(create_app(Settings(database_url=f"sqlite:///{tmp_path}/manyways.db")))
    assert "lifespan" in problem(client.get("/my routing/v1/jobs"), 503, "not_started")["detail"]
    assert not list(tmp_path.iterdir())


def test_the_package_loads_its_names_on_first_use():
    code = "import sys, manyways.service; assert not {'numba', 'fastapi', 'sqlalchemy'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
    with pytest.raises(ImportError):
        from manyways.service import nothing  # noqa: F401
