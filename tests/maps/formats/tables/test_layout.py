"""What lies around a table: lines that give its size, empty margins, and notes."""

import pytest

from manyways.maps import Map, read_map
from tests.maps.writers import GRID, ROWS, read, refusal, rows_of, table, xlsx

HOLED = [["", "", "", ""], ["", 5.5, 9, ""], ["", 4, 8, ""], ["", "", "", ""]]


@pytest.mark.parametrize("size", ["4 5", "5 4", "4,5", "4x5", "4\n5", "Our depot\n4 5"])
@pytest.mark.parametrize("body", [table(GRID), table(GRID, " "), table(GRID, ""), "\n".join(ROWS)])
def test_a_leading_line_that_gives_the_size(size, body):
    map = read(f"{size}\n{body}")
    assert (map, map.remarks) == (Map(GRID), ())


@pytest.mark.parametrize(
    "text", ["3\n0 1 0\n0 1 0\n0 1 0", "3 3\n0 1 0\n0 1 0\n0 1 0", "3\n010\n010\n010", "3 3\n.#.\n.#.\n.#."]
)
def test_the_size_of_a_square(text):
    assert rows_of(read(text)) == [".#."] * 3


def test_a_size_that_is_wrong_or_followed_by_more():
    assert "that is wrong: 4 rows follow" in str(refusal("6 5\n" + table(GRID, " ")))
    map = read("4 5\n0 0\n3 4\n" + table(GRID, " "))
    assert map == Map(GRID)
    assert "(0, 0, 3, 4) are left out" in map.remarks[0]


@pytest.mark.parametrize("content", [table(HOLED), xlsx(Sheet1=HOLED)], ids=["csv", "xlsx"])
def test_empty_edges_are_dropped_with_a_remark_or_kept_as_walls(content):
    assert rows_of(read(content)) == ["..", ".."]
    assert "set labels to 'none'" in read(content).remarks[0]
    for options in ({"labels": "none"}, {"legend": "empty=wall"}):
        map = read(content, **options)
        assert (rows_of(map), map.remarks) == (["####", "#..#", "#..#", "####"], ())


def test_the_grids_shape_says_that_a_layers_empty_edges_are_cells():
    map = read_map({"m": b"....\n" * 4, "r": table(HOLED).encode()}, layers={"risk": "r"})
    assert (rows_of(map)[1], map.layers["risk"][1].tolist()) == ("#..#", [0, 5.5, 9, 0])


def test_empty_edges_around_0_and_1():
    assert rows_of(read(",,\n,0,1\n,0,0", labels="none")) == ["###", "#.#", "#.."]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("2,3,\n,,\n4,,5", ["..#", "###", ".#."]),
        ("a,b,c\n,,\n,2,3", ["###", "#.."]),
        ("a,b,c\n4,2,\n5,3,", ["..#", "..#"]),
        (",0,1,2\n0,,2.5,3\n1,,,", ["#..", "###"]),
    ],
)
def test_a_legend_settles_the_empty_cells_that_pandas_writes_for_nan(text, rows):
    assert "empty=wall" in str(refusal(text))
    assert rows_of(read(text, legend="empty=wall")) == rows


def test_notes_beside_or_below_a_map_are_left_out_with_a_remark():
    beside = read(xlsx(Sheet1=[[*GRID[0], None, 1, "is a wall"], [*GRID[1], None, 0], *GRID[2:]]))
    below = read("\n".join([*ROWS, "start at the door"]))
    assert beside == below == Map(GRID)
    assert len(beside.remarks) == len(below.remarks) == 1


def test_a_list_of_records_is_not_read_as_a_map_in_silence():
    assert "list of records" in read("item,weight\n" + table([[7 * i % 31, i + 2.5] for i in range(1, 20)])).remarks[0]
    assert "list of records" in str(refusal("aisle,item\n1,bolts\n2,nuts\n2,pins\n"))
    assert "pyamaze" in str(refusal('  cell  ,E,W,N,S\n"(1, 1)",0,0,0,1\n"(2, 1)",0,0,1,1\n'))


@pytest.mark.parametrize(
    "text",
    [
        "[[0 0 1]\n [1 0 0]]",
        "[0, 0, 1],\n[1, 0, 0],",
        "{0,0,1},\n{1,0,0}",
        "{\n{0,0,1},\n{1,0,0}\n};",
        "np.array([[0, 0, 1],\n  [1, 0, 0]])",
    ],
)
def test_a_matrix_as_programs_print_it(text):
    assert rows_of(read(text)) == ["..#", "#.."]
