import sys

import pytest

from manyways.maps import InputError, MapLimits
from tests.maps.road_files import OSM, STEP, edges_of, names_of, osm, pbf
from tests.maps.writers import read, refusal

ROAD = "highway=residential"
CROSS = ".2. 153 .4.", dict.fromkeys(["15", "25", "53", "54"], ROAD)


def pairs(map):
    return " ".join(sorted(f"{tail}{head}" for tail, head, *_ in edges_of(map)))


def usable(text, profile):
    """The edges, as "12 21"."""
    try:
        return pairs(read(text, profile=profile))
    except InputError as error:
        if "has no road that" not in str(error):
            raise
        return ""


def turns(map):
    nodes = ((map.tails[into], map.heads[into], map.heads[out]) for into, out in map.forbidden_turns)
    return " ".join(sorted("".join(str(map.nodes[node]) for node in turn) for turn in nodes))


def test_nodes_are_junctions_and_ends_and_edges_keep_shape_and_name():
    ways = {"1234": "highway=primary maxspeed=36 name=High", "35": f"{ROAD} oneway=yes ref=B1", "26": "building=yes"}
    map = read(osm("1234 .65.", ways, {"2": "highway=traffic_signals"}))
    high, on = (2 * STEP, 22.24, 1, 2 * STEP), (STEP, 11.12, 0, STEP)
    assert edges_of(map) == [(3, 5, STEP, 13.343, 0, 0), (1, 3, *high), (3, 4, *on), (3, 1, *high), (4, 3, *on)]
    assert (list(map.layers), map.objectives) == (
        ["distance", "time", "signals", "main_roads"],
        ("time", "distance", "signals"),
    )
    assert (names_of(map), map.line([3]).tolist()) == (["B1"] + ["High"] * 4, [[0.002, 0], [0.001, 0], [0, 0]])
    assert (map.crs, map.credit, map.remarks) == ("EPSG:4326", "© OpenStreetMap contributors (ODbL)", ())


@pytest.mark.parametrize(
    ("tags", "car", "bike", "foot"),
    [
        ("highway=motorway", "12", "", ""),
        ("highway=motorway oneway=no vehicle=yes", "12 21", "", ""),
        ("highway=motorway_link bicycle=yes", "12 21", "12 21", ""),
        ("highway=trunk motorroad=yes", "12 21", "", ""),
        ("highway=footway access=yes", "", "", "12 21"),
        ("highway=footway bicycle=designated", "", "12 21", "12 21"),
        ("highway=pedestrian motor_vehicle=destination", "12 21", "", "12 21"),
        ("highway=cycleway oneway=yes", "", "12", ""),
        ("highway=track", "", "12 21", "12 21"),
        ("highway=track motorcar=yes", "12 21", "12 21", "12 21"),
        ("highway=steps motorcar=yes conveying=backward", "", "", "21"),
        ("highway=construction access=yes", "", "", ""),
        ("highway=service area=yes", "", "12 21", "12 21"),
        ("highway=service service=emergency_access", "", "12 21", "12 21"),
        (f"{ROAD} access=private", "", "", ""),
        (f"{ROAD} access=no foot=yes", "", "", "12 21"),
        (f"{ROAD} vehicle=no motorcar=delivery;destination", "12 21", "", "12 21"),
        (f"{ROAD} motor_vehicle=agricultural bicycle=use_sidepath", "", "", "12 21"),
        (f"{ROAD} motor_vehicle:forward=no", "21", "12 21", "12 21"),
        (f"{ROAD} oneway=true", "12", "12", "12 21"),
        (f"{ROAD} oneway=-1", "21", "21", "12 21"),
        (f"{ROAD} oneway=reversible", "", "", "12 21"),
        (f"{ROAD} oneway=alternating", "12 21", "12 21", "12 21"),
        (f"{ROAD} junction=roundabout", "12", "12", "12 21"),
        (f"{ROAD} oneway=yes oneway:bicycle=no oneway:foot=yes", "12", "12 21", "12"),
        (f"{ROAD} oneway=yes cycleway=opposite_lane", "12", "12 21", "12 21"),
        (f"{ROAD} oneway=yes cycleway:left=lane cycleway:left:oneway=-1", "12", "12 21", "12 21"),
        (f"{ROAD} oneway=yes cycleway:left=lane cycleway:left:oneway=yes", "12", "12", "12 21"),
        (f"{ROAD} oneway=yes cycleway=opposite oneway:bicycle=yes", "12", "12", "12 21"),
    ],
)
def test_access_and_one_way_streets(tags, car, bike, foot):
    assert [usable(osm("12", {"12": tags}), profile) for profile in ("car", "bike", "foot")] == [car, bike, foot]


@pytest.mark.parametrize(
    ("tags", "profile", "speeds"),
    [
        ("", "car", [30, 30]),
        ("maxspeed=20mph", "car", [32.187] * 2),
        ("maxspeed=70 maxspeed:backward=50;40", "car", [70, 40]),
        ("maxspeed=DE:rural", "car", [100, 100]),
        ("maxspeed=GB:nsl_single", "car", [96.561] * 2),
        ("maxspeed=signals zone:maxspeed=DE:20", "car", [20, 20]),
        ("maxspeed:type=GB:zone20", "car", [32.187] * 2),
        ("maxspeed=none", "car", [130, 130]),
        ("maxspeed=0", "car", [30, 30]),
        ("maxspeed=50 maxspeed:backward=walk", "bike", [18, 5]),
        ("maxspeed=50", "foot", [5, 5]),
    ],
)
def test_speeds(tags, profile, speeds):
    text = osm("12", {"12": f"{ROAD} {tags}"}).replace("mph", " mph")
    assert 3.6 * STEP / read(text, profile=profile).layers["time"] == pytest.approx(speeds, rel=1e-3)


@pytest.mark.parametrize(
    ("tags", "passing"),
    [
        ("barrier=gate", "car bike foot"),
        ("barrier=toll_booth", "car bike foot"),
        ("barrier=gate access=private foot=yes", "foot"),
        ("barrier=gate locked=yes", ""),
        ("barrier=bollard", "bike foot"),
        ("barrier=bollard motor_vehicle=yes", "car bike foot"),
        ("barrier=stile", "foot"),
        ("barrier=fence", ""),
    ],
)
def test_barriers(tags, passing):
    text = osm("12345", {"12345": ROAD}, {"3": tags})
    for profile in ("car", "bike", "foot"):
        assert usable(text, profile) == ("15 51" if profile in passing else "12 21 45 54")


@pytest.mark.parametrize(
    ("highway", "tags", "signals"),
    [
        ("residential", "highway=traffic_signals", [1, 1]),
        ("residential", "highway=traffic_signals traffic_signals:direction=forward", [1, 0]),
        ("residential", "highway=traffic_signals direction=backward", [0, 1]),
        ("residential", "highway=crossing crossing=traffic_signals", [0, 0]),
        ("path", "highway=crossing crossing=traffic_signals", [1, 1]),
    ],
)
def test_signals(highway, tags, signals):
    map = read(osm("123", {"123": f"highway={highway}"}, {"2": tags}), profile="bike")
    assert map.layers["signals"].tolist() == signals


def test_a_signal_at_a_junction_counts_once_on_arrival():
    map = read(osm(*CROSS, {"5": "highway=traffic_signals"}))
    assert map.layers["signals"].tolist() == (map.nodes[map.heads] == 5).tolist()


@pytest.mark.parametrize(
    ("members", "tags", "car", "bike", "foot"),
    [
        ("15 5 25", "restriction=no_left_turn", "152", "152", ""),
        ("15 5 15", "restriction=no_u_turn", "151", "151", ""),
        ("15 5 53", "restriction=only_straight_on", "151 152 154", "151 152 154", ""),
        ("15,25 5 53", "restriction=no_entry except=psv;bicycle", "153 253", "", ""),
        ("15 5 25", "restriction=no_left_turn except=motorcar", "", "152", ""),
        ("15 5 25", "restriction:motorcar=no_left_turn", "152", "", ""),
        ("15 5 25", "restriction:foot=no_left_turn restriction:hgv=no_left_turn", "", "", "152"),
        ("15 5 54", "restriction=no_right_turn_on_red", "", "", ""),
        ("15 5 25", "restriction:conditional=no_left_turn@(7:00-9:00)", "", "", ""),
    ],
)
def test_turn_restrictions(members, tags, car, bike, foot):
    text = osm(*CROSS, relations=[(members, f"type=restriction {tags}")])
    assert [turns(read(text, profile=profile)) for profile in ("car", "bike", "foot")] == [car, bike, foot]


@pytest.mark.parametrize("members", ["15 53 254", "254 5 53", "15 5 99"])
def test_a_restriction_that_names_no_one_turn_is_remarked_on(members):
    ways = dict.fromkeys(["15", "53", "254"], ROAD)
    map = read(osm(CROSS[0], ways, relations=[(members, "type=restriction restriction=only_left_turn")]))
    assert (turns(map), "1 of its 1 turn restrictions are not honoured" in map.remarks[0]) == ("", True)


def test_a_way_is_cut_where_a_node_is_missing():
    map = read(osm("12.45", {"122345": ROAD}))
    assert (pairs(map), "1 of its 1 roads have nodes that the file lacks" in map.remarks[0]) == ("12 21 45 54", True)
    assert "not their nodes" in str(refusal(osm("", {"12": ROAD})))


def test_loops_and_ways_that_cross_themselves():
    assert pairs(read(osm("123 .54", {"123452": f"{ROAD} oneway=yes"}))) == "12 22"


def test_the_order_and_the_form_of_the_file_do_not_matter():
    declaration, root, *elements, end = OSM.split("\n")
    assert read(OSM) == read(pbf(OSM)) == read("\n".join([declaration, root, *elements[::-1], end]).encode("utf-16"))
    negative = read(OSM.replace('id="', 'id="-').replace('ref="', 'ref="-'))
    assert (negative.nodes.tolist(), turns(negative)) == ([-3, -2, -1], "-1-2-1")
    places = '<nd ref="1" lon="0" lat="0"/><nd ref="2" lon="0.001" lat="0"/><tag k="highway" v="residential"/>'
    assert read(f'<osm version="0.6"><way id="12">{places}</way></osm>') == read(osm("12", {"12": ROAD}))


def test_the_unpacked_size_of_a_pbf_is_checked_first():
    content = pbf(osm("12", {"12": ROAD} | {str(way): f"note={way}{'x' * 200}" for way in range(100, 200)}))
    assert len(content) < 5000
    assert "unpacks to more" in str(refusal(content, limits=MapLimits(max_unpacked_bytes=10_000)))


def test_the_turns_of_a_huge_junction_count_against_the_limit():
    ways = {"1" * count + "2": ROAD for count in range(1, 19)}
    text = osm(
        "12", ways, relations=[(f"{','.join(ways)} 2 {','.join(ways)}", "type=restriction restriction=no_entry")]
    )
    assert len(read(text).forbidden_turns) == 18 * 18
    assert "unpacks to more" in str(refusal(text, limits=MapLimits(max_unpacked_bytes=20_000)))


def test_without_pyosmium_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "osmium", None)
    assert "pip install 'manyways[gis]'" in str(refusal(OSM))
