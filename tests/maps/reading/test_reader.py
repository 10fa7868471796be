import codecs
import json
import zipfile

import numpy as np
import pytest

from manyways.maps import InputError, Map, read_map
from manyways.solver import solve
from tests.maps import writers
from tests.maps.writers import GRID, ROWS, picture, read, refusal, ros_yaml, rows_of, shades, table, zipped

FILES = writers.in_every_format(GRID)
TEXTS = ["map.json", "cec.json", "map.txt", "map.csv", "map.tsv", "map.dat", "map.map"]
CSV = FILES["map.csv"]
RISK = [[0.5, 1, 0, 2, 3], [1, 0, 0, 4, 0.25], [1, 1, 2, 1, 0], [0, 7, 0, 1, 1]]

WAYS_TO_SAVE = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "CR CR LF": lambda text: text.replace("\n", "\r\r\n"),
    "blank lines": lambda text: "\n \n" + text.replace("\n", "\n\n") + "\n\n",
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "no last newline": lambda text: text.rstrip(),
    "Ctrl-Z": lambda text: text + "\x1a",
    "upper case": lambda text: text.upper(),
    "lower case": lambda text: text.lower(),
}


@pytest.mark.parametrize("name", FILES)
def test_one_grid_in_every_format_gives_one_answer_whatever_the_file_is_called(name):
    map = read(FILES[name], name)
    assert map == read(FILES[name], name.upper()) == read(FILES[name], "upload") == read(FILES[name], "wrong.json")
    assert rows_of(map) == ROWS
    result = solve(map, start=(0, 0), goal=(4, 0), algorithm="exact")
    assert [(point.costs, point.route_count) for point in result.front] == [((9,), 2)]


def test_one_map_with_a_layer_and_stops_in_every_format_that_can_hold_them():
    map = Map(GRID, layers={"f1": RISK}, start=(0, 0), goal=(4, 0), waypoints=[(1, 3)])
    rows = [[x + 1, y + 1, value] for (y, x), value in np.ndenumerate(RISK)]
    cec = {"Map": GRID, "START_x": 1, "START_y": 1, "GOAL_x": 5, "GOAL_y": 1, "Yellow_areas": [2, 4], "F": rows}
    assert read(json.dumps(map.to_dict())) == read(json.dumps(cec)) == read(writers.mat(cec)) == map
    assert read(writers.npz(f1=RISK, grid=GRID, start=(0, 0), goal=(4, 0), waypoints=[(1, 3)])) == map
    assert read_map({"a": b"S.#.G\n.##..\n....#\n#Y#..", "b": table(RISK).encode()}, layers={"f1": "b"}) == map


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
@pytest.mark.parametrize("name", TEXTS)
def test_text_as_people_save_it(name, way):
    assert read(WAYS_TO_SAVE[way](FILES[name].decode()), name) == Map(GRID)


@pytest.mark.parametrize(("title", "encoding"), [("Dépôt", "cp1252"), ("Склад", "cp1251"), ("倉庫の地図", "shift-jis")])
@pytest.mark.parametrize("name", TEXTS[2:])
def test_a_title_in_a_legacy_code_page(name, title, encoding):
    assert read(f"{title} 2\n".encode(encoding) + FILES[name], name) == Map(GRID)


@pytest.mark.parametrize(
    "content", [table(RISK).encode(), writers.npy(RISK), writers.xlsx(a=RISK), writers.mat({"a": RISK})], ids=range(4)
)
def test_a_further_layer_from_any_table(content):
    assert read_map({"m": CSV, "r": content}, layers={"risk": "r"}) == Map(GRID, layers={"risk": RISK})


def test_a_further_layer_of_0_and_1_is_costs_and_inf_in_it_blocks():
    map = read_map({"m": b"0,0,0", "r": b"1,0,inf"}, layers={"risk": "r"})
    assert map == Map([[0, 0, 1]], layers={"risk": [[1, 0, 0]]})


def test_a_further_layer_from_an_image_is_its_darkness():
    map = read_map({"m": b"0,0,0", "r": picture([[255, 204, 0]])}, layers={"shade": "r"})
    assert map == Map([[0, 0, 0]], layers={"shade": [[0, 0.2, 1]]})


def test_a_further_layer_from_a_ros_mask():
    files = {"map.yaml": ros_yaml(), "map.pgm": picture([[255, 255, 255]]), "slow.png": picture([[0, 40, 100]])}
    files["slow.yaml"] = ros_yaml(image="slow.png", mode="raw")
    map = read_map(files, layers={"slow": "slow.yaml"})
    assert (rows_of(map), map.layers["slow"].tolist()) == (["..#"], [[0, 40, 0]])
    files["slow.yaml"] = ros_yaml(image="slow.png", resolution=2)
    assert "resolution or origin" in str(refusal(files, layers={"slow": "slow.yaml"}))


def test_a_zip_may_have_folders_clutter_and_layers():
    clutter = {"__MACOSX/site/._floor.csv": b"\0\5", "site/.DS_Store": b"\0", "site/README.txt": b"Our depot"}
    content = zipped({"site/floor.csv": CSV, "site/Risk.CSV": table(RISK), **clutter})
    assert read(content, layers={"risk": "risk.csv"}) == Map(GRID, layers={"risk": RISK})


@pytest.mark.parametrize(
    ("files", "options", "code", "words"),
    [
        ({}, {}, "invalid_value", "at least one file"),
        ({"a": "0,1"}, {}, "invalid_value", "{name: bytes}"),
        ({"a.csv": b" \n"}, {}, "invalid_file", "a.csv: it is empty"),
        ({"a": b"%PDF-1.7\n\0\1\2"}, {}, "unknown_format", "no format that Manyways reads"),
        ({"a": b"Dear reader"}, {}, "unknown_format", "neither rows"),
        ({"a": b"\xd0\xcf\x11\xe0"}, {}, "unknown_format", "save it as plain .xlsx"),
        ({"a": zipped({"mimetype": "", "content.xml": ""})}, {}, "unknown_format", "OpenDocument"),
        ({"a": "0,1\n".encode("utf-16")[:-1]}, {}, "invalid_file", "UTF-16 text that is damaged"),
        ({"a.csv": CSV, "b.csv": CSV}, {}, "ambiguous_files", "a.csv, b.csv could each be the map"),
        ({"a": zipped({})}, {}, "invalid_file", "no map among"),
        ({"a": zipped({"b.zip": zipped({"c": CSV})})}, {}, "invalid_file", "zip inside a zip"),
        ({"a": zipped({"b": CSV}, zipfile.ZIP_BZIP2)}, {}, "invalid_file", "plain zip"),
        ({"a": CSV}, {"layers": {"risk": "b"}}, "missing_file", "'b' is not among the files"),
        ({"a": CSV, "b": b"1,2\n4,3"}, {"layers": {"risk": "b"}}, "layer_shape", "b: it has 2 rows of 2 cells"),
        ({"a": CSV, "b": b"..\n.."}, {"layers": {"risk": "b"}}, "invalid_layer", "it is an ASCII map"),
        ({"a": CSV, "b": writers.npz(a=RISK, b=RISK)}, {"layers": {"r": "b"}}, "invalid_layer", "2 tables"),
        ({"a": b"5,2", "b": b"5,2"}, {"layers": {"cost": "b"}}, "invalid_layer", "'cost' already"),
        ({"a": CSV, "b": CSV}, {"layers": {"length": "b"}}, "invalid_layer", "built-in objective"),
        ({"a": b"S.G"}, {"invert": True}, "invalid_value", "invert is for tables and images"),
        ({"a": CSV}, {"invert": "no"}, "invalid_value", "true or false"),
        ({"a": CSV}, {"unknown": "opened"}, "invalid_value", "Did you mean 'open'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(files, options, code, words):
    error = refusal(files, **options)
    assert error.code == code
    assert words in str(error)


@pytest.mark.parametrize("content", [table(1 - np.array(GRID)), picture(255 - shades(GRID))], ids=["table", "image"])
def test_invert_is_suggested_when_start_and_goal_are_both_blocked(content):
    with pytest.raises(InputError, match=r"start .* is blocked.* invert") as caught:
        solve(read(content), start=(0, 0), goal=(4, 0))
    assert caught.value.code == "blocked_cell"
    with pytest.raises(InputError, match="is blocked") as caught:
        solve(read(content), start=(0, 0), goal=(2, 0))
    assert "invert" not in str(caught.value)
    assert read(content, invert=True) == Map(GRID)
