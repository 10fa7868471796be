"""Exploring an answer."""
# ruff: noqa: RUF001 - the page writes a real multiplication sign

import math

from playwright.sync_api import expect

from tests.service.calls import endless, room
from tests.service.web.visitor import MUTED, OPEN, TIES, TOWN


def test_choosing_a_point_draws_its_ties_apart(visitor, api):
    visitor.open_job(api, map=TOWN, max_routes=0)
    page = visitor.page
    expect(page.get_by_role("img", name="Scatter plot of length, congestion")).to_be_visible()
    assert visitor.rows() == [["1", "7", "1", "2"], ["2", "11", "0", "1"]]
    assert visitor.colours((2, 4)) != {OPEN}

    page.locator("#chart").click(position={"x": 60, "y": 38})  # short and congested: the top left
    visitor.sees("#choice", "Trade-off 1length 7, congestion 1")
    visitor.sees("#shown", "2 tied routes")
    expect(page.locator("#points [aria-selected=true]")).to_contain_text("1712")
    upper, lower = (visitor.colours(cell) & set(TIES) for cell in [(1, 0), (1, 2)])
    assert len(upper) == len(lower) == 1
    assert upper | lower == set(TIES) <= visitor.colours((0, 1))
    assert visitor.colours((2, 4)) == {OPEN}

    page.get_by_label("One by one").check()
    visitor.sees("#shown", "of 2")
    was_upper = TIES[0] in visitor.colours((1, 0))
    visitor.press("Next")
    expect(page.get_by_label("Route number")).to_have_value("2")
    assert (TIES[0] in visitor.colours((1, 0)), TIES[0] in visitor.colours((1, 2))) == (not was_upper, was_upper)

    visitor.press("congestion")
    assert [row[0] for row in visitor.rows()] == ["2", "1"]
    page.locator("#points tr").first.click()
    visitor.sees("#choice", "Trade-off 2")
    expect(page.locator("#chart .chosen circle")).to_have_count(1)


def test_a_long_front_opens_on_a_named_shortlist_with_its_gap(visitor, api):
    request = {"map": endless()["map"], "objectives": ["a", "b"]}
    size = visitor.open_job(api, **request)["result"]["front_size"]
    page = visitor.page
    names = page.locator("#shortlist-routes b").all_inner_texts()
    assert (len(names), names[0], names[-1], names.count("Balanced")) == (5, "Least a", "Least b", 1)
    expect(page.locator("#front")).to_be_hidden()
    page.get_by_role("button", name="Balanced").click()
    visitor.sees("#choice", "Balanced")
    visitor.press(f"Show all {size} trade-offs")
    expect(page.locator("#points tr")).to_have_count(size)

    page.get_by_label("Tolerance, %").fill("7")
    page.keyboard.press("Tab")
    visitor.sees(".verdict", "% of optimal")
    assert '"tolerance":0.07' in visitor.copied("Copy as curl")


def test_alternatives_are_asked_for_in_the_query(visitor, api):
    visitor.open_job(api, map={"grid": ["S" + "." * 38 + "G", "." + "#" * 38 + ".", "." * 40]})
    visitor.page.get_by_role("spinbutton", name="Alternatives").fill("2")
    visitor.page.keyboard.press("Tab")
    visitor.sees("#alternatives-table tbody", "44")
    visitor.page.get_by_label("Slack, %").fill("5")
    visitor.page.keyboard.press("Tab")
    visitor.sees("#remarks", "No route within the slack")


def test_seven_objectives_are_parallel_axes_that_filter_the_table(visitor, api):
    layers = {name: [row[:5] for row in rows[:6]] for name, rows in list(endless()["map"]["layers"].items())[:7]}
    map = {"grid": ["S....", *["....."] * 4, "....G"], "layers": layers}
    front = visitor.open_job(api, map=map, objectives=list(layers))["result"]["front"]
    page = visitor.page
    page.locator("#whole-front").click()
    expect(page.get_by_role("img", name="Parallel coordinates of a, b, c, d, e, f, g")).to_be_visible()
    assert len(visitor.rows()) == len(front) > 20

    box = page.locator("#chart").bounding_box()
    page.mouse.move(box["x"] + 20, box["y"] + box["height"] * 0.6)
    page.mouse.down()
    page.mouse.move(box["x"] + 20, box["y"] + box["height"] - 2)
    page.mouse.up()
    visitor.sees("#points-shown", f"of {len(front)}")
    left = [int(row[1]) for row in visitor.rows()]
    assert 0 < len(left) < len(front)
    assert left == [point["costs"][0] for point in front if point["costs"][0] <= max(left)]
    visitor.press("Clear filter")
    assert len(visitor.rows()) == len(front)


def test_an_open_room_is_a_heat_map_with_an_exact_count(visitor, api):
    count = math.comb(78, 39)
    visitor.open_job(api, map=room(40), max_routes=10)
    page = visitor.page
    visitor.sees_answer("2.72 × 10²² optimal routes")
    visitor.sees("#remarks", f"Exactly {count:,}.")
    visitor.sees("#shown", "All of them cross 2 cells")
    assert max(map(sum, visitor.colours((20, 20)))) < min(map(sum, visitor.colours((35, 4))))
    visitor.hover((1, 0))
    expect(page.locator("#readout")).to_have_text("[1, 0] open · 50% of routes")
    visitor.hover((39, 39))
    expect(page.locator("#readout")).to_have_text("[39, 39] goal · on every route")
    expect(page.locator("#pictures canvas")).to_have_count(6)

    page.get_by_role("radio", name="Most different").check()
    visitor.sees("#shown", "The 6 most different of 2.72 × 10²² tied routes")
    page.get_by_label("One by one").check()
    visitor.press("Previous")
    expect(page.get_by_label("Route number")).to_have_value(str(count))
    visitor.press("Previous")
    expect(page.get_by_label("Route number")).to_have_value(str(count - 1))


def test_counts_are_readable_at_every_size(visitor):
    expected = {
        "0": "0",
        "999999": "999,999",
        "41779648": "41.8 million",
        "999500000": "1 billion",
        "110000000000": "110 billion",
        "999999999999999": "1 × 10¹⁵",
        "123" + "4" * 5000: "1.23 × 10⁵⁰⁰²",
    }
    script = "async counts => counts.map(BigInt).map((await import('./static/js/format.js')).formatCount)"
    assert visitor.open().evaluate(script, list(expected)) == list(expected.values())


def test_an_answer_cut_short_says_so_with_its_reason_and_bounds(visitor, api):
    result = visitor.open_job(api, **endless(time_limit=0.3))["result"]
    visitor.sees(".verdict", "Not proven complete")
    expect(visitor.page.locator(".headline")).not_to_contain_text("optimal")
    visitor.sees("#answer", result["reason"][1:])
    length, a, *_ = result["lower_bounds"]
    visitor.sees("#remarks", f"no route can beat: length {length}, a {a:g}, b")


def test_alternatives_are_listed_and_drawn_dashed(visitor, api):
    grid = ["." * 21, *["." + "#" * 19 + "."] * 4, "S" + "#" * 19 + "G", *["." + "#" * 19 + "."] * 5, "." * 21]
    visitor.open_job(api, map={"grid": grid})
    page = visitor.page
    expect(page.locator("#alternatives")).to_be_hidden()
    page.get_by_label("Solve as I edit").uncheck()
    page.get_by_label("Algorithm").select_option("commea")
    page.get_by_text("Options", exact=True).click()
    for name, value in [("population", "20"), ("evaluations", "400"), ("epsilon", "0.1"), ("seed", "1")]:
        page.get_by_label(name, exact=True).fill(value)
    visitor.press("Solve")
    visitor.sees_answer("1 route found", "length 31")
    assert visitor.rows("#alternatives tbody tr") == [["1", "33", "6.3%"]]
    visitor.sees("#legend", "alternative")
    assert MUTED in visitor.colours((10, 11))


def test_narrow_and_dark(visitor, api):
    page = visitor.page
    page.set_viewport_size({"width": 360, "height": 740})
    page.emulate_media(color_scheme="dark")
    visitor.open_job(api, map=TOWN)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    for selector in (".headline", "#map", "#undo"):
        expect(page.locator(selector)).to_be_in_viewport(ratio=1)
    expect(page.locator("html")).to_have_css("background-color", "rgb(21, 27, 36)")
    assert OPEN not in visitor.colours((1, 4))
    visitor.press("Switch between light and dark")
    assert OPEN in visitor.colours((1, 4))
    visitor.click((1, 4))
    visitor.sees_answer("2 optimal routes")
