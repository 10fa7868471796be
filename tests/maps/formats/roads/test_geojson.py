import pytest

from tests.maps.road_files import STEP, edges_of, geojson, line, names_of
from tests.maps.writers import read, refusal


def test_lines_are_joined_at_their_ends():
    bend = line([0, 0, 9], [0, 0.001, 9], [0.001, 0.001, 9], time=5, id=1, NAME="Oak", oneway=None)
    map = read(geojson(bend, line([0.001, 0.002], [0.001, 0.00100000001], time=2, id=2, oneway=-1)))
    assert edges_of(map) == [(0, 1, 2 * STEP, 5), (1, 2, STEP, 2), (1, 0, 2 * STEP, 5)]
    assert map.line([2]).tolist() == [[0.001, 0.001], [0, 0.001], [0, 0]]
    assert (names_of(map), map.crs, map.remarks) == (["Oak", "", "Oak"], "EPSG:4326", ())


def test_the_parts_of_a_multiline_share_its_costs():
    parts = line([[0, 0], [0.001, 0]], [[0.001, 0], [0.004, 0]], kind="MultiLineString", toll=8, oneway=True)
    assert edges_of(read(geojson(parts))) == [(0, 1, STEP, 2), (1, 2, 333.585, 6)]


def test_a_distance_of_its_own_is_kept():
    assert edges_of(read(geojson(line([0, 0], [1, 0], distance=7, oneway="yes")))) == [(0, 1, 7)]


@pytest.mark.parametrize(
    ("name", "crs", "metres"),
    [("urn:ogc:def:crs:EPSG::32632", "EPSG:32632", 500), ("EPSG:3857", "EPSG:4326", 317.19), (None, None, 500)],
)
def test_other_systems(name, crs, metres):
    member = name and {"type": "name", "properties": {"name": name}}
    map = read(geojson(line([500_000, 6_550_000], [500_300, 6_550_400], oneway=1), crs=member))
    assert (map.crs, len(map.remarks)) == (crs, name is None)
    assert map.layers["distance"][0] == pytest.approx(metres, rel=0.002)


def test_each_guess_is_remarked_on():
    features = line([0, 0], [1, 0], [2, 0], toll=1), line([1, 0], [1, 1]), line(1, 1, kind="Point")
    remarks = " ".join(read(geojson(*features)).remarks)
    for words in ("1 of its 3 features", "at 1 of those another line", "no number on features[1]", "both ways"):
        assert words in remarks


@pytest.mark.parametrize(
    ("feature", "cause"),
    [
        (line([0, 0], [1, 0], time=-2, name="Oak"), "time is -2 on features[1], 'Oak'"),
        (line([0, 0], time=1), "features[1] has a line of fewer than two points"),
        (line([0, 0], [1, "x"], time=1), "on features[1]; give a line"),
        (line([0, 0], [1, float("nan")], time=1), "a point of features[1] lies at"),
    ],
)
def test_a_fault_names_its_feature(feature, cause):
    assert cause in str(refusal(geojson(line([0, 0], [0, 1], time=1), feature)))
