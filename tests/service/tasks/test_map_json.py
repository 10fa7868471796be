import json

import pytest

from manyways.maps import InputError, RoadMap, load_map
from manyways.service.tasks import map_json

MAPS = load_map("town-streets"), RoadMap(["a", 7], [0], [1], {"time": [1e12]}), RoadMap([1], [], [])


@pytest.mark.parametrize("map", MAPS, ids=repr)
def test_a_road_map_in_bands_is_its_json_form(map, monkeypatch):
    monkeypatch.setattr(map_json, "_BAND_ITEMS", 100)
    assert json.loads(b"".join(map_json.map_json(map))) == map.to_dict()


def test_a_network_beyond_the_limit_is_refused_with_its_size(monkeypatch):
    monkeypatch.setattr(map_json, "MAX_NODE_LINK", 1624)
    with pytest.raises(InputError, match=r"399 nodes and 1,226 edges.*up to 1,624.*by its id"):
        next(map_json.map_json(MAPS[0]))
