import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from manyways.maps import InputError, Map

FULL = Map(
    [[0, 0, 1], [0, 0, 0]],
    congested=[[0, 1, 0], [0, 0, 0]],
    layers={"risk": [[0.5, 0.25, 0], [0, 70000, 1]], "péage": [[0, 0, 0], [0, 0, 0]]},
    start=(0, 0),
    goal=(2, 1),
    waypoints=[(1, 1)],
    cell_size=0.05,
    origin=(-1, 2, 0.5),
    objectives=["length", "risk"],
    budget=(10, 200),
)
STORED_BY_VERSION_1 = bytes.fromhex(
    "4d574d4150017801358f410e82400c4547c3414cd795745016b272e3299098119a61740204068d1aefe625bc8f4563932e7e5ffbdbbe9552"
    "0f388e95e50059ae0913a202a164ef0f83bb336414538a605be3a521412db466676be94f10bcb9713f08c9a177c31930494902d705e6d0ed"
    "4722de18cb807a2a0bd08518b4c71397c15d789a04cf8d0d35e0cf61c2bdb3ae11b4d4b15c2449712af521987e3a53b4a8abb975ad6bc277"
    "bbfe195f5d254ed9eab9d8cee5b599e43f5ebb48457fa13eeb7e4135"
)
STORED_BY_VERSION_2 = bytes.fromhex(
    "4d574d41500278013d8e510ac2301044e355f63b4a53f027571191b45d9295259164dbd28a17f29446aa9daf1dd837336fa5d413ba71f028"
    "60e3c8aca147e65ba115c19a53a3011927279422d8cbb13d375f69b31f570d3e39fed301c9879a6534b05b30974ad597d4ddb1179ab0faad"
    "2665f254333757c4e57dc1ec9647a2283f76a64102d8f655c71e3e423037b6"
)
CHANGES = {
    "blocked": [[0, 0, 0], [0, 0, 0]],
    "congested": None,
    "layers": {"risk": [[0.5, 0.25, 0], [0, 70000, 1]]},
    "start": (1, 0),
    "goal": None,
    "waypoints": [],
    "cell_size": 1,
    "origin": None,
    "objectives": ["risk", "length"],
    "budget": None,
    "elevation": [[0, 0, 0], [0, 0, 0]],
    "crs": "EPSG:32612",
    "one_way": {"east": [(1, 0)]},
}


def test_a_copy_for_another_process_is_whole_and_read_only():
    copy = pickle.loads(pickle.dumps(FULL))
    assert copy == FULL
    assert not any(array.flags.writeable for array in (copy.blocked, copy.congested, copy.weights.values))


def test_layers_are_read_to_six_decimals():
    assert Map([[0, 0, 1]], layers={"risk": [[0.1 + 0.2, 0.6000004, 9]]}).layers["risk"].tolist() == [[0.3, 0.6, 0]]


def test_a_single_precision_layer_means_what_was_written():
    risk = [[100.1, 0.3, 5000.25]]
    assert Map([[0, 0, 0]], layers={"risk": np.array(risk, np.float32)}).layers["risk"].tolist() == risk


def test_a_map_cannot_be_changed_not_even_through_its_source():
    source = np.zeros((1, 2), bool)
    map = Map(source)
    source[0, 0] = True
    assert not map.blocked.any()
    with pytest.raises(AttributeError, match="replace"):
        map.start = (0, 0)


@pytest.mark.parametrize("part", CHANGES)
def test_every_part_counts_for_equality(part):
    assert FULL.replace(**{part: CHANGES[part]}) != FULL
    assert len({FULL, FULL.replace(**{part: getattr(FULL, part)})}) == 1


def test_what_version_1_stored_still_opens_under_the_same_digest():
    assert Map.from_bytes(memoryview(STORED_BY_VERSION_1)) == FULL
    assert FULL.digest == "3df6bc4e0fa4119232b11d032b097e41983084eacdd46a03199bd5c94e1400ba"


@given(st.lists(st.floats(0, 1e12), min_size=3, max_size=3))
def test_both_forms_keep_any_weights(weights):
    map = FULL.replace(layers={"risk": [weights, weights[::-1]]})
    assert Map.from_bytes(map.to_bytes()) == map == Map.from_dict(map.to_dict())


def test_the_stored_form_is_compact():
    assert len(Map(np.eye(1024), layers={"risk": np.full((1024, 1024), 0.5)}).to_bytes()) < 20_000


def test_a_damaged_stored_map_is_refused():
    stored = FULL.to_bytes()
    for at in range(len(stored)):
        with pytest.raises(InputError):
            Map.from_bytes(stored[:at])
    with pytest.raises(InputError, match="damaged"):
        Map.from_bytes(stored[:-1] + bytes([stored[-1] ^ 1]))
    with pytest.raises(InputError, match="version 3"):
        Map.from_bytes(stored[:5] + b"\3" + stored[6:])


def test_importing_maps_loads_no_heavy_library():
    heavy = "{'numba', 'scipy', 'PIL', 'openpyxl', 'yaml', 'pooch', 'requests', 'rasterio', 'python_calamine'}"
    script = f"import sys, manyways.maps; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


@given(st.lists(st.floats(-1e9, 1e9), min_size=3, max_size=3))
def test_both_forms_keep_any_heights(heights):
    map = FULL.replace(elevation=[heights, heights[::-1]])
    assert np.abs(map.elevation[0] - heights).max() <= 1e-6
    for copy in (Map.from_bytes(map.to_bytes()), Map.from_dict(map.to_dict())):
        assert copy == map
        assert np.array_equal(copy.elevation, map.elevation)
        assert not copy.elevation.flags.writeable


def test_only_a_map_with_heights_needs_version_2():
    assert (FULL.to_bytes()[5], "elevation" in FULL.to_dict()) == (1, False)
    hills = Map([[0, 0]], elevation=[[-2.5, 10]])
    assert hills.to_bytes()[5] == 2
    assert Map.from_bytes(STORED_BY_VERSION_2) == hills
    assert hills.digest == "585e340c83cb01ddc2d366cf2abe337eca6a2dbf0f61e1c6f58fd19af85f1558"


@pytest.mark.parametrize("heights", [[[0, np.nan]], [[0, 1e10]], [[0]], [["a", "b"]]])
def test_heights_that_cannot_be(heights):
    with pytest.raises(InputError) as caught:
        Map([[0, 0]], elevation=heights)
    assert caught.value.field == "elevation"


def test_remarks_follow_a_copy_but_are_no_part_of_the_content():
    map = FULL.replace(remarks=["A guess."])
    assert (map, map.to_bytes(), map.to_dict()) == (FULL, FULL.to_bytes(), FULL.to_dict())
    assert map.replace(start=None).remarks == pickle.loads(pickle.dumps(map)).remarks == ("A guess.",)


@pytest.mark.parametrize("crs", ["epsg:32612", 'PROJCS["Ours",\n  UNIT["metre",1]]'])
def test_both_forms_keep_the_crs(crs):
    map = FULL.replace(crs=crs)
    assert Map.from_bytes(map.to_bytes()).crs == Map.from_dict(map.to_dict()).crs == crs.replace("epsg", "EPSG")


@pytest.mark.parametrize(
    "changes",
    [
        {"crs": "site.prj"},
        {"crs": 32612},
        {"crs": 'GEOGCS["WGS 84"]'},
        {"crs": 'PROJCS["a",EXTENSION["PROJ4","+nadgrids=shifts.gsb"]]'},
        {"crs": "EPSG:32612", "origin": None},
    ],
)
def test_a_crs_that_cannot_be(changes):
    with pytest.raises(InputError) as caught:
        FULL.replace(**changes)
    assert caught.value.field == "crs"
