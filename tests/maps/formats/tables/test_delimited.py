import numpy as np
import pytest

from manyways.maps import Map, read_map
from tests.maps.writers import GRID, read, refusal, saved, table

COSTS = Map([[0, 0, 1], [0, 0, 0]], layers={"cost": [[0.5, 1.25, 0], [3, 1500.5, 2]]})
NUMBERED = [[y, *row] for y, row in enumerate(GRID)]
FROM_1 = [[y, *row] for y, row in enumerate(GRID, 1)]

GRIDS = {
    "semicolons": table(GRID, ";"),
    "bars": table(GRID, "|"),
    "comma and space": table(GRID, ", "),
    "aligned": table([[f"{cell:4}" for cell in row] for row in GRID], ""),
    "no separator": table(GRID, ""),
    "quoted": table([[f'"{cell}"' for cell in row] for row in GRID]),
    "floats": table(np.array(GRID, float)),
    "booleans": table(np.array(GRID, bool)),
    "hashes for walls": table(GRID, " ").replace("1", "#"),
    "savetxt": saved(lambda stream: np.savetxt(stream, GRID, header="the ground floor")),
    "trailing commas": table(GRID).replace("\n", ",,\n"),
    "trailing tabs": table(GRID, "\t").replace("\n", "\t\n"),
    "empty rows around": ",,,,\n" + table(GRID) + ",,,,\n" * 2000,
    "empty column": table([["", *row] for row in GRID]),
    "title": "Depot floor\n" + table(GRID),
    "padded title": "Depot,,,,\n,,,,\n" + table(GRID),
    "title with numbers": "Depot, 2026\n" + table(GRID),
    "title over spaces": "Depot floor 2\n" + table(GRID, " "),
    "Excel's separator line": "sep=;\n" + table(GRID, ";"),
    "header": table(["abcde", *GRID]),
    "header beside a margin": table([["", *row] for row in ["abcde", *GRID]]),
    "title and header": "Depot\n\n" + table(["abcde", *GRID]),
    "pandas": table([["", *range(5)], *NUMBERED]),
    "pandas with tabs": table([["", *range(5)], *NUMBERED], "\t"),
    "pandas without index": table([range(5), *GRID]),
    "pandas without header": table(NUMBERED),
    "pandas with names": table([["", *"abcde"], *NUMBERED]),
    "pandas with a named index": table([["y", *range(5)], *NUMBERED]),
    "pandas printed": table([range(5), *NUMBERED], "  "),
    "a title of five words over a header": "The plan of our depot\n" + table([range(5), *GRID], " "),
    "R": table([['""', *(f'"V{x}"' for x in range(5))], *FROM_1]),
    "R's write.table": table([[f'"V{x}"' for x in range(5)], *FROM_1], " "),
    "numbered from 1": table([range(1, 6), *GRID]),
    "0 in the corner": table([range(6), *FROM_1]),
    "named rows": table([[f"row{y}", *row] for y, row in enumerate(GRID)]),
    "index from the bottom": table([["", *range(5)], *([3 - y, *row] for y, row in enumerate(GRID))]),
}


@pytest.mark.parametrize("way", GRIDS)
def test_a_grid_as_people_save_it(way):
    assert read(GRIDS[way]) == Map(GRID)


@pytest.mark.parametrize(
    "text",
    [
        "0.5,1.25,inf\n3,1500.5,2",
        "0.5,1.25,NaN\n3,1.5005E3,2",
        "0.5 1.25 #\n3 1500.5 2",
        "0,5;1,25;Inf;\n3;1500,5;2;",
        "0.5;1.25;Infinity\n3;1500.5;2",
        "0,5\t1,25\t#\n3\t1500,5\t2",
        "0,5 1,25 #\n3,0 1500,5 2",
        '"0,5","1,25",#\n3,"1500,5",2',
        "0,5;1,25;#\n3;1.500,5;2",
        '0.5,1.25,#\n3,"1,500.5",2',
        "0.5,1.25,#\n3,1\u00a0500.5,2",
        "0,500;1,250;#\n3,000;1500,500;2,000",
        "0,1,2\n0.5,1.25,inf\n3.0,1500.5,2.0",
        "0,0.5,1.25,inf\n1,3.0,1500.5,2.0",
        ";0;1;2\n0;0,5;1,25;inf\n1;3;1500,5;2",
        "id,a,b,c\n1,0.5,1.25,inf\n2,3,1500.5,2",
    ],
)
def test_costs_as_people_save_them(text):
    assert read(text) == COSTS


@pytest.mark.parametrize(
    "rows", [[[0, 1], [1, 0]], [[0], [1], [0]], [[0, 0, 1]], [[1, 2, 3], [4, 5, 6]], [[0.0, 1.0, 2.0], [1.0, 2.0, 3.0]]]
)
def test_small_tables_keep_every_row_and_column(rows):
    map = read(table(rows))
    assert map.layers.get("cost", map.blocked).tolist() == rows


def test_1_is_a_cost_where_something_else_is_the_wall():
    assert read("1,inf\n1,1") == Map([[0, 1], [0, 0]], layers={"cost": [[1, 0], [1, 1]]})


def test_a_first_row_of_walls_is_no_comment():
    assert read("# # #\n# 2 3\n").to_dict()["grid"] == ["###", "#.."]


def test_mostly_walls_between_spaces_are_still_a_table():
    assert read("#  #  #\n#  25 #\n#  #  #\n").layers["cost"][1, 1] == 25


def test_labels_settles_what_cannot_be_told():
    text = "0,1,2,3\n5,5,7,5\n9,5,5,5\n"
    error = refusal(text)
    assert (error.code, error.field) == ("ambiguous_table", "labels")
    assert "line 1 could be labels or costs" in str(error)
    shapes = {labels: read(text, labels=labels).blocked.shape for labels in ("none", "header", "index", "both")}
    assert shapes == {"none": (3, 4), "header": (2, 4), "index": (3, 3), "both": (2, 3)}
    assert read("a,b\n1,0\n0,0", labels="header").height == 2


@pytest.mark.parametrize(("grid", "risk"), [(b"...\n...", [[0, 1, 2], [0, 0, 0]]), (b"...", [[0, 0, 0]])])
def test_the_grids_shape_settles_a_further_layers_labels(grid, risk):
    assert read_map({"m": grid, "r": b"0,1,2\n0,0,0"}, layers={"risk": "r"}).layers["risk"].tolist() == risk


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0,0,0\n\n0,0\n0,0,0", "line 3 has 2 values, but the table is 3 wide"),
        ("0,0,0\n,,\n0,0,0", "line 2 is an empty row"),
        ("0,0,0\n0,,0", "line 2, column 2 is empty"),
        ("x,x,x\n0,0,0\n0,0,0", "line 1, column 1 has 'x'"),
        ("0;1;0\n0,0,0\n0,0,0", "line 1 has 1 value"),
        ("0,0,0\n0,0,0\nTotal: 6", "line 3 has 1 value"),
        ("1,2\n3,-4", "line 2, column 2 has -4"),
        ("1,2\n3,-inf", "line 2, column 2 has '-inf'"),
        ("2,#DIV/0!\n3,4", "'#DIV/0!'"),
        (",0,1\n0,0,0\n1,0,0\n3,0,0", "at line 4 the labels go from 1 to 3"),
        (",0,1,3,4\n0,0,0,0,0\n1,0,0,0,0", "at line 1, column 4 the labels go from 1 to 3"),
        ("0,1\n0,0,0\n1,1,0", "line 1 has 2 values"),
        ("0,0,0\n1,0,1\n3,0,0\n4,1,0", "column 1 could be labels"),
        ("0,1,2\n1,2,3\n2,3,4", "could be labels or costs"),
        ("5\t1,250\n7\t3", "line 1 has 1,250, which could be 1.250 or 1250"),
        ("0,5;2\n1.250;3", "line 2 has 1.250"),
        ("1.250;2\n3;1.250,5", "line 1 has 1.250"),
        ("x,y,cost\n0,0,5\n1,0,7", "a list of cells"),
        ("a1,b1", "no row of numbers"),
        ("a,b,c\n,0,1\n0,0,0\n1,1,0", "line 2, column 1 is empty"),
        (",2,3\n4,5,6\n7,8,9", "line 1, column 1 is empty"),
        ("a,b,c\n0,1,\n0,0,", "line 2, column 3 is empty"),
        ("a,b,c\n,2,3\n,4,5", "line 2, column 1 is empty"),
        ("a,b,c\n,,\n2,3,4", "line 2 is an empty row"),
        ("0,0,1\n0,nan,1", "at cell [1, 1], so 1 could be a wall or a cost"),
    ],
)
def test_what_could_be_misread_is_refused(text, words):
    assert words in str(refusal(text))


def test_costs_cannot_be_inverted():
    assert "holds costs: 5 at cell [1, 0]" in str(refusal("0,5", invert=True))
