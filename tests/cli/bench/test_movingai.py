import json
from pathlib import Path

import pytest

from tests.maps.writers import FILES


@pytest.fixture
def bench(manyways):
    Path("yard.map").write_text("type octile\nheight 3\nwidth 5\nmap\n...@.\n...@.\n...@.\n")

    def run(*rows, flags="", code=0):
        lines = ["\t".join(f"0 yard.map {row}".split()) for row in rows]
        Path("yard.scen").write_text("\n".join(["version 1", *lines]))
        return manyways(f"bench movingai yard.map yard.scen {flags}", code)

    return run


def test_rows_that_agree_are_counted(bench):
    done = bench("5 3 0 0 2 1 2.41421", "5 3 0 0 0 0 0", "5 3 0 0 4 0 0")
    assert done.stdout.splitlines()[-1].split()[:3] == ["all", "3", "3"]


def test_a_row_that_differs_fails_the_run(bench):
    done = bench("5 3 0 0 2 1 2.41421", "5 3 0 0 2 1 2.4143", "5 3 0 0 4 0 4", code=1)
    assert done.stderr.splitlines() == [
        "Error: 2 of 3 rows differ.",
        "row 2: published 2.4143, found 2.414214",
        "row 3: published 4.0, found no route",
    ]


def test_json_lists_a_spread_of_rows(bench):
    runs = json.loads(bench(*["5 3 0 0 2 1 2.41421"] * 6, flags="--rows 2 --json").stdout)
    assert [(run["row"], run["route_count"], run["agrees"]) for run in runs] == [(3, "2", True), (6, "2", True)]


def test_a_scenario_of_another_map_is_refused(bench):
    assert "of 9 x 9 cells, but yard.map has 5 x 3" in bench("9 9 0 0 1 1 1.41421", code=2).stderr
    assert "row 1 does not fit this map: goal [3, 0] is blocked" in bench("5 3 0 0 3 0 3", code=2).stderr


def test_the_arena_gives_its_published_distances(manyways, data):
    done = manyways(f"bench movingai {data}/movingai/arena.map {data}/movingai/arena.map.scen")
    assert done.stdout.splitlines()[-1].split()[:3] == ["all", "160", "160"]


def test_distances_agree_at_the_files_own_precision(manyways, bench):
    assert manyways(f"bench movingai {FILES}/two_decimals.map {FILES}/two_decimals.map.scen").stderr == ""
    assert "row 2: published 2.4," in bench("5 3 0 0 1 1 1.41", "5 3 0 0 2 1 2.40", code=1).stderr


def test_a_row_on_water_is_reported_and_the_others_run(manyways):
    done = manyways(f"bench movingai {FILES}/bad_row.map {FILES}/bad_row.map.scen")
    assert done.stdout.splitlines()[-1].split()[:3] == ["all", "2", "2"]
    assert done.stderr.startswith("row 2 is left out: it starts or ends on water")


def test_a_row_in_a_wall_fails_only_after_the_others_have_run(bench):
    assert bench("5 3 0 0 3 0 3", "5 3 0 0 2 0 2", code=2).stdout.splitlines()[-1].split()[:3] == ["all", "1", "1"]
