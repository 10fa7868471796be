import json

import pytest

from manyways.cli.bench.papers import experiments, verdict


def test_ours_stands_beside_the_printed_value(manyways, tmp_path):
    done = manyways("bench papers --problem MMF2 --problem idmpm2t4_e --runs 1 --json runs.json")
    assert "0.0332" in done.stdout
    assert "5 of 5 are within 25%" in done.stderr
    rows = json.loads((tmp_path / "runs.json").read_text())["experiments"]
    assert [(row["algorithm"], row["paper"]) for row in rows[:3]] == [
        ("mmea-wi", 0.0332),
        ("wolf-pack", 146.319),
        ("wolf-pack", 143.082),
    ]
    assert [row["values"] for row in rows[3:]] == [[1], [5], [7], [7]]


def test_the_runs_take_their_seeds_from_the_first(manyways, tmp_path):
    def row(arguments):
        manyways(f"bench papers --algorithm mmea-wi --problem mmf2 --json runs.json {arguments}")
        return json.loads((tmp_path / "runs.json").read_text())["experiments"][0]

    default, later = row("--runs 2"), row("--runs 1 --seed 1")
    assert (default["first_seed"], later["first_seed"]) == (0, 1)
    assert later["values"] == default["values"][1:] != default["values"][:1]


def test_a_problem_outside_the_chosen_paper_is_refused(manyways):
    assert "no problem 'mmf1'" in manyways("bench papers --algorithm moead-ad --problem mmf1", code=2).stderr


def test_the_default_is_each_paper_s_number_of_runs():
    runs = {(experiment.algorithm, experiment.runs) for experiment in experiments()}
    assert runs == {("moead-ad", 31), ("mmea-wi", 31), ("wolf-pack", 21), ("commea", 30)}


@pytest.mark.parametrize(
    ("indicator", "ratio", "expected"),
    [
        ("IGDX", 1.3, "worse"),
        ("PSP", 1.3, "better"),
        ("PSP", 0.7, "worse"),
        ("IGDX", 1.2, "within 25%"),
        ("sets", 2, "worse"),
    ],
)
def test_verdicts(indicator, ratio, expected):
    assert verdict(indicator, ratio) == expected
