import numpy as np
import pytest
from scipy import ndimage

from manyways.maps import InputError, generate_map
from manyways.maps.catalogue.generator import KINDS


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("width", "height"), [(5, 5), (6, 31), (47, 8), (100, 100)])
def test_roads_are_connected_and_every_stop_is_on_its_own_road_cell(kind, width, height):
    for seed in range(10):
        map = generate_map(kind, width, height, seed=seed)
        stops = [map.start, map.goal, *map.waypoints]
        assert (map.width, map.height) == (width, height)
        assert ndimage.label(~map.blocked)[1] == 1
        assert len(set(stops)) == len(stops)
        assert not any(map.blocked[y, x] for x, y in stops)
        assert not (map.congested & map.blocked).any()


def test_the_three_kinds():
    congestion, layers, waypoints = (generate_map(kind) for kind in KINDS)
    assert congestion.has_congestion
    assert congestion.objectives == ("length", "congestion", "intersections")
    assert (list(layers.layers), layers.has_congestion, layers.waypoints) == (["f1", "f2"], False, ())
    assert (list(waypoints.layers), len(waypoints.waypoints)) == (["f1"], 2)


def test_any_kind_takes_layers_and_waypoints():
    map = generate_map("congestion", layers=2, waypoints=9)
    assert map.objectives[3:] == ("f1", "f2")
    assert len(map.waypoints) == 9
    assert np.array_equal(map.layers["f1"] > 0, ~map.blocked)


def test_the_seed_decides():
    assert generate_map(seed=2**64 - 1) == generate_map(seed=2**64 - 1) != generate_map(seed=1)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"kind": "layer"}, "Did you mean 'layers'"),
        ({"width": 4}, "width must be"),
        ({"seed": -1}, "seed must be"),
        ({"layers": 1.5}, "layers must be"),
        ({"width": 5, "waypoints": 7}, "from 0 to 6"),
        ({"width": 100_000}, "passes the limit"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(InputError, match=words):
        generate_map(**arguments)
