import json
from pathlib import Path

from manyways.maps import CATALOGUE, RoadMap, generate_map, load_map


def test_list_names_the_whole_catalogue(manyways):
    lines = manyways("maps list").stdout.splitlines()
    assert [line.split()[0] for line in lines[1:]] == list(CATALOGUE)
    facts = {map["id"]: map for map in json.loads(manyways("maps list --json").stdout)}
    assert (facts["cec2021-10"]["route_count"], facts["roads-layers-40"]["available"]) == ("1280", True)


def test_show_draws_the_map_as_it_was_read(manyways):
    output = manyways("maps show ring.txt --draw").stdout
    assert output.startswith(Path("ring.txt").read_text())
    assert "size        5 x 3\nopen cells  12\ncongested   1\nstart       [0, 0]\n" in output


def test_show_converts_to_json(manyways):
    Path("ring.json").write_text(manyways("maps show ring.txt --json").stdout)
    assert load_map("ring.json") == load_map("ring.txt")


def test_generate_writes_a_map_that_loads(manyways):
    line = "maps generate waypoints --width 30 --height 20 --seed 5 --layers 2 --waypoints 3"
    manyways(f"{line} -o town.json")
    assert load_map("town.json") == generate_map("waypoints", 30, 20, seed=5, layers=2, waypoints=3)
    assert manyways(line).stdout == Path("town.json").read_text()
    assert "Did you mean 'layers'?" in manyways("maps generate layer", 2).stderr
    assert "end in .json" in manyways("maps generate -o town.png", 2).stderr


def test_fetch_says_what_to_do_when_it_may_not_download(manyways, tmp_path):
    done = manyways("maps fetch", 1, MANYWAYS_CACHE_DIR=str(tmp_path), MANYWAYS_CEC2021_DIR=None)
    assert "MANYWAYS_OFFLINE forbids downloads" in done.stderr
    assert "Did you mean 'cec2021-1'?" in manyways("maps fetch cec-1", 2).stderr
    assert manyways("maps fetch roads-layers-40").stdout == "roads-layers-40 is at hand\n"


def test_fetch_goes_through_all_twelve(manyways, data):
    output = manyways("maps fetch", MANYWAYS_CEC2021_DIR=str(data / "cec2021")).stdout
    assert output.splitlines() == [f"cec2021-{number} is at hand" for number in range(1, 13)]


def test_a_road_map_is_listed_shown_and_converted(manyways):
    assert "399 nodes" in manyways("maps list").stdout
    output = manyways("maps show town-streets").stdout
    assert output.startswith("nodes       399\nedges       1,226\n")
    assert "objectives  time, distance, signals\n" in output
    assert RoadMap.from_dict(json.loads(manyways("maps show town-streets --json").stdout)) == load_map("town-streets")
    assert "--draw is for grids" in manyways("maps show town-streets --draw", 2).stderr
