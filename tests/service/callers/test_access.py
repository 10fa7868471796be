import socket

import pytest
from typer.testing import CliRunner

from manyways.cli.app import app
from tests.service.calls import RING, endless, problem, read, room, solved, submitted, with_new_key


def manyways(*arguments, **settings):
    return CliRunner().invoke(
        app, arguments, env={f"MANYWAYS_{name.upper()}": value for name, value in settings.items()}
    )


def test_a_key_reaches_nothing_of_another_on_any_route(api, service):
    with with_new_key(service.server) as alice, with_new_key(service.server) as bob:
        map_id = alice.post("/v1/maps", json=room(11)).json()["id"]
        done, running = solved(alice, map_id=map_id, label="hers"), submitted(alice, endless())
        alice.get(f"/v1/jobs/{done['id']}/routes").raise_for_status()  # so that a reader has it in its cache
        paths = api.get("/openapi.json").json()["paths"]
        routes = [(method, path) for path in paths for method in paths[path] if "{" in path]
        assert len(routes) >= 10
        for stranger in bob, api:
            for method, path in routes:
                for job_id in done["id"], running:
                    url = path.format(job_id=job_id, map_id=map_id) + "?format=csv" * path.endswith("export")
                    problem(stranger.request(method, url), 404, "job_not_found" if "job" in path else "map_not_found")
            problem(stranger.post("/v1/jobs", json={"map_id": map_id, "goal": [99, 0]}), 422, "unknown_map")
            for query in f"map_id={map_id}", "label=hers", "status=running", "status=queued":
                assert stranger.get(f"/v1/jobs?{query}").json()["jobs"] == []
            assert map_id not in stranger.get("/v1/maps").text
        assert bob.get("/v1/jobs").json()["jobs"] == []
        assert read(alice, done["id"]) == done
        assert alice.post(f"/v1/jobs/{running}/cancel").json()["status"] == "cancelled"


def test_two_keys_may_have_the_same_map_and_the_same_idempotency_key(service):
    with with_new_key(service.server) as alice, with_new_key(service.server) as bob:
        hers = alice.post("/v1/maps?name=secret", json=room(12)).json()
        his = bob.post("/v1/maps", json=room(12)).json()
        assert his["name"] is None
        assert his["created_at"] > hers["created_at"]
        request = {"json": {"map_id": his["id"]}, "headers": {"Idempotency-Key": "one"}}
        first, second = (client.post("/v1/jobs?wait=60", **request).json() for client in (alice, bob))
        assert first["id"] != second["id"]
        for path in f"/v1/maps/{hers['id']}", f"/v1/jobs/{first['id']}":
            alice.delete(path).raise_for_status()
        assert solved(bob, map_id=his["id"])["result"] == second["result"]


def test_keys_are_made_listed_inherited_and_revoked(api, service):
    def keys(*arguments):
        return manyways("keys", *arguments, database_url=service.server.database_url)

    def bearer(secret):
        return {"Authorization": f"Bearer {secret}"}

    old = keys("create", "planner\x1b").stdout.strip()
    path = api.post("/v1/jobs", json={"map": RING}, headers=bearer(old)).headers["location"]
    id = next(line for line in keys("list").stdout.splitlines() if r"planner\x1b" in line).split()[0]
    new = keys("create", "next", "--inherit", id).stdout.strip()
    assert keys("revoke", id).exit_code == 0
    problem(api.get(path, headers=bearer(old)), 401, "invalid_key")
    assert api.get(path, headers=bearer(new)).status_code == 200
    assert keys("revoke", "nobody").exit_code == 2
    files = service.server.log_path.parent.glob("*.*")
    assert new not in keys("list").stdout
    assert not any(new.encode() in file.read_bytes() for file in files)


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1", "[::1]:8000"])
def test_the_names_of_this_machine_are_allowed(api, host):
    assert api.get("/v1/jobs", headers={"Host": host, "Origin": f"http://{host}"}).status_code == 200


@pytest.mark.parametrize("host", ["rebound.example", "localhost.rebound.example", "127.0.0.1.rebound.example:80"])
def test_a_page_cannot_reach_the_server_under_its_own_name(api, host):
    response = api.get("/v1/jobs", headers={"Host": host, "Origin": f"http://{host}"})
    assert "MANYWAYS_ALLOWED_HOSTS" in problem(response, 400, "host_not_allowed")["detail"]


@pytest.mark.parametrize(
    "origin", ["https://other.example", "null", "http://127.0.0.1:1", "https://planner.example.org"]
)
def test_a_page_of_another_origin_cannot_drive_the_server(api, origin):
    response = api.post("/v1/jobs", json={"map": RING, "label": origin}, headers={"Origin": origin})
    problem(response, 403, "origin_not_allowed")
    assert "access-control-allow-origin" not in response.headers
    assert api.get("/v1/jobs", params={"label": origin}).json()["jobs"] == []


def test_an_origin_of_the_setting_may_call_and_read_errors(api):
    origin = {"Origin": "https://planner.example"}
    asking = {
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "authorization,idempotency-key",
    }
    assert api.options("/v1/jobs", headers=origin | asking).status_code == 200
    for request, status in ({"map": RING}, 201), ({}, 422):
        response = api.post("/v1/jobs?wait=60", json=request, headers=origin)
        assert (response.status_code, response.headers["access-control-allow-origin"]) == (status, origin["Origin"])
        assert "Location" in response.headers["access-control-expose-headers"]


def test_another_address_is_refused_without_keys_unless_allowed(tmp_path, monkeypatch):
    monkeypatch.setattr("manyways.service.monitoring.logs.configure", lambda _: None)
    url = f"sqlite:///{tmp_path}/manyways.db"
    with socket.create_server(("127.0.0.1", 0)) as taken:  # so that a server which is let through cannot listen

        def serve(**settings):
            return manyways(
                "serve", "--host", "0.0.0.0", "--port", str(taken.getsockname()[1]), database_url=url, **settings
            )

        assert (serve().exit_code, "manyways keys create" in serve().stderr) == (2, True)
        assert "cannot listen" in serve(auth="open").stderr
        assert "cannot listen" in serve(auth="keys").stderr
        manyways("keys", "create", database_url=url)
        assert "cannot listen" in serve().stderr


@pytest.mark.parametrize(
    ("command", "settings", "words"),
    [
        ("serve", {"workers": "none"}, "MANYWAYS_WORKERS"),
        ("worker", {"database_url": "sqlite:///unused.db"}, "needs PostgreSQL"),
        ("keys list", {"database_url": "mysql://a:secret@b/c"}, "MANYWAYS_DATABASE_URL must be like"),
        ("keys list", {"database_url": "sqlite://"}, "MANYWAYS_DATABASE_URL must be like"),
        ("expire --days -1", {}, "--days"),
    ],
)
def test_a_bad_setting_is_named(command, settings, words):
    done = manyways(*command.split(), **settings)
    assert (done.exit_code, words in done.stderr, "secret" in done.stderr) == (2, True, False)
