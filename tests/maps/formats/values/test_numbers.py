import re

import numpy as np
import pytest

from manyways.maps import Map, read_map
from tests.maps.writers import GRID, mat, npy, npz, picture, read, refusal, rows_of, table, xlsx

WALLS = np.array(GRID, bool)
RANDOM = np.random.default_rng(0)
ROOMS = np.kron(WALLS, np.ones((5, 5), bool))


def suggested(message):
    return re.search(r"such as '(.*?)'\.", str(message))[1]


@pytest.mark.parametrize(
    "values",
    [
        *(np.where(WALLS, wall, floor) for floor, wall in [(0, 2), (0, 100), (0, 255), (1, 2), (1, 9999), (0.1, 0.9)]),
        np.where(ROOMS, 0, RANDOM.integers(1, 50, ROOMS.shape)),
        np.where(ROOMS, 254, RANDOM.integers(1, 50, ROOMS.shape)),
        np.where(ROOMS, 1e6, RANDOM.random(ROOMS.shape) * 9),
        np.where(ROOMS, 0.9, 0) + RANDOM.random(ROOMS.shape) / 10,
    ],
)
def test_codes_that_are_read_as_costs_get_a_remark_whose_legend_is_right(values):
    [remark] = read(table(values)).remarks
    map = read(table(values), legend=suggested(remark))
    assert np.array_equal(map.blocked, WALLS if values.shape == WALLS.shape else ROOMS)
    assert map.remarks == read(table(values), read_as="cost").remarks == ()


@pytest.mark.parametrize(
    "content",
    [
        table(GRID),
        table(RANDOM.integers(1, 10, (20, 20))),
        table(RANDOM.integers(0, 100, (20, 20))),
        table(RANDOM.random((20, 20))),
        "0.5,1.25\n3,2",
        "1,2,inf\n2,1,1",
        npz(cost=[[1, 1], [9, 9]]),
    ],
    ids=range(7),
)
def test_a_clean_file_gets_no_remark(content):
    assert read(content).remarks == ()


@pytest.mark.parametrize("write", [npz, xlsx, lambda **arrays: mat(arrays)])
@pytest.mark.parametrize("name", ["walls", "Obstacles", "BLOCKED", "occupancy"])
def test_a_table_that_is_named_for_its_walls(write, name):
    map = read(write(**{name: (100 * WALLS).tolist()}))
    assert (map, map.remarks) == (Map(GRID), ())


def test_several_values_in_a_table_of_walls_are_all_walls():
    map = read(npz(walls=[[0, 1, 2]]))
    assert rows_of(map) == [".##"]
    assert "set legend" in map.remarks[0]


def test_a_ros_occupancy_array_with_percentages():
    map = read(npy(np.int8([[0, 0, -1, 100, 30, 70]])))
    assert map == Map([[0, 0, 1, 1, 0, 1]], layers={"occupancy": [[0, 0, 0, 0, 30, 0]]})
    assert "walls from 65 up" in map.remarks[0]


@pytest.mark.parametrize("text", ["5,-9999,3", "5,-1,3", "5,\N{MINUS SIGN}1,3", "5,1e30,3", "5,-1,3,-2,-3,-4"])
def test_no_data_values_are_refused_with_the_legend_that_blocks_them(text):
    assert rows_of(read(text, legend=suggested(refusal(text))))[0].startswith(".#.")


def test_the_legend_for_unknown_cells_beside_0_and_1_keeps_the_walls():
    assert suggested(refusal("0,-1,1\n0,0,1")) == "-1=wall,1=wall"


def test_a_border_without_data_does_not_make_codes_costs():
    assert "'1=wall,2=goal'" in read("NA,0,0,2\nNA,1,1,0").remarks[0]


def test_read_as():
    assert read("0,1,1", read_as="cost") == Map([[0, 0, 0]], layers={"cost": [[0, 1, 1]]})
    assert rows_of(read("0,7,-2", read_as="walls")) == [".##"]
    assert rows_of(read("0,7,-2", read_as="walls", invert=True)) == ["#.."]
    assert read("0,-7.5,nan", read_as="elevation") == Map([[0, 0, 1]], elevation=[[0, -7.5, 0]])
    assert read("3,-9999", read_as="elevation", legend={-9999: "wall"}) == Map([[0, 1]], elevation=[[3, 0]])
    assert "each open cell needs a height" in str(refusal("S,5\n4,G", read_as="elevation"))


@pytest.mark.parametrize("heights", [b"300,0,1000", b"[[300, 0, 1000]]", picture([[300, 0, 1000]], dtype=np.uint16)])
def test_heights_from_a_further_file(heights):
    map = read_map({"m": b"S.G", "h": heights}, elevation="h")
    assert (map.elevation.tolist(), map.layers) == ([[300, 0, 1000]], {})
