"""No route breaks a one-way street or a turn restriction, as the file's own tags state them."""

import numpy as np
import pytest

from manyways.maps import load_map
from manyways.solver import solve
from tests.maps.road_files import osm
from tests.osm_tags import RawTags, random_trips


def faults(map, raw, trips):
    routes = [route for start, goal in trips for route in solve(map, start=start, goal=goal).routes()]
    assert len(routes) >= len(trips) / 2
    return [fault for route in routes for fault in raw.faults(raw.nodes_along(map, route))]


@pytest.mark.parametrize("name", ["monaco.osm.gz", "West-Oakland.osm.bz2"])
def test_in_real_towns(name, data):
    map, raw = load_map(data / "osm" / name), RawTags(data / "osm" / name)
    assert faults(map, raw, random_trips(map, 30)) == []


def test_in_a_town_full_of_restrictions(tmp_path):
    rng = np.random.default_rng(0)
    streets = ["12", "23", "45", "56", "78", "89", "14", "47", "25", "58", "36", "69"]
    ways = {ids: "highway=residential oneway=" + {"12": "yes", "69": "-1"}.get(ids, "no") for ids in streets}
    turns = [f"{a} {via} {b}" for via in "24568" for a in streets for b in streets if via in a and via in b and a != b]
    kinds = rng.choice(["no_left_turn", "only_straight_on"], 10, p=[0.7, 0.3])
    relations = zip(
        rng.choice(turns, 10, replace=False), (f"type=restriction restriction={k}" for k in kinds), strict=True
    )
    (tmp_path / "town.osm").write_text(osm("123 456 789", ways, relations=relations))
    map, raw = load_map(tmp_path / "town.osm"), RawTags(tmp_path / "town.osm")
    trips = random_trips(map, 40)
    assert faults(map, raw, trips) == []
    lawless = map.replace(forbidden_turns=(), tails=map.heads, heads=map.tails)
    assert {kind for kind, _ in faults(lawless, raw, trips)} == {"one-way street", "turn restriction"}
