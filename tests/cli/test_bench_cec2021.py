import json
from types import SimpleNamespace

import pytest
from PIL import Image

from manyways import maps
from manyways.cli.bench.cec2021 import score


@pytest.fixture
def stand_ins(monkeypatch):
    """A generated map in the place of each of the competition's."""
    map = maps.load_map("roads-congestion-40").replace(budget=(50, 3000))
    route_count = maps.CATALOGUE["roads-congestion-40"].route_count
    monkeypatch.setattr(maps, "CATALOGUE", {f"cec2021-{n}": SimpleNamespace(load=lambda: map) for n in range(1, 13)})
    return route_count


def test_the_score_is_that_of_the_organisers_example():
    optimal = {(1, 3): 6, (2, 2): 6, (3, 1): 6}
    assert score({(1, 3): 1, (2, 2): 2, (3, 1): 2}, optimal) == pytest.approx(3 + 2 / 6)
    assert score({(1, 3): 4, (2, 2): 3, (9, 9): 5}, optimal) == pytest.approx(2 + 5 / 6)


def test_it_shows_both_variants_beside_the_paper_and_writes_json_and_a_plot(manyways, stand_ins, tmp_path):
    done = manyways("bench cec2021 --problem 5 --runs 2 --json runs.json --plot runs.png")
    as_written, default = json.loads((tmp_path / "runs.json").read_text())["results"]
    assert (as_written["algorithm"], as_written["evaluations"], len(as_written["runs"])) == ("mmea-ses-paper", 3000, 2)
    assert (default["found"], default["complete_runs"], default["score"]) == (stand_ins, 2, default["best_score"])
    assert done.stdout.splitlines()[2].split()[:5] == ["5", "mmea-ses", str(stand_ins), f"{stand_ins}.00", "23.43"]
    assert "mmea-ses found every optimal route in 2 of 2 runs" in done.stderr
    assert Image.open(tmp_path / "runs.png").size == (1000, 600)


def test_it_compares_the_baselines_of_table_4(manyways, stand_ins):
    done = manyways("bench cec2021 --problem 1 --runs 1 --algorithm nsga2,nsga2-ses --algorithm exact")
    assert [line.split()[1] for line in done.stdout.splitlines()[1:]] == ["nsga2", "nsga2-ses", "exact"]
    assert "7.59" in done.stdout
    assert "nsga2-ses against nsga2" in done.stderr


@pytest.mark.parametrize(
    ("flag", "message"), [("--algorithm mmea_ses", "mmea-ses"), ("--plot runs.txt", ".png or .svg")]
)
def test_a_bad_flag_is_refused_before_any_run(manyways, flag, message):
    assert message in manyways(f"bench cec2021 {flag}", code=2).stderr


def test_a_real_problem_has_its_published_count(manyways, data):
    done = manyways("bench cec2021 --problem 12 --runs 1", MANYWAYS_CEC2021_DIR=str(data / "cec2021"))
    assert done.stdout.splitlines()[2].split()[:4] == ["12", "mmea-ses", "22", "22.00"]
