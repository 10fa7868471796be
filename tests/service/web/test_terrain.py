"""One-way lanes, further goals, heights and rasters on the page."""

from playwright.sync_api import expect

from tests.service.web.visitor import OPEN


def test_a_lane_is_drawn_turned_and_erased(visitor, api):
    visitor.open_job(api, map={"grid": ["S...G", ".###.", "....."]})
    visitor.press("One way")
    visitor.drag((3, 0), (1, 0))
    visitor.sees_answer("1 optimal route", "length 9")
    visitor.hover((3, 0))
    visitor.sees("#readout", "one way west")
    visitor.click((3, 0))
    visitor.sees("#readout", "one way north")
    visitor.press("Erase")
    visitor.drag((1, 0), (3, 0))
    visitor.sees_answer("1 optimal route", "length 5")


def test_further_goals_are_opened_added_and_removed(visitor, api):
    visitor.open_job(api, map={"grid": ["...S..."]}, goals=[[0, 0], [6, 0]])
    visitor.sees_answer("2 optimal routes", "length 4")
    visitor.press("Or goal")
    visitor.click((5, 0))
    visitor.sees_answer("1 optimal route", "length 3")
    visitor.click((5, 0))
    visitor.sees_answer("2 optimal routes", "length 4")


def test_heights_are_shaded_and_limit_the_slope(visitor, api):
    visitor.open_job(api, map={"grid": ["S.G", "...", "..."], "elevation": [[0, 5, 0], [0, 1, 0], [0, 0, 0]]})
    assert OPEN not in visitor.colours((1, 2))
    assert visitor.colours((0, 1)) != visitor.colours((2, 1))
    visitor.page.get_by_label("Max slope").fill("2")
    visitor.page.keyboard.press("Enter")
    visitor.sees_answer("1 optimal route", "length 5")
    visitor.page.get_by_label("climb", exact=True).check()
    visitor.sees_answer("2 optimal routes", "between length and climb")


def test_a_layer_that_is_summed_by_cell_with_8_moves_gets_a_hint(visitor, api):
    visitor.open_job(api, map={"grid": ["S.G"], "layers": {"mud": [[1, 2, 1]]}, "moves": 8})
    visitor.sees("#objectives-hint", "choose along:mud")
    visitor.page.get_by_label("along:mud", exact=True).check()
    visitor.page.get_by_label("mud", exact=True).uncheck()
    visitor.sees_answer("1 optimal route", "along:mud 3")
    expect(visitor.page.locator("#objectives-hint")).to_be_hidden()


def test_a_job_in_longitude_and_latitude_opens_on_its_cells(visitor, api):
    map = {"grid": ["...", "...", "..."], "cell_size": 100, "origin": [499_950, -50], "crs": "EPSG:32631"}
    visitor.open_job(api, map=map, units="lonlat", start=[3, 0], goal=[3.0018, 0.0018], avoid=[[3.0009, 0.0009]])
    visitor.sees_answer("2 optimal routes")
    visitor.click((1, 1))
    visitor.sees_answer("6 optimal routes")
