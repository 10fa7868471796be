"""Whatever befalls a file, reading it gives a map or a refusal, and no other exception."""

import json
from collections.abc import Hashable
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from manyways.maps import InputError, Map, MapLimits, read_map
from manyways.maps.formats.movingai import read_scenarios
from manyways.maps.kinds import map_from_dict
from tests.maps import road_files, writers
from tests.maps.writers import GRID, picture, table, unzipped, zipped

pytestmark = pytest.mark.filterwarnings("ignore")  # the libraries remark on what they find

LIMITS = MapLimits(max_cells=10_000, max_nodes=10_000)
CEC = {"Map": GRID, "START_x": 1, "START_y": 1, "GOAL_x": 5, "GOAL_y": 1, "Red_areas": [[2, 1]], "F": [[1, 1, 0.5]]}
DOCUMENT = Map.from_dict(CEC).replace(origin=(1, 2, 0), objectives=["f1"], budget=(5, 50), elevation=GRID).to_dict()
FILES = writers.in_every_format(GRID) | {
    "full.json": json.dumps(DOCUMENT).encode(),
    "problem.json": json.dumps(CEC).encode(),
    "problem.mat": writers.mat(CEC, compressed=False),
    "pandas.csv": b",0,1,2\n0,0.5,inf,1.0\n1,2.0,#,3.5\n2,1.0,1.0,nan\n",
    "german.csv": 'Plan;;\n"a";"b";"c";\n0,5;1,25;#;\n2;3,5;0;\n'.encode("utf-16"),
    "colour.png": picture([[[255, 0, 0, 255], [255, 255, 0, 128], [0, 0, 0, 0]]]),
    "deep.png": picture([[0, 65535]], dtype=np.uint16),
    "classes.tif": writers.geotiff(GRID, "i2", nodata=1, compress="deflate"),
    "degrees.tif": writers.geotiff(GRID, "f4", (0.01, 0, 8, 0, -0.01, 47), "EPSG:4326"),
    "printed.txt": b"[[0 1 0]\n [2 0 3]]\n",
}
FILES |= {path.name: path.read_bytes() for path in writers.FILES.iterdir()}
FILES |= road_files.in_every_format()
ROADS = json.loads(FILES["roads.json"])
LINES = json.loads(FILES["roads.geojson"])
OPTIONS = [
    {"legend": {1: "wall", 2: "start", "X": "wall", "O": "open", "black": "wall", "red": "goal"}},
    {"legend": {"empty": "wall", ">=2": 3, "other": "open"}},
    {"read_as": "walls", "invert": True},
    {"read_as": "cost", "labels": "none"},
    {"read_as": "elevation"},
]
LEGENDS = [b"1=wall,2..5=0.5,#f00=goal", b"value;meaning\n1;wall\n2;0,5\n", b'{"1": "wall", ">=2": 7}']
# Damage inside an archive, where no checksum catches it first.
MEMBERS = [
    ("ros.zip", "map.yaml"),
    ("ros.zip", "map.pgm"),
    ("map.npz", "arr_0.npy"),
    ("map.xlsx", "xl/worksheets/sheet1.xml"),
    ("map.xlsx", "xl/workbook.xml"),
    ("painted.xlsx", "xl/worksheets/sheet1.xml"),
    ("painted.xlsx", "xl/styles.xml"),
    ("uncomputed.xlsx", "xl/worksheets/sheet1.xml"),
]
SCRAPS = [b"", b"\0", b"\xff\xff", b"\n", b" ", b",", b";", b'"', b"#", b"-", b"x", b"[", b"0", b"9" * 30, b"1e999"]
ODD_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3) | st.sampled_from([1, 10**400, ".."]),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=2), inner, max_size=2),
    max_leaves=6,
)


def damaged(content, seed):
    """`content` cut short, or with up to three stretches overwritten, removed or put in."""
    rng = np.random.default_rng(seed)
    if rng.random() < 0.15:
        return content[: rng.integers(len(content))]
    for _ in range(rng.integers(1, 4)):
        at = rng.integers(len(content) + 1)
        scrap = rng.bytes(1) if rng.random() < 0.5 else SCRAPS[rng.integers(len(SCRAPS))]
        content = content[:at] + scrap + content[at + rng.choice([0, len(scrap), len(scrap), 5]) :]
    return content


def check(name, content, **options):
    try:
        map = read_map({name: content}, limits=LIMITS, **options)
    except InputError as error:
        message = str(error)
    else:
        assert map_from_dict(map.to_dict()) == map
        return
    assert len(message.encode()) < 600
    assert name in message or "no map among" in message


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file(name):
    for seed in range(120):
        check(name, damaged(FILES[name], seed))


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_with_options_or_as_a_further_file(name):
    for seed in range(30):
        content = damaged(FILES[name], seed) if seed >= len(OPTIONS) else FILES[name]
        check(name, content, **OPTIONS[seed % len(OPTIONS)])
        further = {"elevation": name} if seed % 2 else {"layers": {"risk": name}, "layer_legends": {"risk": "1=wall"}}
        with suppress(InputError):
            read_map({"main": b"...\n" * 3, name: content}, limits=LIMITS, **further)


@pytest.mark.parametrize("legend", LEGENDS)
def test_a_damaged_legend(legend):
    for seed in range(200):
        with suppress(InputError):
            assert read_map({"map": b"0,1,2", "key": damaged(legend, seed)}, legend="key").width == 3


@settings(max_examples=100)
@given(st.sampled_from(["legend", "layer_legends", "read_as", "elevation", "profile"]), ODD_VALUES, ODD_VALUES)
def test_any_value_in_any_option(option, value, key):
    for given_value in (value, {key: value} if isinstance(key, Hashable) else [value]):
        with suppress(InputError):
            assert read_map({"map": b"0,1,2"}, **{option: given_value}).width == 3


@pytest.mark.parametrize(("name", "member"), MEMBERS)
def test_a_damaged_file_in_a_sound_archive(name, member):
    members = unzipped(FILES[name])
    for seed in range(60):
        check(name, zipped(members | {member: damaged(members[member], seed)}))


def test_damaged_scenarios():
    for seed in range(200):
        with suppress(InputError):
            text = damaged(b"version 1\n0\ta.map\t5\t4\t0\t0\t4\t0\t6.82843\n", seed).decode("latin-1")
            assert all(0 <= scenario.goal[0] < scenario.width for scenario in read_scenarios(text))


@settings(max_examples=150)
@given(st.sampled_from([(whole, key) for whole in (DOCUMENT, CEC) for key in whole]), ODD_VALUES, st.booleans())
def test_any_value_in_any_field(place, value, nested):
    whole, key = place
    value = {"f1": value} if nested and key == "layers" else [value] if nested else value
    check("map.json", json.dumps(whole | {key: value}).encode())


def places_in(value, path=()):
    """The path to each value of a JSON document."""
    keys = value if isinstance(value, dict) else range(min(len(value), 2)) if isinstance(value, list) else ()
    return [place for key in keys for place in [(*path, key), *places_in(value[key], (*path, key))]]


@pytest.mark.parametrize("whole", [ROADS, LINES], ids=["node-link", "GeoJSON"])
def test_any_value_at_any_depth_of_a_road_map(whole):
    values = [
        None,
        True,
        -1,
        0.5,
        10**400,
        1e300,
        float("nan"),
        "",
        "x",
        "\ud800",
        [],
        {},
        [[]],
        [1],
        [[1, "x"]],
        {"a": 1},
    ]
    for *path, key in places_in(whole):
        for value in values:
            document = inner = json.loads(json.dumps(whole))
            for step in path:
                inner = inner[step]
            inner[key] = value
            check("map.json", json.dumps(document).encode())


def test_a_damaged_further_file_of_a_dimacs_graph():
    for seed in range(120):
        further = damaged(road_files.COORDINATES.encode() if seed % 2 else FILES["roads.gr"], seed)
        check("graph.zip", zipped({"a.gr": FILES["roads.gr"], "b": further}))


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize("mistake", ["O", "x", "", "0.0.1", "-1", "n/a", "?", "wall"])
def test_a_mistake_in_any_cell_of_a_table_is_refused_by_its_line(mistake, separator):
    for y, x in np.ndindex(4, 5):
        rows = [list(row) for row in GRID]
        rows[y][x] = mistake
        with pytest.raises(InputError, match=rf"line {y + 1}\b"):
            read_map({"map": table(rows, separator).encode()})


@pytest.mark.parametrize("mistake", ["x", "", " ", "0", ".."])
def test_a_mistake_in_any_cell_of_a_drawing_is_refused_by_its_line(mistake):
    for y, x in np.ndindex(4, 5):
        rows = list(writers.ROWS)
        rows[y] = rows[y][:x] + mistake + rows[y][x + 1 :]
        with pytest.raises(InputError, match=rf"line {y + 1}\b"):
            read_map({"map": "\n".join(rows).encode()})
