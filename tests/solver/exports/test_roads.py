import csv
import io
import json
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image

from manyways.maps import load_map
from manyways.maps.roads.parts import OSM_CREDIT, Shapes
from manyways.solver import InputError, solve
from manyways.solver.exports import export
from manyways.solver.exports.pictures.scene import PALETTE
from manyways.solver.exports.roads import network
from manyways.solver.exports.roads.lanes import beside, lane_numbers
from manyways.solver.exports.roads.streets import via
from manyways.solver.exports.roads.view import View
from tests.roads import lattice, roads

PLACES = {"a": (10, 60), "b": (10.02, 60), "c": (10.02, 60.01)}
BEND = Shapes(np.array([0, 0, 0, 1]), np.array([[10, 60.01]]))


def square(**changes):
    """From a to c: by b in the south-east, or by one edge that bends in the north-west. A kilometre each way."""
    parts = {"positions": PLACES, "crs": "EPSG:4326", "shapes": BEND, "names": ["Quay", "", "Hill"]}
    return roads("a>b 1 2, b>c 1 2, a>c 5 1", start="a", goal="c", **(parts | changes))


def content(result, format, **narrowing):
    return b"".join(export(result, format, **narrowing).chunks)


def rows(result):
    return list(csv.reader(io.StringIO(content(result, "csv").decode("utf-8-sig"), newline="")))


def texts(result, **narrowing):
    return {each.text for each in ElementTree.fromstring(content(result, "svg", **narrowing)).iterfind(".//{*}text")}


def test_geojson_follows_the_shapes_and_names_the_streets():
    features = json.loads(content(solve(square()), "geojson"))["features"]
    assert [feature["geometry"]["coordinates"][1] for feature in features] == [[10.02, 60], [10, 60.01]]
    assert features[0]["properties"] == {
        "kind": "route",
        "route": "0",
        "point": 0,
        "p": 2,
        "q": 4,
        "nodes": ["a", "b", "c"],
        "edges": [0, 1],
        "streets": ["Quay"],
    }
    still = json.loads(content(solve(square(), goal="a"), "geojson"))["features"]
    assert [feature["geometry"] for feature in still] == [{"type": "Point", "coordinates": [10, 60]}]


def test_csv_has_a_row_for_each_node():
    assert content(solve(square()), "csv", point=0).decode().splitlines() == [
        "kind,route,point,step,node,edge,street,longitude,latitude,p,q",
        "route,0,0,0,a,,,10.0,60.0,2,4",
        "route,0,0,1,b,0,Quay,10.02,60.0,2,4",
        "route,0,0,2,c,1,,10.02,60.01,2,4",
    ]


def test_a_projected_map_is_exported_in_degrees():
    map = roads("a>b 1", positions=[(500_000, 0), (501_000, 0)], crs="EPSG:32631", start="a", goal="b")
    assert json.loads(content(solve(map), "geojson"))["features"][0]["geometry"]["coordinates"][0] == [3, 0]
    header, first, _ = rows(result := solve(map, units="lonlat"))
    assert (header[7:11], first[7:11]) == (["x", "y", "longitude", "latitude"], ["500000.0", "0.0", "3.0", "0.0"])
    assert {"3°", "100 m"} <= texts(result)
    with pytest.raises(InputError, match="crs"):
        export(solve(map.replace(crs="EPSG:999999")), "geojson")


def test_ids_and_names_stay_text():
    ids, names = ["=1+1", 'x,"y"\n@z', "$\\bad{$ <b>"], ["-Été;=A1", "100%d", "</text>$^$"]
    map = square().replace(nodes=ids, names=names, start=ids[0], goal=ids[2], layers={"node": [1, 1, 5]})
    header, *table = rows(result := solve(map))
    assert header[-1] == "node_"
    assert [row[4:7:2] for row in table] == [["'=1+1", ""], ['x,"y"\n\'@z', "'-Été;'=A1"], [ids[2], "100%d"]]
    assert content(result, "csv").startswith("\ufeff".encode())
    assert {"=1+1", ids[2], "Via -Été;=A1, 100%d"} <= texts(result)


def test_every_export_carries_the_credit():
    result = solve(square(credit=OSM_CREDIT))
    document = json.loads(content(result, "geojson"))
    assert {document["credit"], *(each["properties"]["credit"] for each in document["features"])} == {OSM_CREDIT}
    assert [row[-1] for row in rows(result)] == ["credit", *[OSM_CREDIT] * 5]
    assert OSM_CREDIT in texts(result)
    assert OSM_CREDIT in texts(solve(result.map, start="c", goal="a"))  # which has no route


@pytest.mark.parametrize("format", ["cec", "geotiff"])
def test_formats_of_grids_are_refused(format):
    with pytest.raises(InputError, match=f"format {format} is for grids"):
        export(solve(square()), format)


def test_the_limit_on_size_counts_the_shapes():
    result = solve(square(shapes=Shapes(np.array([0, 0, 0, 97]), np.linspace((10, 60), (10, 60.01), 97))))
    export(result, "csv", max_cells=6)
    with pytest.raises(InputError, match="2 routes of up to 100 positions, and 1 fit"):
        export(result, "geojson", max_cells=199)


def test_without_positions_a_short_trip_is_laid_out_and_a_long_one_refused():
    chain = roads(", ".join(f"n{i}-n{i + 1} 1" for i in range(450)))
    short = solve(chain, start="n5", goal="n7")
    assert {text for text in texts(short) if text.startswith("n")} == {"n4", "n5", "n6", "n7", "n8"}
    assert rows(short)[0][4:] == ["node", "edge", "street", "p"]
    for result, format in (short, "geojson"), (solve(chain, start="n0", goal="n450"), "png"):
        with pytest.raises(InputError, match="each node an x and a y") as refusal:
            export(result, format)
        assert refusal.value.code == "no_positions"


@pytest.mark.parametrize("east", [10, 179.99])
def test_a_square_in_metres_is_square_on_paper(east):
    places = {node: ((x - 10 + east + 180) % 360 - 180, y) for node, (x, y) in PLACES.items()}
    map = square(positions=places, shapes=None)
    a, b, c = View(map, map.positions, True, np.array([0, 2]), np.arange(3)).at([0, 1, 2])
    assert b[0] - a[0] == pytest.approx(c[1] - b[1], rel=0.001)


def test_each_route_has_its_colour_on_its_own_streets():
    image = np.asarray(Image.open(io.BytesIO(content(solve(square()), "png"))).convert("RGB"))
    panel = image[300:, : image.shape[1] // 2 + 100]
    quay, hill = (np.argwhere((panel == np.round(np.multiply(to_rgb(c), 255))).all(axis=2)) for c in PALETTE[:2])
    assert (quay.mean(axis=0) - hill.mean(axis=0) > 250).all()  # lower, and further right


def test_a_town_is_listed_with_units_and_streets():
    shown = texts(solve(load_map("town-streets")))
    assert {"Least time", "time (min)", "4.5", "distance (km)", "2.94", "Ring Road, Station Road", "500 m"} <= shown


def test_too_many_routes_shade_the_streets():
    result = solve(lattice(20, 1, [1]), start=42, goal=315, objectives=["p"])
    assert result.route_count > 200
    assert any(text.startswith("Shade: each street's share") for text in texts(result))


def test_a_large_network_is_shown_around_the_trip():
    map = lattice(60, 0)
    view = View(map, map.positions, False, np.array([1830, 1835]), np.empty(0, int))
    assert {1830, 1835} < set(view.nodes.tolist())
    assert len(view.edges) < len(map.tails) / 50


def test_a_dense_network_is_drawn_as_an_image_with_the_length_of_its_lines():
    segments = np.array([[(-100, 10), (300, 10)], [(20, 20), (20, 56)], [(80, 0), (90, 50)], [(5, 5), (5, 5)]], float)
    ink = network._ink(segments, np.array([72.0, 72.0]), 10_000)
    assert (ink[20].sum(), ink[21:, 41].sum(), ink.sum()) == pytest.approx((150, 75, 225))
    svg = content(solve(lattice(70, 0), start=71, goal=4828, objectives=["p"]), "svg")
    assert b"<image" in svg


def test_parallel_edges_and_loops_can_be_seen():
    map = roads("a>b 1, a>b 1, a>b 1, b>b 1", positions=[(0, 0), (1, 0)])
    view = View(map, map.positions, False, np.array([0, 1]), np.arange(4))
    heights = [round(network.middle(view, edge)[0][1] - view.at([0])[0, 1]) for edge in range(4)]
    assert heights == [0, 18, -18, 22]


def test_lanes_open_only_where_a_street_is_shared():
    map = roads("a>b 1, b-c 1, b>d 1")
    assert lane_numbers(map, [{0, 3}, {0, 1, 2}]) == [{0: -0.5, 3: 0}, {0: 0.5, 1: 0.5, 2: 0.5}]
    assert beside(np.array([[(0.0, 0), (30, 0)]]), np.array([2.0]))[:, 1] == pytest.approx(-2)


def test_via_prefers_what_sets_a_route_apart():
    places = {name: (x, 0) for name, x in zip("abcde", (0, 10, 30, 31, 60), strict=True)}
    map = roads("a>b 1 1, b>c 1 1, c>d 1 2, c>d 2 1, d>e 1 1", positions=places, names=[*"ABXYE"])
    routes = list(solve(map, start="a", goal="e").routes())
    assert (via(map, routes), via(map, routes[:1])) == (["B, X, E", "B, Y, E"], ["A, B, E"])
