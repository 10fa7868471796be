import pytest

from manyways.maps import Map
from tests.maps.writers import read, refusal

MAP = Map([[1, 0, 0], [0, 1, 0]], congested=[[0, 0, 1], [0, 0, 0]], start=(1, 0), goal=(2, 1), waypoints=[(0, 1)])


@pytest.mark.parametrize(
    "text",
    ["#SR\nY#G", "#sr\ny#g\n", "    #SR\n    Y#G\n", "# Our depot\n\n#SR\nY#G", "Floor 2\n#SR\nY#G", "#SR,\nY#G,"],
)
def test_a_drawing(text):
    assert read(text) == MAP


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("XXX\n...\n...", "line 1 has 'X' at cell [0, 0]"),
        ("..\n...\n...", "line 2 has 3 cells, but line 1 has 2"),
        ("...\n\n ..\n...", "line 3 has ' ' at cell [0, 1]"),
    ],
)
def test_a_doubtful_row_is_refused_not_dropped(text, words):
    assert words in str(refusal(text))
