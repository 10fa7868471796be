import pytest
from openpyxl.styles import Color, PatternFill

from manyways.maps import Map
from tests.maps.formats.values.test_numbers import suggested
from tests.maps.writers import read, refusal, rows_of, saved, workbook

ROWS = ["#####", "#S..#", "###.#", "#G..#", "#####"]
MAZE = Map.from_dict({"grid": ROWS})


def painted(rows, colours, texts="SG", book=None, corner=(1, 1)):
    book = book or workbook()
    sheet = book.create_sheet("Floor")
    for y, row in enumerate(rows):
        for x, symbol in enumerate(row):
            cell = sheet.cell(corner[0] + y, corner[1] + x)
            cell.value = int(symbol) if symbol.isdigit() else symbol if symbol in texts else None
            if symbol in colours:
                cell.fill = PatternFill("solid", fgColor=colours[symbol])
    return book


@pytest.mark.parametrize(
    "wall", ["000000", "808080", Color(theme=1), Color(theme=0, tint=-0.5), Color(indexed=8)], ids=range(5)
)
@pytest.mark.parametrize(
    "others", [{}, {".": "FFFFFF"}, {".": Color(theme=0), "S": "00FF00", "G": "FF0000"}], ids=range(3)
)
def test_painted_cells_are_walls(wall, others):
    map = read(saved(painted(ROWS, {"#": wall} | others).save))
    assert (map, map.remarks) == (MAZE, ())


def test_a_painting_away_from_the_corner_and_with_an_open_row():
    map = read(saved(painted(["#.#", "...", "S#G"], {"#": "000000"}, corner=(3, 2)).save))
    assert rows_of(map) == ["#.#", "...", ".#."]
    assert "Row 4 is empty, and is read as a row of cells" in map.remarks[0]
    assert "cell [0, 0] is row 3, column 2" in map.remarks[1]


def test_several_colours_need_a_legend():
    content = saved(painted(ROWS, {"#": "000000", "S": "00B050", "G": "FF0000"}, texts="").save)
    assert read(content, legend=suggested(refusal(content))) == MAZE
    assert read(content, legend="black=wall,green=start,red=goal") == MAZE


def test_a_light_colour_may_be_the_way():
    content = saved(painted(["...", "#.#", "..."], {".": "FFFF00"}).save)
    assert "set legend to '#ffff00=open,empty=wall'" in read(content).remarks[0]
    assert rows_of(read(content, legend="#ffff00=open,empty=wall")) == ["...", "#.#", "..."]


def test_a_merged_rack_with_a_name_is_a_wall_all_over():
    book = painted(["S...", ".#..", "....", "#..G"], {"#": "404040"})
    book["Floor"].merge_cells("B2:C3")
    book["Floor"]["B2"] = "Rack 7"
    assert rows_of(read(saved(book.save))) == ["....", ".##.", ".##.", "#..."]


def test_painted_gaps_in_a_table_of_costs_are_walls():
    map = read(saved(painted(["2#3", "4#5", "678"], {"#": "000000"}).save))
    assert map == Map([[0, 1, 0], [0, 1, 0], [0, 0, 0]], layers={"Floor": [[2, 0, 3], [4, 0, 5], [6, 7, 8]]})


def test_paint_on_numbers_counts_only_when_the_legend_says_so():
    book = painted(["000", "000", "000"], {})
    book["Floor"]["B2"].fill = PatternFill("solid", fgColor="000000")
    content = saved(book.save)
    assert "set legend to '#000000=wall'" in read(content).remarks[0]
    assert rows_of(read(content, legend="#000000=wall")) == ["...", ".#.", "..."]
    decorated = read(saved(painted(["010", "010", "000"], {"1": "000000"}).save))
    assert (rows_of(decorated), decorated.remarks) == ([".#.", ".#.", "..."], ())


def test_a_decorated_sheet_of_notes_is_not_the_map():
    map = read(saved(painted(["###", "###"], {"#": "4472C4"}, book=workbook(plan=[[0, 1]])).save))
    assert rows_of(map) == [".#"]
    assert "name it 'grid'" in map.remarks[0]
