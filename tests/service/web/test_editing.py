"""Getting a map onto the page, and changing it."""

import json

from playwright.sync_api import expect

from tests.service.calls import room
from tests.service.web.visitor import DANGER, OPEN, TOWN


def test_opens_on_a_solved_example_and_offers_the_catalogue(visitor):
    page = visitor.open()
    visitor.sees_answer("30 optimal routes", "3 trade-offs between length and congestion")
    visitor.sees(".verdict", "Proven complete")
    visitor.press("Maps")
    page.get_by_role("button", name="roads-layers-40").click()
    visitor.sees_answer("23 optimal routes", "13 trade-offs")
    visitor.sees("#legend", "f1")
    visitor.press("Show layer f2")
    visitor.sees("#legend", "f2")


def test_a_drawn_map_is_solved_at_each_edit_and_undo(visitor, api):
    visitor.open_job(api, map=TOWN)
    page = visitor.page
    visitor.press("Maps")
    page.get_by_label("Width").fill("4")
    page.get_by_label("Height").fill("3")
    visitor.press("New map")
    visitor.sees_answer("10 optimal routes", "all tied at length 6")

    visitor.drag((1, 1), (2, 1))
    visitor.sees_answer("2 optimal routes")
    assert OPEN not in visitor.colours((2, 1))
    visitor.press("Congest")
    visitor.click((2, 0))
    visitor.sees_answer("1 optimal route", "length 6, congestion 0")
    visitor.press("Weight")
    page.get_by_label("Value").fill("2.5")
    visitor.click((1, 2))
    visitor.sees_answer("2 optimal routes", "2 trade-offs between length, congestion and weight")
    assert visitor.rows() == [["1", "6", "0", "2.5", "1"], ["2", "6", "1", "0.0", "1"]]
    expect(page.locator("#readout")).to_have_text("[1, 2] open · weight 2.5")
    visitor.press("Waypoint")
    visitor.click((3, 0))
    visitor.sees_answer("2 optimal routes")
    assert visitor.rows() == [["1", "6", "1", "0.0", "1"], ["2", "10", "0", "2.5", "1"]]

    with page.expect_download() as download:
        visitor.press("Save the map as JSON")
    saved = json.loads(download.value.path().read_text())
    assert (saved["grid"], saved["congested"], saved["waypoints"]) == (["....", ".##.", "...."], [[2, 0]], [[3, 0]])
    assert saved["layers"] == {"weight": [[0] * 4, [0] * 4, [0, 2.5, 0, 0]]}

    for _ in range(4):
        page.keyboard.press("Control+z")
    visitor.sees_answer("10 optimal routes")
    visitor.press("Redo")
    visitor.sees_answer("2 optimal routes", "all tied at length 6")


def test_files_are_chosen_or_dropped(visitor, api, tmp_path):
    visitor.open_job(api, map=TOWN)
    page = visitor.page
    (tmp_path / "yard.csv").write_text("0,0,0\n0,1,0\n0,0,0\n")
    visitor.press("Maps")
    page.set_input_files("#files", tmp_path / "yard.csv")
    visitor.sees("#map-name", "yard.csv")
    visitor.sees("#summary", "place the start")
    visitor.click((0, 0))
    visitor.sees("#summary", "place the goal")
    visitor.click((2, 2))
    visitor.sees_answer("2 optimal routes", "length 5")

    (tmp_path / "noise.csv").write_text("0,7,0\n0,0,0\n0,3,0\n")
    visitor.press("Add layer")
    page.get_by_label("Name").fill("noise")
    page.set_input_files("#layer-file", tmp_path / "noise.csv")
    visitor.press("Add")
    visitor.sees_answer("1 optimal route", "length 5, noise 3")

    visitor.drop("ragged.txt", "S..\n.G\n")
    visitor.sees("#notice", "give every row the same length")
    visitor.was_refused(422)
    visitor.sees("#map-name", "yard.csv")
    visitor.drop("lane.txt", "S..\n..G\n")
    visitor.sees_answer("3 optimal routes", "length 4")
    visitor.drag((2, 1), (1, 1))  # the goal
    visitor.sees_answer("2 optimal routes", "length 3")


def test_closing_cells_shows_what_is_left(visitor, api):
    visitor.open_job(api, map=TOWN)
    visitor.page.locator("#points tr").last.click()
    visitor.click((1, 0))
    visitor.sees_answer("2 optimal routes")
    visitor.sees(".closure", "1 cell closed. Before: 3 routes; 2 of 2 trade-offs remain.")
    visitor.sees("#choice", "Trade-off 2")
    assert DANGER in visitor.colours((1, 0))
    visitor.click((0, 2))
    visitor.sees_answer("No route", "[4, 1]")
    visitor.press("Reopen")
    visitor.sees_answer("3 optimal routes")
    assert DANGER not in visitor.colours((1, 0))


def test_an_error_shows_the_message_and_marks_the_cell(visitor, api):
    visitor.open_job(api, map=TOWN)
    visitor.press("Goal")
    assert DANGER not in visitor.colours((2, 3))
    visitor.click((2, 3))
    visitor.sees("[role=alert]:visible", "goal [2, 3] is blocked; the nearest open cell is")
    visitor.was_refused(422)
    assert DANGER in visitor.colours((3, 3))
    expect(visitor.page.locator("#stale")).to_be_visible()
    visitor.press("Undo")
    expect(visitor.page.locator("#notice")).to_be_empty()


def test_the_form_sets_the_query(visitor, api):
    visitor.open_job(api, map=room(4), waypoints=[[3, 0], [0, 2]])
    page = visitor.page
    visitor.sees(".spread", "length 11")
    page.get_by_label("8 moves").check()
    visitor.sees(".spread", "distance 8.828427")
    page.get_by_label("Given order").check()
    visitor.sees(".spread", "distance 10.242641")
    page.get_by_label("Limit on distance").fill("9")
    page.keyboard.press("Enter")
    visitor.sees_answer("No route")
    offered = [algorithm["name"] for algorithm in api.get("/v1/algorithms").json()["algorithms"]]
    assert page.locator("#algorithm option").all_inner_texts() == offered


def test_the_keyboard_alone_edits_and_chooses(visitor, api):
    visitor.open_job(api, map=TOWN)
    page = visitor.page
    page.locator("#points tr").first.focus()
    for key in ("ArrowDown", "ArrowDown"):
        page.keyboard.press(key)
    visitor.sees("#choice", "Trade-off 2")
    expect(page.locator("#points tr").last).to_be_focused()
    page.locator("#map").focus()
    for key in ("Escape", "e", "ArrowRight", "ArrowUp", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.locator("#readout")).to_have_text("[2, 0] congested")
    page.keyboard.press("Enter")
    visitor.sees_answer("1 optimal route", "length 7, congestion 0")


def test_a_large_map_pans_and_zooms_and_waits_to_be_solved(visitor, api):
    visitor.open_job(api, map=room(1024), start=[500, 500], goal=[502, 500])
    page, readout = visitor.page, visitor.page.locator("#readout b")
    x, y = map(round, visitor.place((700, 300)))
    page.mouse.move(x, y)
    column, row = json.loads(readout.inner_text())
    assert abs(column - 700) + abs(row - 300) <= 4
    for _ in range(12):  # as far as it goes: 96 pixels a cell, around the pointer
        page.mouse.wheel(0, -300)
    page.mouse.down()
    page.mouse.move(x - 96, y)
    page.mouse.up()
    page.mouse.move(x, y)
    expect(readout).to_have_text(f"[{column + 1}, {row}]")

    visitor.press("Goal")
    page.mouse.click(x, y)
    visitor.sees("#stale", "before your last edit")
    expect(page.locator("#stale")).to_be_visible()
    visitor.press("Update")
    visitor.sees(".spread", f"length {column + 1 - 500 + 500 - row + 1}")
