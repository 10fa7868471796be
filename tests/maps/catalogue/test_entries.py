import hashlib
import json
import shutil

import pytest

from manyways.maps import CATALOGUE, Map, MapUnavailableError, load_map
from manyways.maps.cec2021 import FILE_SHA256
from manyways.solver import solve
from tests.samples import published_routes

PROBLEMS = range(1, 13)
DIGESTS = {
    "roads-congestion-40": "23b63062c4c0b16b",
    "roads-congestion-64": "593f5ca01c9cce71",
    "roads-layers-40": "26f8c6cdc7fd86aa",
    "roads-layers-64": "b1348f77c706d373",
    "roads-waypoints-40": "94137b13d82e875d",
    "roads-waypoints-64": "f63c6eb9ebd96060",
    "landscape-96": "1db51f60c98d5262",
    "warehouse-25": "975ac63344d1f145",
}


def facts(map):
    return map.width, map.height, map.objectives


@pytest.mark.parametrize("id", DIGESTS)
def test_a_generated_map_never_changes(id):
    assert load_map(id).digest.startswith(DIGESTS[id])


@pytest.mark.parametrize("id", DIGESTS)
def test_a_generated_map_has_the_ties_and_trade_offs_that_its_entry_states(id):
    entry, map = CATALOGUE[id], load_map(id)
    result = solve(map, algorithm="exact")
    assert (facts(entry), entry.waypoints, entry.is_available()) == (facts(map), len(map.waypoints), True)
    assert (len(result.front), result.route_count) == (entry.front_size, entry.route_count)
    assert result.route_count > len(result.front)
    assert len({point.costs[0] for point in result.front}) >= 5


def test_facts_need_no_download():
    entry = CATALOGUE["cec2021-12"]
    assert entry.summary == "CEC 2021 roads with 2 layers and 2 waypoints"
    assert (entry.width, entry.objectives, entry.route_count) == (40, ("length", "f1", "f2"), 22)
    assert list(CATALOGUE) == [*DIGESTS, "town-streets", *(f"cec2021-{number}" for number in PROBLEMS)]


@pytest.mark.parametrize("number", PROBLEMS)
def test_a_problem_is_the_same_by_id_by_path_inline_and_from_matlab(number, data, monkeypatch):
    monkeypatch.setenv("MANYWAYS_CEC2021_DIR", str(data / "cec2021"))
    entry, path = CATALOGUE[f"cec2021-{number}"], data / "cec2021" / f"Problem_{number}.json"
    map, from_matlab = load_map(entry.id), load_map(data / "cec2021" / "mat" / f"Problem_{number}.mat")
    assert map == load_map(path) == Map.from_dict(json.loads(path.read_text())) == from_matlab
    assert (facts(entry), entry.waypoints) == (facts(map), len(map.waypoints))
    assert hashlib.sha256(path.read_bytes()).hexdigest() == FILE_SHA256[number]
    result = solve(from_matlab, algorithm="exact")
    assert (len(result.front), result.route_count) == (entry.front_size, entry.route_count)
    assert {tuple(tuple(cell) for cell in r.cells.tolist()) for r in result.routes()} == published_routes(data, number)


def test_only_a_genuine_problem_has_the_papers_budget(data):
    problem = json.loads((data / "cec2021" / "Problem_5.json").read_text())
    assert Map.from_dict(problem).budget == (800, 200_000)
    changed = Map.from_dict(problem | {"Red_areas": problem["Red_areas"][1:]})
    assert (changed.budget, changed.objectives) == (None, None)


def test_the_named_folder_may_hold_matlab_files(data, tmp_path, monkeypatch):
    shutil.copy(data / "cec2021" / "mat" / "Problem_1.mat", tmp_path)
    monkeypatch.setenv("MANYWAYS_CEC2021_DIR", str(tmp_path))
    assert load_map("cec2021-1").budget == (300, 15_000)


@pytest.mark.parametrize("content", ['{"Map": [[0, 0]]}', "{"])
def test_another_file_under_a_problems_name_is_refused(content, tmp_path, monkeypatch):
    (tmp_path / "Problem_1.json").write_text(content)
    monkeypatch.setenv("MANYWAYS_CEC2021_DIR", str(tmp_path))
    with pytest.raises(MapUnavailableError, match="is not the competition's problem 1"):
        load_map("cec2021-1")
