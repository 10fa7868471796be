"""Maps that children keep open, and share through files."""

import numpy as np
import pytest

from manyways.maps import Map
from manyways.service.tasks import stored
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
        return stored.stored_map(map.digest, map.blocked.size)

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
