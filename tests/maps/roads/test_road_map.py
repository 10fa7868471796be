import pickle

import numpy as np
import pytest

from manyways.maps import InputError, RoadMap
from manyways.maps.roads.parts import Names, Shapes
from tests.maps.road_files import ROADS

FULL = ROADS.replace(shapes=Shapes(np.array([0, 1, 1, 1]), np.array([[7.2, 43.1]])))
BARE = RoadMap([5, 3], [0], [1], {"cost": [70000]})
# Version 1 of the stored form, by digest. Never write these again: add samples of a new version.
STORED = {
    "42c50049c8a727c856de95b5af1d5be94e536ea2081bb30e97f44a875b73870a": (
        "4d57524f4144530178016d51cd4ec3300c4e798e0955be70c9a1fb81b18ac32e1347103b966a4adb9405ba664a53d0849078009e09ae"
        "1c40e291b093b24a13565bd7df677f769cf780b16710c6885d0371928015aa6a80c3859a004fc669ca13584b511c62a536992a0a59af"
        "6c6bea9e1df291abd9ea4659a53d539e9356c794ca3476b5d5aab6ae0f7193ae063127e50afea46ab1917d033f522576d2841109b4c3"
        "fda01ec5b847530eb99185b210c36d1b456216b624961b3c2f2cae9797f1643c3a43e44e8b0ae22907a7d26d436d24f0e1694446abb0"
        "baaa808f5c1ce1d0e0878b13b8696558c8b03aa12ef9cc929333d4c5e74a3c844b6ba4b44025bac0f36089402a033e454c67f732b7ea"
        "d113be0bacf5b6a182c60a43f353fe93d8b9d539810cd217868697b87f8f08e8acff1fcc1df4baf09e1dff1fb39f0f97871fd2243bf4"
        "df5f6483b9f36f5e8f72a857c03e5910fc023fdd93e9"
    ),
    "ea807d2ba2162803c19a346164133a28a7b4b37a253a79056354dec11f4aaa7a": (
        "4d57524f4144530178015d8f610a022110855da27bc4fcf6c76e04c5d24d446276b5324463748b253a743748d7daa001f1cd93f7cdf8"
        "628c3d0089700cd00a01118d0dc0616f36c04523251770d6a8febda3a7ce28a5dd210ee47eaf355f4f19e7952eee2e718a6771d4b4aa"
        "337d680a5d72e8492b13a17583b5b94b7b1479f268bf7a8a960d7b1f22f06d3d579a07bebbe83e9a5b9af94987883453ef385ebd7131"
        "13e433fd9955e92cb348b52817abde2f754c7e"
    ),
}


@pytest.mark.parametrize(("map", "digest"), list(zip((FULL, BARE), STORED, strict=True)))
def test_what_was_stored_opens_whole_and_keeps_its_digest(map, digest):
    opened = RoadMap.from_bytes(bytes.fromhex(STORED[digest]))
    assert (opened.to_dict(), opened.digest, map.digest) == (map.to_dict(), digest, digest)


@pytest.mark.parametrize("map", [FULL, BARE, RoadMap(["alone"], [], [], {"id": []})])
def test_each_form_gives_an_equal_map(map):
    assert RoadMap.from_bytes(map.to_bytes()) == RoadMap.from_dict(map.to_dict()) == map
    again = pickle.loads(pickle.dumps(map.replace(remarks=["A guess."])))
    assert (again, again.remarks, again.tails.flags.writeable) == (map, ("A guess.",), False)


def test_damaged_or_newer_bytes_are_refused():
    data = FULL.to_bytes()
    for content, cause in (
        (data[:-9], "damaged"),
        (b"MWMAP", "not a stored"),
        (data[:7] + b"\2" + data[8:], "upgrade"),
    ):
        with pytest.raises(InputError, match=cause):
            RoadMap.from_bytes(content)


def test_it_cannot_be_changed_and_compares_by_content():
    tails = np.array([0], np.int32)
    map = RoadMap([5, 3], tails, [1], {"cost": [70000.0000001]})
    tails[0] = 1
    assert {map, BARE} == {BARE} != {BARE.replace(start=5)}
    with pytest.raises(AttributeError, match="replace"):
        map.start = 5


def test_names_are_the_same_however_they_are_numbered():
    assert FULL.replace(names=Names(("Oak Street", "Unused", "", "Rue de l'Été"), np.array([3, 2, 0]))) == FULL


def test_a_number_and_its_text_stand_for_each_other():
    assert (BARE.replace(start="3").start, FULL.replace(start="7").start) == (3, 7)
    assert RoadMap(["3", 3], [], [], start=3, goal="3").to_dict()["graph"] == {"costs": [], "start": 3, "goal": "3"}


def test_the_line_along_edges():
    assert FULL.line([2, 0, 1]).tolist() == [[7.5, 43], [7, 43], [7.2, 43.1], [7.5, 43], [7.5, -0.25]]
    with pytest.raises(InputError, match="no positions"):
        BARE.line([0])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"nodes": ["a", "a", 7]}, "two nodes have the id 'a'"),
        ({"nodes": ["a", "b", 0.5]}, "text of up to 1,000 characters or a whole number"),
        ({"heads": [1, 3, 0]}, "heads must hold whole numbers from 0 to 2"),
        ({"layers": {"toll": [0, -1, 0]}}, "toll is -1 on edge 1, from 'b' to 7"),
        ({"layers": {"toll": [0]}}, "a number for each of the 3 edges"),
        ({"layers": {"key": [0, 0, 0]}}, "another meaning on an edge"),
        ({"positions": [[0, 0], [0, 91], [0, 0]]}, "node 'b' lies at"),
        ({"forbidden_turns": [[1, 0]]}, "the second edge does not follow the first"),
        ({"goal": "z"}, "goal 'z' is no node of the map"),
        ({"objectives": ["tol"]}, "Did you mean 'toll'"),
    ],
)
def test_parts_that_do_not_fit_are_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        FULL.replace(**changes)
