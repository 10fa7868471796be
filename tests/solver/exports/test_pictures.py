import io
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image

from manyways.maps import Map
from manyways.solver import InputError, solve
from manyways.solver.exports import export
from manyways.solver.exports.grids.lanes import in_lane
from manyways.solver.exports.pictures.scene import PALETTE
from tests.samples import draw

RING = "..R..  S###G  ....."


def picture(result, format, **narrowing):
    return b"".join(export(result, format, **narrowing).chunks)


def texts(result, **narrowing):
    root = ElementTree.fromstring(picture(result, "svg", **narrowing))
    assert not root.findall(".//{*}script")
    return [element.text for element in root.iterfind(".//{*}text")]


def room(width, height, goal=None):
    return solve(Map(np.zeros((height, width))), start=(0, 0), goal=goal or (width - 1, height - 1), algorithm="exact")


def test_each_point_has_its_colour_on_its_side_of_the_map():
    result = solve(draw(RING, layers={"risk": [[0] * 5, [0] * 5, [1] * 5]}))
    image = np.asarray(Image.open(io.BytesIO(picture(result, "png"))).convert("RGB"))
    map_half = image[:, : image.shape[1] // 2]
    lower, upper = ((map_half == np.round(np.multiply(to_rgb(c), 255))).all(axis=2).nonzero()[0] for c in PALETTE[:2])
    assert min(len(lower), len(upper)) > 1000
    assert np.median(lower) - np.median(upper) > 200


def test_users_text_stays_text():
    layer, label = "$\\bad{$ <b>&", "</text><script>$x$ 地图\x00"
    result = solve(draw("S.G ...", layers={layer: [[0, 9, 0], [0, 0, 0]]}), label=label)
    assert {layer, label.replace("\x00", " "), "1 route"} <= set(texts(result))


def test_too_many_routes_become_a_heat_map_unless_some_are_picked():
    assert {"2.72e22 optimal routes, proven complete", "100%"} <= set(texts(room(40, 40)))
    assert "Drawn: 3 routes. Costs: length 79." in texts(room(40, 40), pick="diverse", limit=3)
    with pytest.raises(InputError, match="limit of at most 1000 "):
        export(room(40, 40), "png", limit=1001)


def test_a_long_front_is_shown_by_a_named_shortlist_on_its_cost_layer():
    layers = dict(zip("ab", np.random.default_rng(0).integers(1, 99, (2, 30, 30)), strict=True))
    result = solve(Map(np.zeros((30, 30)), layers=layers, start=(0, 0), goal=(29, 29)), objectives=["a", "b"])
    assert len(result.front) > 12
    assert {"Least a", "Balanced", "Least b", "more a"} <= set(texts(result))


def test_sixteen_objectives_are_all_named():
    weights = np.random.default_rng(0).integers(0, 9, (15, 2, 3))
    result = solve(draw("S.. ..G", layers={f"layer {i}": layer for i, layer in enumerate(weights)}))
    assert len(result.objectives) == 16
    assert set(result.objectives) <= set(texts(result))


def test_no_route_shows_the_reason():
    result = solve(draw("S#G"))
    title, reason = texts(result)[-5:-3]
    assert (title, reason[:30]) == ("No route exists", result.reason[:30])


def test_axes_are_in_metres_when_the_query_is():
    result = solve(draw("S.G").replace(cell_size=2, origin=(-3, 100, 0)), units="metres")
    assert {"-3 m", "3 m", "101 m"} <= set(texts(result))


def test_a_large_map_is_shown_around_a_short_route_and_a_long_one_stays_a_small_file():
    assert max(int(text) for text in texts(room(600, 600, goal=(3, 0))) if text.isdigit()) < 20
    assert len(picture(room(3000, 2), "svg")) < 100_000


def test_threads_draw_the_same_picture_whatever_the_hosts_settings():
    result = solve(draw(RING))
    alone = picture(result, "svg")
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30}), ThreadPoolExecutor(3) as pool:
        assert set(pool.map(picture, [result] * 3, ["svg"] * 3)) == {alone}
        assert matplotlib.rcParams["font.size"] == 30


def test_a_lane_keeps_its_distance_round_a_corner_and_stays_near_where_it_turns_back():
    corner = np.array([[0, 0], [1, 0], [2, 0], [2, 1]])
    assert in_lane(corner, 0.25).tolist() == [[0, -0.25], [2.25, -0.25], [2.25, 1]]
    assert in_lane(np.array([[0, 0], [1, 0], [0, 0]]), 0.25).tolist() == [[0, -0.25], [1, 0], [0, 0.25]]
