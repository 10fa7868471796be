"""Large answers and large requests, and callers who leave."""

import json
import random
import zlib

import pytest
from sqlalchemy import func, select, update

from manyways.maps import Map
from manyways.service.store import tables
from manyways.solver import solve
from tests.service.calls import RING, in_database, problem, read, room, solved, submitted, with_new_key
from tests.service.servers import has_ended, until


def stored_size(connection, id):
    parts = tables.jobs.c.request, tables.jobs.c.summary, tables.results.c.document, tables.results.c.route_set
    query = select(*map(func.length, parts)).join_from(tables.jobs, tables.results).where(tables.jobs.c.id == id)
    return sum(connection.execute(query).one())


def test_a_trip_with_many_ties_stores_its_graph_and_answers_with_its_routes(api, service):
    expected = solve(Map.from_dict(room(18))).to_dict()
    assert len(expected["routes"]) == 2000
    for job in solved(api, map=room(18)), read(api, submitted(api, {"map": room(18)}), wait=60):
        assert job["result"] == expected
        assert read(api, job["id"]) == job
        assert in_database(service.server.database_url, stored_size, job["id"]) < 10_000


def test_a_large_listing_that_version_one_stored_is_sent_as_it_is(api, service):
    job = solved(api, map=room(18))
    listing = job["result"] | {"reason": "as it was stored"}
    change = update(tables.results).filter_by(job_id=job["id"])
    change = change.values(document=zlib.compress(json.dumps(listing).encode()))
    in_database(service.server.database_url, lambda connection: connection.execute(change))
    assert read(api, job["id"]) == job | {"result": listing}


def test_a_large_request_comes_back_whole(api):
    avoid = [[x, y] for x in range(3, 120) for y in range(3, 120)]
    request = {"map": room(120), "goal": [1, 1], "avoid": avoid}
    accepted = api.post("/v1/jobs?wait=0", json=request).json()
    job = read(api, accepted["id"], wait=60)
    assert (
        accepted["request"]["avoid"] == job["request"]["avoid"] == solved(api, **request)["request"]["avoid"] == avoid
    )
    assert job["result"]["route_count"] == "2"


@pytest.mark.parametrize(
    ("accepted", "encoding"),
    [("gzip, br", "gzip"), ("br;q=1, GZIP;q=0.5", "gzip"), ("gzip;q=0, br", None), ("identity", None)],
)
def test_answers_are_compressed_for_those_who_accept_that(sqlite_service, accepted, encoding):
    api = sqlite_service.server.client
    small, large = (f"/v1/jobs/{solved(api, map=room(side))['id']}" for side in (5, 18))
    for path in small, large, f"{large}/routes", f"{large}/export?format=csv&limit=500", "/v1/jobs":
        response, plain = (api.get(path, headers={"Accept-Encoding": value}) for value in (accepted, "identity"))
        assert (response.headers.get("content-encoding"), response.content) == (encoding, plain.content)
        assert (response.num_bytes_downloaded < len(plain.content) / 2) == bool(encoding)


def test_callers_who_read_nothing_share_one_file_and_hold_no_reader(sqlite_service):
    server = sqlite_service.server
    path = f"/v1/jobs/{solved(server.client, map=room(250))['id']}"

    def unlinked_bodies():
        return [link for link in server.descriptors() if "body-" in link]

    with server.connections([f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n"] * 20) as sockets:
        assert {each.recv(12) for each in sockets} == {b"HTTP/1.1 200"}
        assert len(unlinked_bodies()) == 1
        assert len(server.client.get(path).content) > 8 * 10**6
    until(lambda: not unlinked_bodies())


def test_views_hold_up_no_submission_and_end_when_their_callers_leave(sqlite_service):
    server, api = sqlite_service.server, sqlite_service.server.client
    large = solved(api, map=room(700), max_routes=1)
    view = f"GET /v1/jobs/{large['id']}/routes?pick=diverse&limit=1000 HTTP/1.1\r\nHost: localhost\r\n\r\n"

    with server.connections([view] * 6) as sockets, with_new_key(server) as other:
        readers = until(lambda: len(found := server.busy()) == 2 and found)
        submitted(api, {"map_id": large["map_id"], "goal": [1, 1]})
        submitted(api, {"map": room(200), "goal": [1, 1]})
        assert other.get(f"/v1/jobs/{solved(other, map=RING)['id']}/usage").is_success
        for each in sockets:
            each.setblocking(False)
            with pytest.raises(BlockingIOError):
                each.recv(1)
    until(lambda: all(map(has_ended, readers)), 10)


def test_a_large_map_is_read_back_whole(api):
    rng = random.Random(0)
    layer = [[rng.choice([0, 0.5, 1e9 + 0.25]) for _ in range(300)] for _ in range(500)]
    grid = ["".join(rng.choices(".#R", k=300)) for _ in range(250)] + ["." * 300] * 250
    document = {"grid": grid, "layers": {'a "b"': layer, "c": layer[::-1]}, "origin": [1, 2, 0], "start": [0, 499]}
    document["elevation"] = [[rng.randint(-99, 99) / 4 for _ in range(300)] for _ in range(500)]
    facts = api.post("/v1/maps", json=document).json()
    assert facts.pop("remarks") == []
    assert api.get(f"/v1/maps/{facts['id']}").json() == facts | {"map": Map.from_dict(document).to_dict()}
    problem(api.post("/v1/jobs", json={"map_id": facts["id"], "goal": [300, 0]}), 422, "cell_off_map")
