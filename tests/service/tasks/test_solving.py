import json

import pytest

from manyways.maps import Map, load_map
from manyways.service.records import JobSpec
from manyways.service.settings import Settings
from manyways.service.tasks import packing, solving
from manyways.solver import solve
from manyways.solver.search.budget import Budget
from tests.service.calls import RING, endless


@pytest.fixture
def attempt(monkeypatch):
    """A trial in this process, which must not be killed for overrunning."""
    monkeypatch.setattr(Budget, "report_seconds", Budget.report_seconds)
    monkeypatch.setattr(solving, "_TRIAL_GRACE_SECONDS", 1000)
    monkeypatch.setattr(solving, "_GRACE_MEGABYTES", 10**6)
    monkeypatch.setattr(solving.kernels, "_loaded", {"exact"})

    def run(map, cpu_seconds):
        map = Map.from_dict(map)
        spec = JobSpec(json.dumps({"map_id": "m", "algorithm": "exact"}), 100, map.digest, map.blocked.size)
        return solving.admit(spec, map.to_bytes(), Settings().limits, cpu_seconds)

    return run


def test_a_trial_gives_the_whole_result_or_none(attempt):
    assert json.loads(attempt(RING, 200).listing) == solve(Map.from_dict(RING)).to_dict()
    assert attempt(endless()["map"], 0.02) is None


def test_a_road_maps_tables_are_built_before_its_trial_begins(monkeypatch):
    town = load_map("town-streets")
    request = {"map_id": "m", "algorithm": "exact", "start": town.positions[0].tolist()}
    monkeypatch.setattr(solving.kernels, "_loaded", {"exact"})
    monkeypatch.setattr(solving, "stored_map", lambda *_: town)
    monkeypatch.setattr(solving, "_try", lambda map, *_: set(vars(map)["_derived"]))
    built = solving.try_job(JobSpec(json.dumps(request), 9, town.digest, packing.cells_of(town)), Settings().limits, 0)
    assert {"graph", ("nodes by position", True)} <= built


def test_a_job_keeps_to_one_thread(attempt, monkeypatch):
    seen = []
    monkeypatch.setattr(solving, "solve", lambda map, **arguments: seen.append(arguments["threads"]) or solve(map))
    attempt(RING, 200)
    assert seen == [1]
