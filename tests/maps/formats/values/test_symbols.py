import json

import pytest

from manyways.maps import Map
from tests.maps.formats.values.test_numbers import suggested
from tests.maps.writers import read, refusal, rows_of, table, xlsx

ROWS = ["#S###", "#...#", "#.#.#", "#.#..", "#G###"]
MAZE = Map.from_dict({"grid": ROWS})
WRITERS = {
    "text": lambda rows: table(rows, ""),
    "spaced": lambda rows: table(rows, " "),
    "commas": lambda rows: table(rows).replace(" ", ""),
    "semicolons": lambda rows: table(rows, ";"),
    "tabs": lambda rows: table(rows, "\t").replace(" ", ""),
    "titled": lambda rows: "Level one\n" + table(rows, ""),
    "sized": lambda rows: "5 5\n" + table(rows, ""),
    "pandas": lambda rows: table([["", *range(5)], *([y, *row] for y, row in enumerate(rows))]),
    "json": json.dumps,
    "python": lambda rows: "maze = [\n" + "".join(f"    {row},\n" for row in rows) + "]\n",
    "workbook": lambda rows: xlsx(Sheet1=[[cell.strip() or None for cell in row] for row in rows]),
}


def drawn(symbols):
    """The maze in other symbols for wall, floor, start and goal."""
    return [[dict(zip("#.SG", symbols, strict=True))[cell] for cell in row] for row in ROWS]


@pytest.mark.parametrize("way", WRITERS)
@pytest.mark.parametrize(
    "symbols", ["#.SG", "#.SE", "#.se", "#.SF", "# SG", "# AB", "#-sg", "#_SE", "█ SE", "10SG", "10SE", "#0SG"]
)
def test_symbols_with_one_sensible_meaning(symbols, way):
    map = read(WRITERS[way](drawn(symbols)))
    assert (map, map.remarks) == (MAZE, ())


@pytest.mark.parametrize("way", WRITERS)
@pytest.mark.parametrize("symbols", ["XOSG", "XOAB", "x.SE", "* SE", "% P$", "@.SG", "WOSE", "1.SG", "10PX"])
def test_other_symbols_are_refused_with_the_legend_that_reads_them(symbols, way):
    content = WRITERS[way](drawn(symbols))
    error = refusal(content)
    assert error.field == "legend"
    assert read(content, legend=suggested(error)) == MAZE


@pytest.mark.parametrize("separator", [",", " ", "\t"])
def test_words(separator):
    assert read(table(drawn(["wall", "Open", "START", "end"]), separator)) == MAZE


def test_walls_drawn_with_lines():
    assert rows_of(read("+-+-+\n|S| |\n+ + +\n|  E|\n+-+-+")) == ["#####", "#.#.#", "#.#.#", "#...#", "#####"]
    assert rows_of(read("┌──┐\n│SE│\n└──┘")) == ["####", "#..#", "####"]


def test_marks_among_costs_cost_nothing():
    assert read("S,5,#\n2,9,G") == Map(
        [[0, 0, 1], [0, 0, 0]], layers={"cost": [[0, 5, 0], [2, 9, 0]]}, start=(0, 0), goal=(2, 1)
    )


@pytest.mark.parametrize("text", ["S,0,1\n0,0,1\n1,0,G", "S,0\nG,0", "S,.,G\n#,#,#"])
def test_a_mark_in_the_first_row_or_column_is_no_label(text):
    map = read(text)
    assert (map.start, map.height, map.width) == ((0, 0), text.count("\n") + 1, text.split()[0].count(",") + 1)


def test_an_editor_may_have_trimmed_the_floor_at_the_end_of_a_line():
    map = read("#S###\n#   #\n# # #\n# #\n#G###")
    assert map == MAZE
    assert "Line 4 is shorter" in map.remarks[0]


def test_a_maze_whose_1_is_open_gets_a_remark():
    text = table(drawn("01SG"))
    assert "set invert" in read(text).remarks[0]
    assert read(text, invert=True) == MAZE
    unmarked = table(drawn("0111"))
    assert "set invert" in read(unmarked).remarks[0]
    assert read(unmarked, read_as="walls").remarks == read(table(drawn("1000"))).remarks == ()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("#S.E\n#..E", "no meaning is known for 'E'"),
        ("#S.E\n#..G", "no meaning is known for 'E'"),
        ("#. #\n#..#", "line 1 has ' ' at cell [2, 0]"),
        ("S,0,0\nR,R,0\nG,0,0", "no meaning is known for 'R'"),
        ("S..\n..S", "'S' at cell [0, 0] and again at [2, 1]"),
        ("".join(f"item{i},{i % 7}\n" for i in range(9)).replace("item", "7,item"), "no meaning is known for 'item0'"),
        ("".join(f"7,item{i}\n" for i in range(99)), "too many to be the cells of a map"),
    ],
)
def test_symbols_with_no_single_meaning(text, words):
    assert words in str(refusal(text))
