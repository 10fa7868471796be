import numpy as np
import pytest

from manyways.maps import Map, load_map, read_map
from tests.maps.writers import mat, movingai, npy, npz, picture, read, refusal, ros_yaml, rows_of, table, xlsx

CODES = [[2, 0, 4], [1, 1, 0], [3, 0, 5]]
LEGEND = {1: "wall", 2: "start", 3: "goal", 4: "waypoint", 5: "congested"}
MAZE = Map.from_dict({"grid": ["S.Y", "##.", "G.R"]})


@pytest.mark.parametrize(
    "content",
    [
        table(CODES),
        table(CODES, ""),
        str(CODES),
        f'{{"grid": {CODES}}}',
        npy(CODES),
        npz(a=CODES),
        mat({"a": CODES}),
        xlsx(a=CODES),
    ],
    ids=["csv", "digits", "matrix", "json", "npy", "npz", "mat", "xlsx"],
)
def test_one_legend_for_every_table(content):
    map = read(content, legend=LEGEND)
    assert (map, map.remarks) == (MAZE, ())


@pytest.mark.parametrize(
    "legend",
    [
        "1=wall,2=start,3=goal,4=waypoint,5=congested",
        "1 = Wall; 2 = START; 3=goal 4=waypoint\n5=congested",
        '{"1": "blocked", "2.0": "start", "3": "goal", "4": "waypoint", "5": "congested"}',
        ["1=wall", {np.int8(2): "start", 3.0: "goal"}, "4=waypoint,5=congested"],
        "value,meaning\n1,wall\n2,start\n3,goal\n4,waypoint\n5,congested\n",
        'Our codes;\n"1";"wall";\n2;start\n3;goal\n4;waypoint\n5;congested\n;\n',
        "# Exported today\ncode,name,meaning\n1,rack,wall\n2,dock,start\n3,bay,goal\n4,bin,waypoint\n5,door,congested",
        "meaning,value\nwall,1\nstart,2\ngoal,3\nwaypoint,4\ncongested,5",
        "1\twall\n2\tstart\n3\tgoal\n4\twaypoint\n5\tcongested",
        "1  wall\n2  start\n3  goal\n4  waypoint\n5  congested",
    ],
)
def test_ways_to_write_a_legend(legend):
    assert read(table(CODES), legend=legend) == MAZE


def test_a_legend_in_a_file(tmp_path):
    files = {"map.csv": table(CODES).encode(), "key.csv": table(LEGEND.items()).encode("utf-16")}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    assert read_map(files, legend="key.csv") == load_map(tmp_path / "map.csv", legend=tmp_path / "key.csv") == MAZE
    assert refusal(files["map.csv"], legend=str(tmp_path / "key.csv")).code == "missing_file"  # an upload reads no path


@pytest.mark.parametrize(
    ("key", "row"),
    [
        *((key, "..##.") for key in ("2..5", "2-5", (2, 5), range(2, 6))),
        *((key, "..###") for key in ("2..", ">=2", ">0.1")),
        *((key, "##...") for key in ("..0.1", "<2", "<=0.1", "-5..0.1")),
        (0.1, ".#..."),
    ],
)
@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_ranges(key, row, dtype):
    assert rows_of(read(npy(np.array([[0, 0.1, 2, 5, 9]], dtype)), legend={key: "wall"})) == [row]


def test_a_value_wins_over_a_range_and_other_takes_the_rest():
    map = read("1,2,3,9,nan", legend={"other": 7, "1..3": 0.5, 2: "wall"})
    assert map == Map([[0, 1, 0, 0, 1]], layers={"cost": [[0.5, 0, 0.5, 7, 0]]})


def test_symbols_that_are_part_of_the_legends_own_syntax():
    assert rows_of(read("=a b\n.a=b", legend="==wall,space=wall,a=open,B=open")) == ["#.#.", "..#."]


def test_letter_case_counts_only_where_the_legend_has_both():
    assert rows_of(read("aAb\nBAa", legend="a=wall,A=open,b=wall")) == ["#.#", "#.#"]


def test_a_legend_overrides_the_usual_symbols():
    assert read("SRG\nS#G", legend={"S": 5, "R": 1, "G": 2}) == Map(
        [[0, 0, 0], [0, 1, 0]], layers={"cost": [[5, 1, 2], [5, 0, 2]]}
    )
    assert read(movingai([".SW@"]), legend={"W": "open", "S": 3}) == Map(
        [[0, 0, 0, 1]], layers={"cost": [[0, 3, 0, 0]]}
    )
    files = {"map.yaml": ros_yaml(), "map.pgm": picture([[0, 230, 254]])}
    assert rows_of(read_map(files, legend={230: "wall"})) == ["##."]


def test_a_legend_of_marks_alone_leaves_a_maze_its_walls():
    assert rows_of(read("2,0,0\n1,1,0\n3,0,0", legend={2: "start", 3: "goal"})) == ["...", "##.", "..."]


def test_a_class_that_a_legend_of_costs_leaves_out_is_not_a_cost():
    assert "leaves out 82 and 90" in str(refusal("11,82,90", legend={11: 100}))
    assert read("11,82,90", legend={11: 100}, read_as="cost").layers["cost"].tolist() == [[100, 82, 90]]


@pytest.mark.parametrize(
    ("legend", "words"),
    [
        ({7: "wall"}, "No cell holds a value"),
        ({1: "wall", 2: "open", 7: "goal"}, "as the goal"),
        ({1: "wall"}, "leaves out 2"),
    ],
)
def test_a_legend_that_does_not_fit_gets_a_remark(legend, words):
    assert words in read("0,1,0\n0,2,1", legend=legend).remarks[0]


def test_each_layer_has_its_own_legend():
    files = {"m": b"0,0,7", "c": b"41,11,41", "t": b"f#f"}
    legends = {"cover": {41: 2, 11: "wall"}, "time": "f=1"}
    map = read_map(files, legend={7: "goal"}, layers={"cover": "c", "time": "t"}, layer_legends=legends)
    assert map == Map([[0, 1, 0]], layers={"cover": [[2, 0, 2]], "time": [[1, 0, 1]]}, goal=(2, 0))
    assert read(npz(grid=[[0, 0]], cover=[[41, 42]]), layer_legends={"cover": {41: 1, 42: 3}}).layers[
        "cover"
    ].tolist() == [[1, 3]]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"legend": {1: "wal"}}, "Did you mean 'wall'?"),
        ({"legend": {1: -2}}, "a cost from 0"),
        ({"legend": {1: float("nan")}}, "a cost from 0"),
        ({"legend": {None: "wall"}}, "A key is a number"),
        ({"legend": {"5..2": "wall"}}, "empty range"),
        ({"legend": "1=wall,1.0=open"}, "two meanings"),
        ({"legend": "1=wall,2"}, "an entry is like 1=wall"),
        ({"legend": "1,wal\n2,start"}, "Did you mean 'wall'?"),
        ({"legend": "1,2,5\n2,3,9"}, "two columns"),
        ({"legend": "wall"}, "neither like 1=wall nor a file"),
        ({"legend": 1}, "legend must be like"),
        ({"legend": {0: "start"}}, "mark one start"),
        ({"read_as": "costs"}, "Did you mean 'cost'?"),
        ({"layer_legends": {"risk": {1: 2}}}, "no layer of the map"),
        ({"layer_legends": {"risk": {1: "start"}}}, "only costs"),
        ({"elevation": "gone.csv"}, "not among the files"),
    ],
)
def test_faults_in_the_options(options, words):
    assert words in str(refusal("0,1,0", **options))


def test_formats_with_fixed_meanings_refuse_a_legend():
    assert refusal('{"Map": [[0, 1]]}', legend={1: "open"}).field == "legend"
    assert refusal(movingai(["."]), read_as="cost").field == "read_as"


def test_a_further_files_refusal_leads_to_its_own_legend():
    files = {"m": b"S.G", "r": b"5,-9999,3"}
    error = refusal(files, layers={"risk": "r"})
    assert (error.field, str(error).endswith("legend is 'risk' in layer_legends.")) == ("layer_legends", True)
    map = read_map(files, elevation="r", layer_legends={"elevation": "-9999=wall"})
    assert (rows_of(map), map.elevation.tolist()) == ([".#."], [[5, 0, 3]])
