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


def with_results(*results, recalculate):
    content = xlsx(toll=[[2, 3], ["=A1*4", "=B1*4"]])
    members = unzipped(content)
    for result in results:
        members[SHEET] = members[SHEET].replace(b"</f><v />", b"</f><v>%d</v>" % result, 1)
    if not recalculate:
        members["xl/workbook.xml"] = members["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    return zipped(members)


def test_a_stored_0_is_no_result_in_a_workbook_that_asks_to_be_recalculated():
    assert "row 2, column 1 is a formula with no saved result" in str(refusal(with_results(0, 0, recalculate=True)))
    assert "row 2, column 2 is read as its stored 0" in read(with_results(8, 0, recalculate=True)).remarks[0]
    assert read(with_results(0, 0, recalculate=False)).layers["toll"].tolist() == [[2, 3], [0, 0]]
    assert "row 2, column 2 is a formula" in str(refusal(with_results(8, recalculate=False)))


def test_an_error_is_not_an_empty_cell():
    assert "'#DIV/0!'" in str(refusal(xlsx(a=[[2, 3, "#DIV/0!"], [2, 3, "#DIV/0!"]])))


def test_a_plain_workbook_is_read_without_openpyxl_and_the_same(monkeypatch):
    content = xlsx(Notes=[["Ours"]], grid=[["Depot"], [], [0, True, "#"]], toll=[[1.125, "2,5", 1e-7]])
    with monkeypatch.context() as patch:
        patch.setattr("manyways.maps.formats.tables.workbook.reader.plain_sheets", lambda *_: None)
        slowly = read(content)
    monkeypatch.setattr("openpyxl.load_workbook", None)
    assert read(content) == slowly == Map([[0, 1, 1]], layers={"toll": [[1.125, 0, 0]]})


@pytest.mark.parametrize("far", [b'r="XFD1048576"', b"r='XFD1048576'", b't="n" r="XFD1048576"'])
def test_a_cell_far_away_does_not_allocate_the_rectangle_before_it(far):
    content = edited(xlsx(a=[[0, 0], [0, 1]]), b'r="B2"', far)
    assert refusal(content).code in ("invalid_grid", "invalid_file")


def test_of_several_drawn_sheets_the_first_is_the_map():
    map = read(xlsx(one=[list("S.#"), list("..G")], two=[list("S."), list(".G")]))
    assert (map.width, map.layers) == (3, {})
    assert "'two' is passed over" in map.remarks[0]
