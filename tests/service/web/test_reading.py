from playwright.sync_api import expect

from tests.maps.writers import FILES
from tests.service.web.visitor import TOWN


def choose_file(visitor, api, *paths):
    visitor.open_job(api, map=TOWN)
    visitor.press("Maps")
    visitor.page.set_input_files("#files", paths)


def mean(visitor, value, meaning):
    visitor.page.get_by_role("radiogroup", name=f"Meaning of {value}", exact=True).get_by_label(meaning).click()
    visitor.wait()


def test_codes_are_given_their_meanings_by_clicking(visitor, api, tmp_path):
    (tmp_path / "clicked.csv").write_text("2,0,0,1\n1,1,0,1\n3,0,0,1\n")
    choose_file(visitor, api, tmp_path / "clicked.csv")
    visitor.sees("#reading-remarks", "are read as costs")
    picture = visitor.page.locator("#reading-picture")
    picture.click(position={"x": 5, "y": picture.bounding_box()["height"] / 2})  # on a 1
    visitor.wait()
    mean(visitor, 2, "start")
    mean(visitor, 3, "goal")
    expect(visitor.page.locator("#reading-remarks")).to_be_empty()
    visitor.press("Use this map")
    visitor.sees_answer("1 optimal route", "length 7")
    uploads = api.get("/v1/maps?source=upload").json()["maps"]
    assert [map["layers"] for map in uploads if map["name"] == "clicked.csv"] == [[]]  # not the first reading too

    visitor.press("How the file is read")
    visitor.wait()
    visitor.page.get_by_label("Cost of 1").fill("4")
    visitor.page.keyboard.press("Enter")
    visitor.wait()
    visitor.press("Use this map")
    visitor.sees_answer("2 optimal routes")
    assert [row[1:3] for row in visitor.rows()] == [["3", "4"], ["7", "0"]]


def test_unknown_symbols_come_with_a_guess_and_stay_text(visitor, api, tmp_path):
    (tmp_path / "yard.csv").write_text("S,O,O\n<b>,<b>,O\nG,O,O\n")
    choose_file(visitor, api, tmp_path / "yard.csv")
    visitor.sees("#reading-remarks", "guessed")
    visitor.sees("#reading-values", "<b>")
    visitor.was_refused(422)
    visitor.press("Use this map")
    visitor.sees_answer("1 optimal route", "length 7")


def test_a_remark_stays_in_sight_until_an_option_settles_it(visitor, api):
    choose_file(visitor, api, FILES / "grey205.yaml", FILES / "grey205.pgm")
    visitor.sees("#reading-remarks", "205 is read as unknown")
    visitor.page.keyboard.press("Escape")
    visitor.press("Check a guess about the file")
    visitor.page.locator("#reading-options").get_by_label("Unknown cells are").select_option("open")
    expect(visitor.page.locator("#reading-remarks")).to_be_empty()
    visitor.press("Use this map")
    visitor.sees("#check-reading", "How the file is read")


def test_a_layers_legend_gives_costs_and_walls(visitor, api, tmp_path):
    (tmp_path / "cover.csv").write_text("41,11,41\n41,82,41\n")
    visitor.open_job(api, map={"grid": ["S.G", "..."]})
    visitor.press("Add layer")
    visitor.page.get_by_label("Name").fill("effort")
    visitor.page.set_input_files("#layer-file", tmp_path / "cover.csv")
    visitor.page.fill("#layer-legend", "41=1,82=3,11=wall")
    visitor.press("Add")
    visitor.sees_answer("1 optimal route", "length 5, effort 7")
