import json
from pathlib import Path

import pytest

from manyways.maps.roads.parts import OSM_CREDIT
from tests.roads import roads

OSM = """<?xml version="1.0"?><osm version="0.6">
<node id="1" lon="7" lat="0"/><node id="2" lon="7.001" lat="0"/>
<way id="1"><nd ref="1"/><nd ref="2"/>
<tag k="highway" v="residential"/><tag k="oneway" v="yes"/><tag k="name" v="Quay"/></way></osm>"""


@pytest.fixture
def nodes(manyways):
    """Solves on a triangle whose nodes have `ids`, and gives the nodes of the best route."""

    def run(flags, ids=("a", "b", "c"), code=0):
        map = roads("a-b 1, b-c 1, a-c 1", positions=[(0, 0), (4, 0), (1, 2)]).replace(nodes=list(ids))
        Path("map.json").write_text(json.dumps(map.to_dict()))
        done = manyways(f"solve map.json --json {flags}", code)
        return done.stderr if code else json.loads(done.stdout)["routes"][0]["nodes"]

    return run


def test_places_are_ids_or_positions(nodes):
    assert nodes("--start a --goal 3.9,0.1 --waypoint c") == ["a", "c", "b"]
    assert nodes("--start -7 --goal 8 --goal 9 --avoid 8", (-7, 8, 9), 2).startswith("Error: goals[0] 8 is closed")
    assert nodes("--start -7 --goal 8 --avoid-edge -7,8", (-7, 8, 9)) == [-7, 9, 8]
    assert "goal 'x' is no node" in nodes("--start a --goal x", code=2)
    assert "--goal must be a node's id, or X,Y" in nodes("--start a --goal 1,2,3", code=2)


def test_ids_may_have_commas(nodes):
    ids = "1,2", "x", "y"
    assert nodes("--start 1,2 --goal x --avoid-edge 1,2,x", ids) == ["1,2", "y", "x"]
    assert nodes("--start '[1, 2]' --goal x", ids) == ["y", "x"]
    ids = "a", "a,a", "c"
    assert 'write ["a", "a,a"] or ["a,a", "a"]' in nodes("--start a --goal a,a --avoid-edge a,a,a", ids, 2)
    assert nodes("""--start a --goal a,a --avoid-edge '["a", "a,a"]'""", ids) == ["a", "c", "a,a"]
    assert "must be FROM,TO" in nodes("--start a --goal c --avoid-edge a", code=2)


@pytest.mark.parametrize("units", ["", "--units lonlat"])
def test_the_report_has_streets_snaps_and_credit(manyways, units):
    Path("quay.osm").write_text(OSM)
    line = f"solve quay.osm --start 7,0.0001 --goal 2 --objectives distance {units}"
    assert manyways(line).stdout.splitlines()[1:] == [
        "point  distance  routes  via",
        "    0   111.195       1  Quay",
        "Units: distance in metres.",
        "start was moved from [7.0, 0.0001] to node 1, 11 m away.",
        f"Map data: {OSM_CREDIT}",
    ]
    document = json.loads(manyways(f"{line} --json").stdout)
    assert (document["credit"], document["snapped"][0]["distance"]) == (OSM_CREDIT, 11.12)


def test_a_walker_may_go_against_a_one_way_street(manyways):
    Path("quay.osm").write_text(OSM)
    manyways("solve quay.osm --start 2 --goal 1", 3)
    manyways("solve quay.osm --start 2 --goal 1 --profile foot")
    assert "Did you mean 'bike'?" in manyways("maps show quay.osm --profile bik", 2).stderr


def test_dimacs_costs_come_as_layers(manyways):
    for name, costs in ("c1", (1, 5)), ("c2", (7, 2)):
        Path(f"{name}.gr").write_text("p sp 2 2\na 1 2 {}\na 1 2 {}\n".format(*costs))
    output = manyways("solve c1.gr --layer toll=c2.gr --start 1 --goal 2").stdout
    assert output.splitlines()[1:] == ["point  c1  toll  routes", "    0   1     7       1", "    1   5     2       1"]
    assert "c1.gr is a road map" in manyways("bench movingai c1.gr c1.scen", 2).stderr


@pytest.mark.parametrize("flags", ["--draw", "-o routes.tif", "-o routes.txt"])
def test_what_is_for_grids_is_refused_before_the_search(manyways, flags):
    done = manyways(f"solve town-streets {flags}", 2)
    assert (done.stdout, "is for grids" in done.stderr) == ("", True)


def test_a_terminal_shows_as_much_of_the_streets_as_fits(manyways):
    wide, narrow = (manyways("solve town-streets", FORCE_COLOR="1", COLUMNS=width).stdout for width in ("70", "50"))
    assert ("Ring Road, Station Ro…" in wide, "via" in narrow) == (True, False)
