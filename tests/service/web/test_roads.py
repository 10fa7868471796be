"""Road maps on the page."""

import json
import re

import pytest
from playwright.sync_api import expect

from manyways.maps import load_map
from tests.service.calls import read, solved
from tests.service.web.visitor import DANGER, TIES

MARKUP = "<b id=made>it's</b> & co"
LONG_ID = 2**62 + 1  # no float holds it

# A lane for all, a bypass for cars, and a path for walkers, between the same two junctions.
VILLAGE = """<osm version="0.6">
<node id="1" lon="10" lat="50"/><node id="2" lon="10.004" lat="50"/>
<node id="3" lon="10.002" lat="50.001"/><node id="4" lon="10.002" lat="49.9995"/>
<way id="1"><nd ref="1"/><nd ref="4"/><nd ref="2"/><tag k="highway" v="residential"/><tag k="name" v="Lane"/></way>
<way id="2"><nd ref="1"/><nd ref="3"/><nd ref="2"/><tag k="highway" v="motorway"/></way>
<way id="3"><nd ref="1"/><nd ref="2"/><tag k="highway" v="footway"/></way>
</osm>"""

_DRAWN_SIZE = """async () => {
    await new Promise(requestAnimationFrame);
    const canvas = document.querySelector("#map");
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const pixels = new Uint32Array(copy.getImageData(0, 0, canvas.width, canvas.height).data.buffer);
    const [xs, ys] = [new Set(), new Set()];
    pixels.forEach((pixel, i) => pixel && xs.add(i % canvas.width) && ys.add(Math.floor(i / canvas.width)));
    return [xs.size, ys.size];
}"""


def roads(places, streets, directed=False, **settings):
    """`places` has each node's position by its id, and a street is two ids and its attributes."""
    return {
        "directed": directed,
        "graph": settings,
        "nodes": [{"id": id, "x": x, "y": y} for id, (x, y) in places.items()],
        "edges": [{"source": tail, "target": head, **attributes} for tail, head, attributes in streets],
    }


def square(**settings):
    """Two tied ways from 0 to "end", round a square."""
    places = {0: (0, 0), MARKUP: (100, 0), LONG_ID: (0, 100), "end": (100, 100)}
    streets = [(0, MARKUP), (MARKUP, "end"), (0, LONG_ID), (LONG_ID, "end")]
    return roads(places, [(*ends, {"time": 5, "name": MARKUP}) for ends in streets], **settings)


def shown_job(visitor, api):
    visitor.wait()
    return read(api, re.search(r"job=([^&]+)", visitor.page.url)[1])


def test_a_trip_through_the_town_is_clicked_explored_and_diverted(visitor, api):
    town = load_map("town-streets")
    visitor.open_job(api, map=square(start=0, goal="end"))
    page = visitor.page
    visitor.press("Maps")
    page.get_by_role("button", name="town-streets").click()
    visitor.sees(".spread", "between time, distance and signals")
    assert page.locator("#tools button").all_inner_texts() == ["Close", "Waypoint", "Start", "Goal", "Or goal"]
    for for_grids in (
        page.get_by_label("8 moves"),
        page.get_by_label("Clearance"),
        page.get_by_text("CEC", exact=True),
    ):
        expect(for_grids).to_be_hidden()

    start, goal = town.positions[[45, -45]].tolist()
    page.get_by_label("signals", exact=True).uncheck()
    for tool, position in (("Start", start), ("Goal", goal)):
        visitor.press(tool)
        page.mouse.click(*visitor.on_roads(position))
    result = solved(api, map_id="town-streets", start=start, goal=goal, objectives=["time", "distance"])["result"]
    visitor.sees_answer(f"{result['route_count']} optimal routes", f"{result['front_size']} trade-offs")
    assert [[float(cost.replace(",", "")) for cost in row[1:3]] for row in visitor.rows()] == [
        point["costs"] for point in result["front"]
    ]

    page.locator("#points tr").first.click()
    visitor.sees("#choice", "Trade-off 1")
    page.get_by_label("One by one").check()
    visitor.sees("#shown", "Route")
    edges = result["routes"][0]["edges"]
    edge = next(edge for edge in edges[4:] if len(town.line([edge])) == 2)
    middle = visitor.on_roads(town.line([edge]).mean(axis=0).tolist())
    assert TIES[0] in visitor.colours_around(middle)
    page.mouse.move(*middle)
    visitor.sees("#readout", town.names.texts[town.names.numbers[edge]])

    visitor.press("Close")
    page.mouse.click(*middle)
    visitor.sees(".closure", f"1 street closed. Before: {result['route_count']} routes")
    job = shown_job(visitor, api)
    ends = [town.ids[town.tails[edge]], town.ids[town.heads[edge]]]
    assert sorted(job["request"]["avoid_edges"]) == sorted([ends, ends[::-1]])
    assert job["result"]["routes"]
    assert not any(edge in route["edges"] for route in job["result"]["routes"])
    assert DANGER in visitor.colours_around(middle)

    with page.expect_download() as download:
        visitor.press("GeoJSON")
    assert json.loads(download.value.path().read_text())["features"][0]["properties"]["streets"]

    page.reload()
    visitor.sees(".closure", "1 street closed.")
    page.mouse.click(*middle)
    visitor.sees_answer(f"{result['route_count']} optimal routes")
    visitor.press("Undo")
    visitor.sees(".closure", "1 street closed.")


def test_ids_and_names_stay_as_they_are(visitor, api):
    visitor.open_job(api, map=square(start=0, goal="end", credit=MARKUP))
    page = visitor.page
    visitor.sees_answer("2 optimal routes", "time 10")
    visitor.sees("#credit", MARKUP)
    page.get_by_label("Heat map").check()
    visitor.sees("#shown", "All of them take 0 streets")
    visitor.press("Waypoint")
    page.mouse.move(*visitor.on_roads([0, 90]))
    expect(page.locator("#readout")).to_have_text(f"{MARKUP} time 5 · 50% of routes · node {LONG_ID}")
    expect(page.locator("#made")).to_have_count(0)

    visitor.press("Close")
    page.mouse.click(*visitor.on_roads([0, 50]))
    visitor.sees_answer("1 optimal route", "time 10")
    assert shown_job(visitor, api)["result"]["routes"][0]["nodes"] == [0, MARKUP, "end"]
    visitor.press("Waypoint")
    page.mouse.click(*visitor.on_roads([0, 100]))
    visitor.sees_answer("1 optimal route", "time 20")
    visitor.press("Or goal")
    page.mouse.click(*visitor.on_roads([0, 100]))
    visitor.sees_answer("1 optimal route", "time 15")

    with page.expect_download() as download:
        visitor.press("Save the map as JSON")
    assert json.loads(download.value.path().read_text())["graph"]["waypoints"] == [str(LONG_ID)]


def test_a_stop_that_is_moved_off_an_island_is_drawn_where_it_went(visitor, api):
    places = {"a": (0, 0), "b": (100, 0), "c": (100, 40), "d": (60, 40)}
    map = roads(places, [("a", "b", {"time": 1}), ("c", "d", {"time": 1})], start="a", goal="b")
    visitor.open_job(api, map=map)
    visitor.press("Goal")
    visitor.page.mouse.click(*visitor.on_roads([100, 40]))
    visitor.sees("#remarks", "The goal was moved")
    visitor.page.mouse.move(*visitor.on_roads([100, 0]))
    expect(visitor.page.locator("#map")).to_have_class("over-stop")


def test_the_keyboard_closes_a_one_way_street(visitor, api):
    visitor.open_job(api, map=square(start=0, goal="end") | {"directed": True})
    visitor.page.locator("#map").focus()
    for key in ("w", "ArrowRight", "ArrowRight"):  # the first is a grid's tool
        visitor.page.keyboard.press(key)
    visitor.sees("#readout", "one way")
    visitor.page.keyboard.press("Enter")
    visitor.sees_answer("1 optimal route")
    assert shown_job(visitor, api)["request"]["avoid_edges"] == [[0, MARKUP]]


@pytest.mark.parametrize(("west", "east"), [(10, 10.02), (179.99, -179.99)])
def test_a_square_in_degrees_is_drawn_square(visitor, api, west, east):
    places = dict(enumerate([(west, 60), (east, 60), (east, 60.01), (west, 60.01)]))
    map = roads(places, [(node, (node + 1) % 4, {}) for node in places], crs="EPSG:4326")
    visitor.open_job(api, map={"grid": ["S.G"]})
    visitor.drop("square.json", json.dumps(map))
    visitor.sees("#summary", "Click a street")
    visitor.page.mouse.move(0, 0)
    width, height = visitor.page.evaluate(_DRAWN_SIZE)
    assert width == pytest.approx(height, abs=3)
    assert width > 200
    visitor.press("Undo")
    visitor.sees_answer("1 optimal route", "length 3")
    expect(visitor.page.get_by_label("Clearance")).to_be_visible()


def test_a_projected_job_in_longitude_and_latitude_opens_on_its_nodes(visitor, api):
    places = {"a": (500_000, 0), "b": (500_200, 0), "c": (500_200, 200)}
    map = roads(places, [("a", "b", {"time": 1}), ("b", "c", {"time": 2})], crs="EPSG:32631")
    visitor.open_job(api, map=map, units="lonlat", start=[3, 0], goal=[3.0018, 0.0018])
    visitor.sees_answer("1 optimal route", "time 3")
    visitor.press("Start")
    visitor.page.mouse.click(*visitor.on_roads([500_200, 0]))
    visitor.sees_answer("1 optimal route", "time 2")


@pytest.mark.parametrize("nodes", [5, 500])
def test_a_map_without_positions_takes_ids(visitor, api, nodes):
    edges = [{"source": node, "target": node + 1, "time": 2} for node in range(nodes - 1)]
    visitor.open_job(api, map={"directed": False, "edges": edges}, start=0, goal=1)
    page = visitor.page
    page.get_by_role("textbox", name="Goal").fill("3")
    page.keyboard.press("Tab")
    visitor.sees_answer("1 optimal route", "time 6")
    if nodes == 500:
        expect(page.locator("#map")).to_be_hidden()
        visitor.sees("#undrawn", "0 → 1 → 2 → 3")
        return
    visitor.press("Start")
    page.locator("#map").click()  # a path is laid out straight, so this is its middle
    visitor.sees_answer("1 optimal route", "time 2")
    expect(page.get_by_role("textbox", name="Start")).to_have_value("2")


def test_openstreetmap_is_uploaded_and_read_again_for_walking(visitor, api):
    visitor.open_job(api, map={"grid": ["S.G"]})
    visitor.drop("village.osm", VILLAGE)
    visitor.sees("#credit", "OpenStreetMap")
    for position in ([10, 50], [10.004, 50]):
        visitor.page.mouse.click(*visitor.on_roads(position))
    visitor.sees_answer("2 optimal routes", "2 trade-offs")
    visitor.page.get_by_role("radio", name="Foot").check()
    visitor.sees("#map-name", "village.osm (foot)")
    visitor.sees_answer("1 optimal route", "distance 28")
