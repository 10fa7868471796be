import math

import pytest

from manyways.maps import Map, load_map
from manyways.solver import solve
from manyways.solver.exports import FORMATS, export
from manyways.solver.routes.decimals import from_decimal, to_decimal
from tests.service.calls import RING, pages, problem, room, solved

TOWN = {"grid": ["S.R..G", "..#...", "......", "......"]}


@pytest.fixture
def town(api):
    """The job's path, and what the solver gives for it in Python."""
    return f"/v1/jobs/{solved(api, map=TOWN, max_routes=1)['id']}", solve(Map.from_dict(TOWN))


def shown(result, routes):
    return [result.route_to_dict(route) for route in routes]


def test_the_shortlist_and_its_routes(api):
    path = f"/v1/jobs/{solved(api, map_id='roads-layers-64', max_routes=1)['id']}"
    result = solve(load_map("roads-layers-64"))
    page, whole = api.get(f"{path}/front?pick=spread&limit=6").json(), result.to_dict(0)["front"]
    assert page == {"total": 53, "front": [whole[i] | {"point": i} for i in result.shortlist(6)], "next": None}
    assert api.get(f"{path}/front?pick=spread").json()["front"] == page["front"][:5]
    routes = api.get(f"{path}/routes?pick=spread&limit=3").json()["routes"]
    assert routes == shown(result, [result.route(0, point) for point in result.shortlist(3)])
    for refused in "front?pick=spread&offset=1", "front?pick=random", "routes?pick=spread&point=0":
        assert api.get(f"{path}/{refused}").status_code == 422


def test_pages_hold_the_whole_front_and_every_route(api, town):
    path, result = town
    assert len(result.front) > 1
    assert list(pages(api, f"{path}/front?limit=1", "front")) == result.to_dict()["front"]
    assert list(pages(api, f"{path}/routes?limit=2", "routes")) == shown(result, result.routes())
    assert list(pages(api, f"{path}/routes?limit=1&point=1", "routes")) == shown(result, result.routes(1))
    assert api.get(f"{path}/routes?point=1").json()["total"] == str(result.front[1].route_count)
    assert api.get(f"{path}/routes?offset=999").json() == {"total": str(result.route_count), "routes": [], "next": None}
    assert api.get(f"{path}/front?offset={10**30}").json()["front"] == []


def test_any_offset_of_astronomically_many_routes(api):
    job = solved(api, map=room(40), max_routes=3)
    total, path = math.comb(78, 39), f"/v1/jobs/{job['id']}/routes"
    assert (job["result"]["route_count"], job["result"]["routes_truncated"]) == (str(total), True)
    result = solve(Map.from_dict(room(40)))
    last = list(pages(api, f"{path}?offset={total - 3}&limit=2", "routes"))
    assert last == shown(result, result.routes(offset=total - 3))
    assert len(last) == 3


def test_counts_past_the_digits_that_python_converts_and_pages_cut_by_cells(api):
    diamonds = 15_000  # each is passed above or below
    grid = ["...#" * diamonds + "#", ".#.." * diamonds + ".", "...#" * diamonds + "#"]
    job = solved(api, map={"grid": grid, "start": [0, 1], "goal": [4 * diamonds, 1]}, max_routes=0)
    assert from_decimal(job["result"]["route_count"]) == 2**diamonds
    offset = 2 ** (diamonds - 1)
    page = api.get(f"/v1/jobs/{job['id']}/routes?offset={to_decimal(offset)}").json()
    assert len(page["routes"]) == 12
    assert page["next"].endswith(f"offset={to_decimal(offset + 12)}")


def test_picks(api):
    path, result = f"/v1/jobs/{solved(api, map=room(9), max_routes=0)['id']}/routes", solve(Map.from_dict(room(9)))
    assert api.get(f"{path}?pick=diverse&limit=4").json()["routes"] == shown(result, result.diverse(4))
    sample = api.get(f"{path}?pick=random&seed=5").json()
    assert sample == {"total": "12870", "routes": shown(result, result.sample(10, seed=5)), "next": None}


def test_usage(api):
    path = f"/v1/jobs/{solved(api, map={'grid': ['S.#', '..G']})['id']}/usage"
    assert api.get(path).json() == {
        "total": "2",
        "cells": [[0, 0], [1, 0], [0, 1], [1, 1], [2, 1]],
        "shares": [1, 0.5, 0.5, 1, 1],
        "unavoidable": [[0, 0], [1, 1], [2, 1]],
    }
    assert api.get(f"/v1/jobs/{solved(api, map=RING)['id']}/usage?point=0").json()["shares"] == [1] * 7


def test_every_view_of_a_job_without_a_route_is_empty(api):
    path = f"/v1/jobs/{solved(api, map={'grid': ['S#G']})['id']}"
    for view, name in ("front", "front"), ("routes", "routes"), ("routes?pick=diverse", "routes"), ("usage", "cells"):
        assert api.get(f"{path}/{view}").json()[name] == []


@pytest.mark.parametrize("format", FORMATS)
def test_exports(api, town, format):
    path, result = town
    response = api.get(f"{path}/export", params={"format": format, "point": 1, "limit": 1})
    assert response.headers["content-type"] == FORMATS[format].media_type
    assert response.headers["content-disposition"].endswith(f'{FORMATS[format].suffix}"')
    if format in ("cec", "csv", "geojson"):
        assert response.content == b"".join(export(result, format, point=1, limit=1).chunks)
    else:
        assert response.content.startswith(
            {
                "png": b"\x89PNG",
                "svg": b"<",
                "geotiff": b"II*",
            }[format]
        )


def test_a_large_export_is_streamed_and_leaves_no_file_and_a_huge_one_is_refused(api, service):
    path = f"/v1/jobs/{solved(api, map=room(40), max_routes=0)['id']}/export?format=geojson"
    response = api.get(f"{path}&limit=4000", headers={"Accept-Encoding": "identity"})
    assert int(response.headers["content-length"]) > 2**20
    assert len(response.json()["features"]) >= 4000
    assert not list(service.server.log_path.parent.glob("manyways-*/body-*"))
    assert "limit" in problem(api.get(path), 422, "export_too_large")["detail"]


@pytest.mark.parametrize(
    ("view", "field"),
    [
        ("routes?point=99", "point"),
        ("routes?offset=-1", "offset"),
        ("routes?offset=1e3", "offset"),
        ("routes?limit=10001", "limit"),
        ("routes?pick=best", "pick"),
        ("routes?pick=diverse&offset=1", "offset"),
        ("routes?pick=diverse&limit=1001", "limit"),
        ("routes?pik=diverse", "pik"),
        ("usage?point=99", "point"),
        ("front?limit=0", "limit"),
        ("export", "format"),
        ("export?format=pdf", "format"),
    ],
)
def test_a_bad_parameter_is_named(api, town, view, field):
    response = api.get(f"{town[0]}/{view}")
    assert (response.status_code, response.json()["field"]) == (422, field)
    assert field in response.json()["detail"]
