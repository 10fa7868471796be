"""What holds for road networks in every format."""

import bz2
import gzip
import tracemalloc

import pytest

from manyways.maps import InputError, MapLimits, RoadMap, load_map, read_map
from manyways.maps.formats.options import Options
from manyways.maps.reading.from_bytes import read_files
from manyways.maps.reading.preview import preview
from tests.maps import road_files
from tests.maps.writers import read, refusal, zipped

FILES = road_files.in_every_format()


@pytest.mark.parametrize("name", FILES)
def test_its_content_decides_on_disk_and_in_a_zip(name, tmp_path):
    (tmp_path / "file.txt").write_bytes(FILES[name])
    map = load_map(tmp_path / "file.txt")
    assert (len(map.nodes), len(map.tails)) == (3, 3)
    assert map == read(zipped({name: FILES[name], "README": "Roads"})) == RoadMap.from_dict(map.to_dict())
    assert preview(lambda options: read_files({name: FILES[name]}, options), Options())["refusal"] is None


@pytest.mark.parametrize("name", FILES)
def test_it_is_held_to_the_exact_limits(name):
    assert read(FILES[name], limits=MapLimits(max_nodes=3, max_edges=3))
    for noun in ("nodes", "edges"):
        error = refusal(FILES[name], limits=MapLimits(**{f"max_{noun}": 2}))
        assert (error.code, f"limit of 2 {noun}" in str(error)) == ("map_too_large", True)


@pytest.mark.parametrize("name", FILES)
def test_the_options_of_grids_are_refused(name):
    given = {"invert": True, "legend": "1=wall", "read_as": "cost", "unknown": "open", "layer_legends": {"a": "1=wall"}}
    for option, value in given.items():
        assert f"{option} is for grids" in str(refusal(FILES[name], **{option: value}))
    assert refusal({name: FILES[name], "heights": b"1,2"}, elevation="heights").field == "elevation"


def test_profile_is_for_openstreetmap_alone():
    for content in (b"S.G", FILES["roads.csv"], FILES["roads.geojson"]):
        assert "profile is for OpenStreetMap" in str(refusal(content, profile="car"))
    with pytest.raises(InputError, match="profile is for OpenStreetMap"):
        load_map("town-streets", profile="bike")
    assert "Choose from: car, bike, foot" in str(refusal(FILES["roads.osm"], profile="horse"))


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress])
def test_decompression_stops_at_the_limit(compress):
    assert read(compress(b"S.G")).goal == (2, 0)
    content, limits = compress(bytes(2**20)) * 200, MapLimits(max_unpacked_bytes=2**20)
    tracemalloc.start()
    try:
        codes = [refusal(each, limits=limits).code for each in (content, zipped({"map": content}))]
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (codes, peak < 8 * 2**20) == (["map_too_large"] * 2, True)


def test_a_remark_names_its_file_once():
    [remark] = read_map({"net.json": b'{"edges": [{"source": 1, "target": 2}]}'}).remarks
    assert remark.startswith("net.json: Each edge")
