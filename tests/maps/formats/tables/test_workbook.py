import datetime

import pytest

from manyways.maps import Map
from tests.maps.writers import GRID, read, refusal, saved, unzipped, workbook, xlsx, zipped

SHEET = "xl/worksheets/sheet1.xml"


def edited(content, old, new):
    members = unzipped(content)
    assert old in members[SHEET]
    return zipped(members | {SHEET: members[SHEET].replace(old, new)})


def test_a_sheet_is_a_layer_and_notes_and_hidden_sheets_are_passed_over():
    book = workbook(
        Notes=[["Our depot"]], risk=[[0.5, 2, 0]], Grid=[[0, 0, 1]], Congested=[[1, 0, 0]], old=[[9]], new=[]
    )
    book["old"].sheet_state = "hidden"
    assert read(saved(book.save)) == Map([[0, 0, 1]], congested=[[1, 0, 0]], layers={"risk": [[0.5, 2, 0]]})


@pytest.mark.parametrize(("sheet", "layer"), [("Sheet1", "cost"), ("Tabelle1", "cost"), ("toll", "toll")])
def test_a_sheet_of_costs_alone(sheet, layer):
    assert read(xlsx(**{sheet: [[1.125, "#", "2,5", "inf"]]})) == Map(
        [[0, 1, 0, 1]], layers={layer: [[1.125, 0, 2.5, 0]]}
    )


@pytest.mark.parametrize(
    "rows",
    [
        [["Depot"], [], *GRID[:2], [], *GRID[2:]],
        [[], *([None, *row] for row in GRID)],
        [["Depot"], *([None, *row] for row in [list("abcde"), *GRID])],
        [[None, *range(5)], *([y, *row] for y, row in enumerate(GRID))],
        [[str(cell) for cell in row] for row in GRID],
        [[bool(cell) for cell in row] for row in GRID],
    ],
    ids=["title and blank rows", "away from the corner", "title and header", "pandas", "numbers as text", "booleans"],
)
def test_a_sheet_as_people_lay_it_out(rows):
    assert read(xlsx(Sheet1=rows)) == Map(GRID)


def test_a_sheets_name_says_whether_1_is_a_wall_beside_other_walls():
    assert read(xlsx(grid=[[0, 1, "#"]])) == Map([[0, 1, 1]])
    assert read(xlsx(toll=[[0, 1, "#"]])) == Map([[0, 0, 1]], layers={"toll": [[0, 1, 0]]})


def test_a_wrong_stated_size_cuts_nothing_off():
    assert read(edited(xlsx(Sheet1=GRID), b'ref="A1:E4"', b'ref="A1:B2"')) == Map(GRID)


def test_a_formula_is_its_saved_result():
    content = xlsx(toll=[[2, 3], ["=A1*4", "=B1*4"]])
    assert "row 2, column 1 is a formula with no saved result" in str(refusal(content))
    assert read(edited(content, b"</f><v />", b"</f><v>8</v>")).layers["toll"].tolist() == [[2, 3], [8, 8]]


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"a": [[0, 0], ["", ""], [0, 0]]}, "sheet 'a': row 2 is an empty row"),
        ({"a": [[0, 0], [0, datetime.date(2026, 5, 1)]]}, "row 2, column 2 has '2026-05-01"),
        ({"a": GRID, "risk": [[5, 2]]}, "'risk': it has 1 rows of 2 cells"),
        ({"a": [["Nothing yet"]]}, "none of its sheets"),
    ],
)
def test_refusals(sheets, words):
    assert words in str(refusal(xlsx(**sheets)))
