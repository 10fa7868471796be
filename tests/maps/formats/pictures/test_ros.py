import numpy as np
import pytest

from manyways.maps import load_map, read_map
from tests.maps.writers import picture, refusal, ros_yaml, rows_of, zipped

PGM = picture([[0, 205, 254]], "PPM")


def ros(pixels, unknown="blocked", **settings):
    return read_map({"map.yaml": ros_yaml(**settings), "map.pgm": picture(pixels)}, unknown=unknown)


def test_unknown_cells_are_blocked_unless_asked():
    assert rows_of(ros([[0, 205, 254]])) == ["##."]
    assert rows_of(ros([[0, 205, 254]], "open")) == ["#.."]
    assert ros([[0, 205, 254]]).remarks == ()


def test_the_grey_of_unexplored_space_is_unknown_whatever_free_thresh_says():
    map = ros([[0, 205, 254]], free_thresh=0.25)
    assert rows_of(map) == ["##."]
    assert "set unknown to 'open'" in map.remarks[0]
    settled = ros([[0, 205, 254]], "open", free_thresh=0.25)
    assert (rows_of(settled), settled.remarks) == (["#.."], ())


def test_that_grey_is_free_where_it_is_the_floor():
    assert rows_of(ros([[0, 205, 205]], free_thresh=0.25)) == ["#.."]


def test_a_shade_on_a_threshold_belongs_to_it():
    thresholds = {"free_thresh": 0.2, "occupied_thresh": 0.6}
    assert rows_of(ros([[204, 203]], **thresholds)) == [".#"]
    assert rows_of(ros([[102, 103]], "open", **thresholds)) == ["#."]


@pytest.mark.parametrize("negate", [1, "true", "True"])
def test_negate(negate):
    assert rows_of(ros([[0, 255]], negate=negate)) == [".#"]


def test_scale_keeps_the_shades_between_as_a_layer():
    map = ros([[255, 204, 153, 102, 0]], mode="Scale", free_thresh=0.2, occupied_thresh=0.6)
    assert (rows_of(map), map.layers["occupancy"].tolist()) == (["...##"], [[0, 0, 50, 0, 0]])


def test_raw_takes_shades_as_they_are_and_ignores_negate():
    map = ros([[0, 37, 100, 101, 255]], "open", mode="raw", negate=1)
    assert (rows_of(map), map.layers["occupancy"].tolist()) == (["..#.."], [[0, 37, 0, 0, 0]])


@pytest.mark.parametrize("mode", ["trinary", "scale"])
def test_any_transparency_is_unknown(mode):
    pixels = [[(255, 255), (255, 254), (0, 0)]]
    assert (rows_of(ros(pixels, mode=mode)), rows_of(ros(pixels, "open", mode=mode))) == ([".##"], ["..."])


def test_the_origin_is_the_images_lower_left_corner():
    map = ros([[0, 255], [255, 255], [255, 255]], resolution="5e-1", origin=[-10, 4, 0])
    assert (map.cell_size, map.origin, rows_of(map)[0]) == (0.5, (-10, 4, 0), "#.")
    assert map.cell_at((-9.9, 4.1)) == (0, 2)
    assert map.positions([[0, 0]]).tolist() == [[-9.75, 5.25]]


@pytest.mark.parametrize("image", ["map.pgm", "./map.pgm", "/home/robot/maps/map.pgm", r"C:\maps\MAP.PGM"])
def test_an_uploaded_image_is_found_by_its_last_name(image):
    yaml = ("# Dépôt\n" + ros_yaml(image=image).decode()).replace("\n", "\r\n").encode("utf-16")
    assert rows_of(read_map({"a.yaml": yaml, "map.pgm": PGM})) == ["##."]
    assert rows_of(read_map({"a.zip": zipped({"site/a.yaml": yaml, "site/map.pgm": PGM})})) == ["##."]


def test_an_uploaded_yaml_reads_no_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "map.pgm").write_bytes(PGM)
    for image in ("map.pgm", tmp_path / "map.pgm", f"../{tmp_path.name}/map.pgm"):
        assert refusal(ros_yaml(image=image), str(tmp_path / "map.yaml")).code == "missing_file"


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"resolution": None}, "resolution is missing"),
        ({"resolution": -1}, "resolution must be a number"),
        ({"origin": [0, 0]}, "origin must be [x, y, yaw]"),
        ({"mode": "ternary"}, "Did you mean 'trinary'?"),
        ({"negate": 2}, "negate must be 0 or 1"),
        ({"free_thresh": 0.9}, "must not be above"),
        ({"occupied_thresh": 65}, "from 0 to 1"),
        ({"image": "[a]"}, "a file's name"),
        ({"image": "other.pgm"}, "'other.pgm' is not among the files"),
        ({"image": "!!python/name:math.pi"}, "cannot be read as YAML"),
        ({"a": "&a [1]", "b": "*a"}, "aliases"),
        ({"origin": "[0, 0"}, "line 3"),
    ],
)
def test_refusals(settings, words):
    assert words in str(refusal({"map.yaml": ros_yaml(**settings), "map.pgm": PGM}))


def test_the_outside_maps(data):
    depot, slow, sandbox = (load_map(data / "ros" / f"{name}.yaml") for name in ("depot", "depot_speed", "map"))
    assert (depot.width, depot.height, depot.cell_size, depot.blocked.sum()) == (604, 307, 0.05, 5947 + 8894)
    assert load_map(data / "ros/depot.yaml", unknown="open").blocked.sum() == 5947
    assert np.unique(slow.layers["occupancy"]).tolist() == [0, 20, 25, 50]
    assert (sandbox.origin, (~sandbox.blocked).sum()) == ((-10, -10, 0), 7939)
