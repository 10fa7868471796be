import numpy as np
import pytest

from manyways.maps import InputError
from manyways.maps.formats.options import Options
from manyways.maps.reading.from_bytes import read_files
from manyways.maps.reading.preview import preview
from tests.maps.writers import npy, picture, read


def previewed(content, legend=None):
    return preview(lambda options: read_files({"map": content}, options, legend), Options())


def meanings(outcome):
    return {value["value"]: (value["count"], value["meaning"]) for value in outcome["values"]}


def test_each_value_with_its_meaning_and_its_cells():
    outcome = previewed(b"S,0,7\n1,1,nan", "1=wall")
    assert meanings(outcome) == {"S": (1, "start"), "nan": (1, "wall"), "0": (1, "open"), "1": (2, "wall"), "7": (1, 7)}
    assert outcome["cells"] == ["ace", "ddb"]


def test_a_refusal_that_a_legend_settles_comes_with_the_values():
    outcome = previewed(b"XO\nXO")
    assert meanings(outcome) == {"X": (2, None), "O": (2, None)}
    assert outcome["suggestion"] == {"X": "wall", "O": "open"}
    with pytest.raises(InputError, match="same length"):
        previewed(b"..\n...")


RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize(
    "content",
    [
        npy(RANDOM.random((30, 30), np.float32)),
        npy(RANDOM.random((30, 30)) ** 40),
        picture(RANDOM.integers(0, 3, (30, 30, 3)) * 100),
        picture(RANDOM.integers(0, 2, (30, 30, 3)) * 100),
    ],
    ids=range(4),
)
def test_the_values_are_keys_of_a_legend_that_name_exactly_their_cells(content):
    outcome = previewed(content)
    map = read(content, legend={value["value"]: cost for cost, value in enumerate(outcome["values"], 1)})
    assert map.layers["cost"].tolist() == [[ord(letter) - ord("a") + 1 for letter in row] for row in outcome["cells"]]


def test_the_picture_of_a_large_map_is_small():
    outcome = previewed(npy(np.eye(1500, dtype=bool)))
    assert (outcome["width"], len(outcome["cells"]), meanings(outcome)["1"]) == (1500, 500, (1500, "wall"))
