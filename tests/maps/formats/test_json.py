import json

import numpy as np
import pytest

from manyways.maps import InputError, Map
from tests.maps.writers import read, refusal

ENDS = {"START_x": 1, "START_y": 2, "GOAL_x": 3, "GOAL_y": 1}
CEC = {"Map": [[0, 0, 0], [0, 1, 0]], **ENDS}


def test_marks_and_lists_add_up_and_a_named_end_wins():
    document = {"grid": ["S.R", [0, 1, 0.0], "Y.G"], "congested": [[1, 0]], "waypoints": [[1, 2]], "goal": [2, 1]}
    assert Map.from_dict(document | {"origin": None}).to_dict() == {
        "grid": ["...", ".#.", "..."],
        "congested": [[1, 0], [2, 0]],
        "layers": {},
        "start": [0, 0],
        "goal": [2, 1],
        "waypoints": [[1, 2], [0, 2]],
        "cell_size": 1,
    }


def test_a_grid_may_be_an_array_or_a_file_of_its_own():
    assert Map.from_dict({"grid": np.eye(2)}) == read("[[1, 0], [0, 1]]") == read('["#.", ".#"]') == Map(np.eye(2))


def test_a_layers_name_survives_a_legacy_code_page():
    assert list(read('{"grid": ["."], "layers": {"péage": [[1]]}}'.encode("cp1252")).layers) == ["péage"]


@pytest.mark.parametrize(
    ("parts", "code", "field", "words"),
    [
        ({"waypoint": []}, "unknown_field", "waypoint", "Did you mean 'waypoints'?"),
        ({"grid": None}, "missing_field", "grid", "grid is missing"),
        ({"grid": []}, "invalid_grid", "grid", "empty"),
        ({"grid": "..#"}, "invalid_value", "grid", "must be a list"),
        ({"grid": ["...", ".."]}, "ragged_grid", "grid", "grid[1] has 2 cells, but grid[0] has 3"),
        ({"grid": ["...", ".é."]}, "invalid_grid", "grid", "'é' at cell [1, 1]"),
        ({"grid": [[0, 2]]}, "invalid_grid", "grid", "2 at cell [1, 0]"),
        ({"grid": ["S.S"]}, "invalid_grid", "grid", "[0, 0] and again at [2, 0]"),
        ({"start": [2, 0]}, "cell_off_map", "start", "x runs from 0 to 1"),
        ({"congested": [[0, 0], [0.5, 0]]}, "invalid_cell", "congested[1]", "two whole numbers"),
        ({"layers": [[1, 2]]}, "invalid_layer", "layers", "by name"),
        ({"layers": {"risk": [[1]]}}, "layer_shape", "layers.risk", "1 rows of 2 numbers"),
        ({"layers": {"risk": [["1", "2"]]}}, "layer_shape", "layers.risk", "other things"),
        ({"layers": {"risk": [[0, -1]]}}, "invalid_weight", "layers.risk", "-1 at cell [1, 0]"),
        ({"layers": {"risk": [[0, float("nan")]]}}, "invalid_weight", "layers.risk", "nan at cell [1, 0]"),
        ({"cell_size": 0}, "invalid_value", "cell_size", "from 1e-6"),
        ({"origin": [0, float("inf"), 0]}, "invalid_value", "origin", "[x, y, yaw]"),
        ({"objectives": ["lenght"]}, "unknown_objective", "objectives", "Did you mean 'length'?"),
        ({"budget": {"population": 0, "evaluations": 9}}, "invalid_value", "budget", "above 0"),
    ],
)
def test_a_fault_names_its_field(parts, code, field, words):
    with pytest.raises(InputError) as caught:
        Map.from_dict({"grid": [".."]} | parts)
    assert (caught.value.code, caught.value.field) == (code, field)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [('{"grid": [\n"..",\n]}', "line 3"), ('{"grid": ["."], "grid": ["#"]}', "'grid' twice"), ("[" * 9999, "JSON")],
    ids=["comma", "repeat", "depth"],
)
def test_broken_json(text, words):
    assert words in str(refusal(text))


def test_cec_counts_from_1_and_a_cell_without_a_row_is_free():
    rows = [[1, 2, 0.6000000000000001, 2], [3, 1, 0.1, 0]]
    map = Map.from_dict(CEC | {"Red_areas": [[2, 1], [2, 1]], "Yellow_areas": [[3, 2]], "F": rows})
    assert (map.start, map.goal, map.waypoints) == ((0, 1), (2, 0), ((2, 1),))
    assert map.to_dict()["congested"] == [[1, 0]]
    assert map.to_dict()["layers"] == {"f1": [[0, 0, 0.1], [0.6, 0, 0]], "f2": [[0, 0, 0], [2, 0, 0]]}


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"Red_area": []}, "Did you mean 'Red_areas'?"),
        ({"START_x": 0}, "x runs from 1 to 3"),
        ({"GOAL_y": None}, "GOAL_y is missing"),
        ({"Map": None}, "has no Map"),
        ({"F": [[1, 1, 0.5], [1, 1, 0.7]]}, "different rows for (1, 1)"),
        ({"F": [[1, 1, 0.5], [2, 1]]}, "all of one length"),
    ],
)
def test_a_fault_in_a_cec_problem(parts, words):
    assert words in str(refusal(json.dumps(CEC | parts)))
