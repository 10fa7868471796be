"""Maps that children keep open, and share through files."""

import numpy as np
import pytest

from manyways.maps import Map
from manyways.maps.catalogue.town import generate_town
from manyways.service.tasks import stored
from manyways.service.tasks.packing import cells_of
from manyways.solver import solve

MEGABYTE = 2**20


def large(seed):
    """A megabyte of arrays."""
    rng = np.random.default_rng(seed)
    return Map(rng.random((320, 320)) < 0.1, layers={"risk": rng.integers(1, 5, (320, 320))}, origin=(1, 2, 0))


@pytest.fixture
def open_map(monkeypatch):
    def open(map):
        def fetch(kind, digest):
            open.fetched += 1
            return map.to_bytes()

        monkeypatch.setattr(stored.parent, "fetch", fetch)
        return stored.stored_map(map.digest, cells_of(map))

    open.fetched = 0
    return open


def test_a_map_is_decoded_once_for_all_children_and_stays_open(tmp_path, open_map):
    map, opened = large(0), []
    for _ in range(2):  # as two children
        stored.share_maps(tmp_path, 10 * MEGABYTE)
        opened.append(open_map(map))
        assert open_map(map) is opened[-1]
    assert open_map.fetched == 1
    for array in opened[1].blocked, opened[1].congested, opened[1].weights.values:
        assert not array.flags.owndata
        assert not array.flags.writeable
    assert opened[1].to_bytes() == map.to_bytes()
    trip = {"start": (5, 5), "goal": (15, 15), "snap": 3}
    assert solve(opened[1], **trip).to_dict() == solve(map, **trip).to_dict()


@pytest.mark.parametrize("has_text_ids", [False, True])
def test_a_road_map_is_shared_too_and_keeps_its_tables(tmp_path, open_map, monkeypatch, has_text_ids):
    map = generate_town(5000)
    if has_text_ids:
        map = map.replace(nodes=[f"n{id}" for id in map.nodes], start=None, goal=None)
    for _ in range(2):  # as two children
        stored.share_maps(tmp_path, 10 * MEGABYTE)
        opened = open_map(map)
    assert open_map.fetched == 1
    for array in opened.tails, opened.weights.values, opened.positions, opened.shapes.points, opened.names.numbers:
        assert not array.flags.owndata
    assert opened.to_bytes() == map.to_bytes()
    trip = {"start": map.positions[0], "goal": map.ids[5], "avoid_edges": [map.nodes[[map.tails[9], map.heads[9]]]]}
    expected = solve(map, **trip).to_dict()
    assert solve(opened, **trip).to_dict() == expected
    tables = dict(vars(opened)["_derived"])
    assert solve(open_map(map), **trip).to_dict() == expected
    assert all(vars(open_map(map))["_derived"][name] is table for name, table in tables.items())


def test_the_files_stay_within_the_setting_and_the_least_recently_used_goes(tmp_path, open_map):
    stored.share_maps(tmp_path, int(2.5 * MEGABYTE))
    first, second, third = map(large, range(3))
    for each in first, second, first, third:
        open_map(each)
    assert {path.stem for path in tmp_path.glob("*.map")} == {first.digest, third.digest}
    assert open_map(second).to_bytes() == second.to_bytes()


@pytest.mark.parametrize(("folder", "most_bytes"), [(".", 0), (".", 1000), ("gone", 10 * MEGABYTE)])
def test_a_map_that_cannot_have_a_file_is_opened_all_the_same(tmp_path, open_map, folder, most_bytes):
    stored.share_maps(tmp_path / folder, most_bytes)
    assert open_map(large(0)).to_bytes() == large(0).to_bytes()
    assert (open_map.fetched, list(tmp_path.rglob("*.map"))) == (1, [])
