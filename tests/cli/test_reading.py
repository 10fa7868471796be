import json
from pathlib import Path

import pytest

from tests.maps.writers import FILES


def test_a_remark_goes_to_standard_error_and_its_legend_settles_it(manyways):
    guessed = manyways(f"solve {FILES}/codes_0123.csv --start 0,0 --goal 0,2 --json")
    assert guessed.stderr.startswith("Note: ")
    assert "'1=wall,2=start,3=goal'" in guessed.stderr
    assert json.loads(guessed.stdout)["objectives"] == ["length", "cost"]
    Path("key.csv").write_text("1,wall\n2,start\n")
    for legend in ("1=wall,2=start,3=goal", "1=wall --legend 2=start --legend 3=goal", "key.csv --legend 3=goal"):
        done = manyways(f"solve {FILES}/codes_0123.csv --legend {legend} --json")
        assert ([point["costs"] for point in json.loads(done.stdout)["front"]], done.stderr) == ([[7]], "")


@pytest.mark.parametrize("legend", ["--legend -1=wall", "--legend=-1=wall", "--legend '<0=wall'"])
def test_a_negative_value(manyways, legend):
    assert "open cells  7" in manyways(f"maps show {FILES}/negative_wall.csv {legend}").stdout


def test_further_files_with_their_own_legends(manyways):
    Path("cover.csv").write_text("41,41,11\n41,41,41\n82,41,41\n")
    Path("key.csv").write_text("41,1\n82,2.5\n")
    flags = "--read-as walls --layer cover=cover.csv --layer-legend cover=key.csv --layer-legend cover=11=wall"
    map = json.loads(manyways(f"maps show {FILES}/mask_0_255.npy {flags} --elevation cover.csv --json").stdout)
    assert (map["grid"], map["layers"]["cover"][2], map["elevation"][2]) == (
        ["..#", "##.", "..."],
        [2.5, 1, 1],
        [82, 41, 41],
    )
    assert "elevation   11 to 82" in manyways("maps show cover.csv --read-as elevation").stdout
    assert "must be like cover=legend.csv" in manyways("maps show cover.csv --layer-legend key.csv", code=2).stderr


def test_an_export_does_not_overwrite_the_legend(manyways):
    Path("key.csv").write_text("R,open\n")
    assert "would overwrite" in manyways("solve ring.txt --legend key.csv -o key.csv", code=2).stderr
