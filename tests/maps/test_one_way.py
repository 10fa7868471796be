import json

import numpy as np
import pytest

from manyways.maps import InputError, Map
from tests.maps.writers import read, table

ROWS = ["S>v", "^<G"]
LANES = Map(
    [[0] * 3] * 2,
    start=(0, 0),
    goal=(2, 1),
    one_way={"east": [(1, 0)], "south": [(2, 0)], "west": [(1, 1)], "north": [(0, 1)]},
)


def test_the_bits():
    assert (LANES.one_way.tolist(), LANES.one_way.dtype) == ([[0, 1, 2], [8, 4, 0]], np.uint8)
    assert not LANES.one_way.flags.writeable


@pytest.mark.parametrize("text", ["\n".join(ROWS), "\n".join(ROWS).upper(), table(ROWS), json.dumps({"grid": ROWS})])
def test_arrows(text):
    assert read(text) == LANES


def test_directions_in_a_legend():
    assert read("S,1,2\n4,3,G", legend="1=east,2=south,3=west,4=north") == LANES


def test_arrows_and_lists_add_up():
    assert Map.from_dict({"grid": [">."], "one_way": {"south": [[0, 0]], "west": None}}).one_way.tolist() == [[3, 0]]


def test_both_forms_keep_them():
    map = LANES.replace(elevation=[[1, 2, 300], [4, 5, 6]])
    assert Map.from_bytes(map.to_bytes()) == Map.from_dict(map.to_dict()) == map


def test_a_map_without_arrows_is_as_it_was():
    map = Map([[0]], one_way={"east": []})
    assert (map.one_way, map.to_bytes()) == (None, Map([[0]]).to_bytes())


@pytest.mark.parametrize("one_way", [{"up": []}, {"east": [[5, 0]]}, [[1, 0]], np.array([[16, 0]])])
def test_faults(one_way):
    with pytest.raises(InputError, match="one_way"):
        Map([[0, 0]], one_way=one_way)
