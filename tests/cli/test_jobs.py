import json
import socket

import pytest

from tests.service.calls import RING, endless, solved, submitted, with_new_key
from tests.service.servers import Server


@pytest.fixture(scope="module")
def server(tmp_path_factory, kernels):
    with Server(tmp_path_factory.mktemp("jobs"), workers=1, readers=1, auth="keys") as server:
        yield server.ready()


@pytest.fixture
def api(server, monkeypatch):
    with with_new_key(server) as client:
        monkeypatch.setenv("MANYWAYS_URL", server.url)
        monkeypatch.setenv("MANYWAYS_API_KEY", client.headers["Authorization"].split()[1])
        yield client


def test_list_is_newest_first_and_filters(manyways, api):
    first, second = solved(api, map=RING, label="[red]one"), solved(api, map_id="roads-layers-40")
    rows = [line.split() for line in manyways("jobs list").stdout.splitlines()[1:]]
    assert [row[:2] for row in rows] == [[second["id"], "succeeded"], [first["id"], "succeeded"]]
    assert (rows[0][-2:], rows[1][-2:]) == (["roads-layers-40", "23"], ["2", "[red]one"])
    for flags, job in (("--label [red]one", first), ("--map-id roads-layers-40", second), ("--limit 1", second)):
        assert [found["id"] for found in json.loads(manyways(f"jobs list --json {flags}").stdout)] == [job["id"]]
    assert (
        manyways("jobs list --json --status failed").stdout
        == manyways("jobs list --json --until 2001-01-01").stdout
        == "[]\n"
    )


def test_show_prints_the_front_or_the_servers_document(manyways, api):
    job = solved(api, map=RING)
    assert "    0       7           0   0.5       1\n" in manyways(f"jobs show {job['id']}").stdout
    assert json.loads(manyways(f"jobs show {job['id']} --json").stdout) == job


def test_a_job_on_a_road_map_is_shown_and_exported(manyways, api):
    id = solved(api, map_id="town-streets", start=[-30.0104, 44.9942])["id"]
    assert "start was moved from [-30.0104, 44.9942] to node 84.\n" in manyways(f"jobs show {id}").stdout
    assert "Ring Road, Station Road" in api.get(f"/v1/jobs/{id}/export?format=svg").text
    assert "is for grids" in api.get(f"/v1/jobs/{id}/export?format=cec").json()["detail"]


def test_wait_exits_as_solve_would(manyways, api):
    id = solved(api, map={"grid": ["S#G"]})["id"]
    assert "No route exists" in manyways(f"jobs show {id} --wait", 3).stdout


def test_cancel_stops_a_job_and_leaves_an_ended_one(manyways, api):
    id = submitted(api, endless())
    assert manyways(f"jobs cancel {id}").stdout == f"{id} is cancelled\n"
    assert "was cancelled" in manyways(f"jobs show {id} --wait", 1).stderr
    assert "had already succeeded" in manyways(f"jobs cancel {solved(api, map=RING)['id']}").stdout


def test_refusals_say_what_to_do(manyways, api):
    assert "nothing" in manyways("jobs show nothing", 2).stderr
    assert "--api-key" in manyways("jobs list", 2, MANYWAYS_API_KEY=None).stderr
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert "manyways serve" in manyways(f"jobs list --url http://127.0.0.1:{deaf.getsockname()[1]}", 1).stderr
