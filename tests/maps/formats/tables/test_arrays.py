import numpy as np
import pytest
import scipy.sparse

from manyways.maps import Map
from tests.maps.writers import GRID, mat, npy, npz, read, refusal


@pytest.mark.parametrize("dtype", [bool, "u1", ">i4", "f2", ">f4", "f8"])
@pytest.mark.parametrize("order", "CF")
def test_any_type_and_layout(dtype, order):
    assert read(npy(np.array(GRID, dtype, order=order))) == Map(GRID)


@pytest.mark.parametrize("dtype", ["f4", ">f4", "f8"])
def test_costs(dtype):
    map = read(npy(np.array([[100.1, np.inf], [np.nan, 0]], dtype)))
    assert map == Map([[0, 1], [1, 0]], layers={"cost": [[100.1, 0], [0, 0]]})


@pytest.mark.parametrize("write", [lambda arrays: npz(**arrays), mat], ids=["npz", "mat"])
def test_named_arrays(write):
    arrays = {"risk": [[1, 0, 0]], "grid": [[0, 0, 1]], "start": [1, 0], "waypoints": [], "cell_size": 0.5}
    assert read(write(arrays)) == Map([[0, 0, 1]], layers={"risk": [[1, 0, 0]]}, start=(1, 0), cell_size=0.5)


def test_a_pickle_is_never_run(tmp_path):
    class Marker:
        def __reduce__(self):
            return (tmp_path / "ran").touch, ()

    array = np.array([[Marker()]])
    for content in (npy(array), npz(grid=array)):
        assert "never unpickled" in str(refusal(content))
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (npy(np.zeros((2, 2, 2))), "its shape is (2, 2, 2)"),
        (npy(np.zeros((0, 2))), "its shape is (0, 2)"),
        (npy([["a"]]), "save an array of numbers"),
        (npy([[0, -1]]), "-1 at cell [1, 0]"),
        (npy(GRID)[:-1], "length does not fit"),
        (npz(start=[0, 0]), "no table"),
        (b"MATLAB 7.3 MAT-file".ljust(600), "-v7"),
        (mat({"Map": scipy.sparse.eye_array(3).tocsc()}), "'Map' is not a full array"),
        (mat({"problem": {"Map": GRID}}), "each as a variable of its own"),
        (mat({"Map": [[0.0]]}, compressed=False).replace(b"\t\0\0\0\x08", b"\xee\0\0\0\x08"), "do not fit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, words):
    assert words in str(refusal(content))
