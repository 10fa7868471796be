"""Both clients against a live server."""

import io
import json
import math
import uuid
from datetime import datetime, timedelta
from itertools import islice

import httpx
import networkx
import numpy as np
import pytest

from manyways.maps import Map, RoadMap, load_map
from manyways.service.api.schemas import JobRequest
from manyways.service.client import Client, ServiceError
from manyways.solver import solve
from manyways.solver.query.fields import RequestFields
from tests.maps.road_files import OSM
from tests.service.calls import RING, endless, room


@pytest.fixture
def client(connect, sqlite_service):
    return connect(sqlite_service.server.url)


def test_a_shortlist_has_each_points_place(client):
    job, result = client.solve("roads-layers-64", max_routes=0), solve(load_map("roads-layers-64"))
    points = [(point.point, point.costs) for point in client.front(job.id, pick="spread", limit=4)]
    assert points == [(place, result.front[place].costs) for place in result.shortlist(4)]


def test_every_field_of_a_job_is_typed():
    assert set(JobRequest.model_fields) == {"map", "map_id", *RequestFields.__annotations__}


def test_solve_gives_what_the_solver_gives(client):
    map = Map.from_dict(RING)
    job = client.solve(map, start=np.array([0, 1]), avoid=set(), limits={"length": np.int64(9)}, label="ring")
    assert (job.status, job.label) == ("succeeded", "ring")
    assert job.model_dump(mode="json", exclude_unset=True)["result"] == solve(map).to_dict()
    assert client.job(job.id).result == job.result
    assert [point.costs for point in client.front(job.id)] == [(7, 0, 0.5), (7, 1, 0)]
    assert client.usage(job.id).unavoidable == [(0, 1), (4, 1)]
    assert len(json.loads(client.export(job.id, "geojson", point=1))["features"]) == 1


def test_routes_are_paged_and_picked(client):
    job, expected = client.solve(room(7), max_routes=0), solve(Map.from_dict(room(7)))
    cells = [list(map(tuple, route.cells.tolist())) for route in expected.routes()]
    assert [route.cells for route in client.routes(job.id)] == cells
    assert len(cells) == math.comb(12, 6)
    assert [route.cells for route in client.routes(job.id, offset=300, limit=510)] == cells[300:810]
    assert len(list(client.routes(job.id, pick="diverse", limit=3))) == 3


def test_pages_are_fetched_only_as_they_are_read(sqlite_service):
    with Client(sqlite_service.server.url) as client:
        job = client.solve(room(40), max_routes=0)
        assert job.result.route_count == math.comb(78, 39)
        assert len(list(islice(client.routes(job.id), 3))) == 3


def test_a_job_is_waited_for_cancelled_listed_and_deleted(client):
    label, request = str(uuid.uuid4()), endless()
    job = client.submit(request.pop("map"), label=label, **request)
    with pytest.raises(TimeoutError):
        client.wait(job.id, timeout=0.05)
    client.cancel(job.id)
    assert client.wait(job.id).status == "cancelled"
    earlier = datetime.now() - timedelta(hours=1)
    assert [found.id for found in client.jobs(label=label, status="cancelled", since=earlier)] == [job.id]
    assert list(client.jobs(label=label, until=earlier)) == []
    client.delete(job.id)
    with pytest.raises(ServiceError) as refusal:
        client.job(job.id)
    assert refusal.value.status == 404


def test_a_lost_answer_makes_no_second_job(sqlite_service):
    class LosesTheFirstAnswer(httpx.HTTPTransport):
        lost = False

        def handle_request(self, request):
            response = super().handle_request(request)
            if not self.lost:
                self.lost = True
                response.close()
                raise httpx.ReadError("connection reset")
            return response

    label = str(uuid.uuid4())
    with Client(sqlite_service.server.url, transport=LosesTheFirstAnswer()) as client:
        job = client.solve(RING, label=label)
        assert [found.id for found in client.jobs(label=label)] == [job.id]


def test_a_refusal_names_the_field_and_the_cell(client):
    with pytest.raises(ServiceError, match=r"start \[1, 1\] is blocked") as refusal:
        client.solve(RING, start=(1, 1))
    error = refusal.value
    assert (error.status, error.code, error.field, error.cell) == (422, "blocked_cell", "start", (1, 1))


def test_maps_are_uploaded_read_and_deleted(client, tmp_path):
    (tmp_path / "open.csv").write_text("1,1,1\n0,0,1\n")
    (tmp_path / "risk.csv").write_text("1,2,3\n0,0,4.5\n")
    facts = client.upload_map(tmp_path / "open.csv", invert=True, name="yard", layers={"risk": tmp_path / "risk.csv"})
    assert (facts.name, facts.width, facts.layers) == ("yard", 3, ["risk"])
    assert client.solve(facts.id, start=(0, 0), goal=(2, 1)).result.front[0].costs == (4, 10.5)
    assert client.add_map(client.get_map(facts.id)).id == facts.id
    assert {facts.id, "roads-layers-40"} <= {map.id for map in client.maps()}
    client.delete_map(facts.id)
    assert facts.id not in {map.id for map in client.maps()}


def test_a_road_map_is_solved_stored_and_read_back(client):
    graph = networkx.DiGraph([(7, "7", {"time": 1.5}), ("7", 2**62 + 1, {"time": 1}), (7, 2**62 + 1, {"time": 9})])
    roads = RoadMap.from_networkx(graph)
    for map in roads, networkx.node_link_data(graph), client.add_map(roads).id:
        job = client.solve(map, start=7, goal=2**62 + 1)
        assert [(route.nodes, route.edges, route.cells) for route in job.result.routes] == [
            ([7, "7", 2**62 + 1], [0, 2], [])
        ]
    assert list(client.routes(job.id)) == job.result.routes
    assert (client.usage(job.id).edges, client.usage(job.id).unavoidable) == ([0, 2], [0, 2])
    assert client.get_map(job.map_id) == roads
    assert [client.upload_map(OSM.encode(), profile=profile).edges for profile in (None, "foot")] == [3, 4]
    town = client.get_map("town-streets")
    (snap,) = client.solve(town, goal=town.positions[3] + 1e-5).result.snapped
    assert (snap.given, snap.used) == (tuple(town.positions[3] + 1e-5), town.ids[3])


def test_a_job_s_request_can_be_solved_again(client):
    job = client.solve(RING, objectives=["risk"], label="again")
    assert client.solve(**job.request).result == client.wait(client.submit(**job.request).id).result == job.result


def test_a_map_is_uploaded_from_bytes_and_open_files(client, tmp_path):
    (path := tmp_path / "yard.csv").write_text("0,0,0\n1,1,0\n")
    data, expected = path.read_bytes(), client.upload_map(path).id
    with path.open("rb") as binary, path.open() as text:
        uploads = [client.upload_map(file) for file in (data, io.BytesIO(data), binary, text, ("own.csv", data))]
    assert {facts.id for facts in uploads} == {expected}
    assert [facts.name for facts in uploads] == ["map", "map", "yard.csv", "yard.csv", "own.csv"]
    assert client.upload_map(data, layers={"a": b"1,2,3\n4,5,6", "b": b"1,1,1\n1,1,2"}).layers == ["a", "b"]


def test_an_upload_takes_every_form_of_legend_that_load_map_does(client, tmp_path):
    (tmp_path / "key.csv").write_text("41,1\n82,2.5\n")
    (tmp_path / "map.csv").write_text("0,7,,12\n-1,0.5,X,3\n")
    (tmp_path / "cover.csv").write_text("41,41,82,82\n41,41,41,41\n")
    legend = [{(6, 8): "start", range(10, 13): "goal", "": "wall", np.int64(-1): "wall"}, "<1=0.25,x=wall,other=4"]
    options = {"legend": legend, "layers": {"cover": tmp_path / "cover.csv"}, "elevation": tmp_path / "cover.csv"}
    options["layer_legends"] = {"cover": tmp_path / "key.csv"}
    facts = client.upload_map(tmp_path / "map.csv", **options)
    assert (client.get_map(facts.id), facts.remarks) == (load_map(tmp_path / "map.csv", **options), [])
    assert "set read_as to 'cost'" in client.upload_map(tmp_path / "cover.csv").remarks[0]
    assert client.upload_map(tmp_path / "cover.csv", read_as="cost").remarks == []
