import struct
import tracemalloc
import zlib

import numpy as np
import pytest

from manyways.maps import InputError, Map, MapLimits
from tests.maps import writers
from tests.maps.writers import GRID, ROWS, picture, read, refusal, rows_of, zipped

FILES = writers.in_every_format(GRID)
MEGABYTE = 2**20


def png_claiming(side):
    content = FILES["map.png"]
    header = b"IHDR" + struct.pack(">II", side, side) + content[24:29]
    return content[:12] + header + struct.pack(">I", zlib.crc32(header)) + content[33:]


BOASTS = {
    "png": lambda: png_claiming(9000),
    "huge png": lambda: png_claiming(100_000),
    "pgm": lambda: b"P5\n9000 9000\n255\n\0",
    "npy": lambda: FILES["map.npy"].replace(b"(4, 5), }      ", b"(9000, 9000), }"),
    "movingai": lambda: FILES["map.map"].replace(b"height 4", b"height 90000000"),
    "csv": lambda: (b"0," * 200 + b"\n") * 1500,
    "zip": lambda: zipped({"map.csv": bytes(8 * MEGABYTE)}),
    "npz": lambda: writers.npz(grid=np.zeros((1024, 1024))),
    "mat": lambda: writers.mat({"Map": np.zeros((1024, 1024))}),
    "xlsx": lambda: zipped(writers.unzipped(FILES["map.xlsx"]) | {"xl/sharedStrings.xml": bytes(8 * MEGABYTE)}),
    "json": lambda: b"[" + b"[]," * 100_000 + b"[]]",
    "many files": lambda: zipped({str(number): b"" for number in range(1001)}),
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_is_held_to_the_exact_limits(name):
    content = FILES[name]
    assert rows_of(read(content, limits=MapLimits(max_bytes=len(content), max_cells=20))) == ROWS
    assert "limit of 19 cells" in str(refusal(content, limits=MapLimits(max_cells=19)))
    assert refusal(content, limits=MapLimits(max_bytes=len(content) - 1)).code == "map_too_large"


@pytest.mark.parametrize("name", BOASTS)
def test_a_small_file_that_would_take_much_memory_is_refused_before_it_does(name):
    content, limits = (
        BOASTS[name](),
        MapLimits(max_cells=280_000, max_unpacked_bytes=4 * MEGABYTE),
    )
    refusal(content, limits=limits)  # the first reading imports the library
    tracemalloc.start()
    try:
        error = refusal(content, limits=limits)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert error.code == "map_too_large"
    assert peak < 2 * MEGABYTE


def test_a_short_list_of_weights_cannot_ask_for_many_whole_layers():
    with pytest.raises(InputError, match="unpacks to more"):
        Map.from_dict({"Map": [[0] * 100] * 100, "F": [[1] * 20]}, MapLimits(max_unpacked_bytes=MEGABYTE))
    with pytest.raises(InputError, match="the limit is 64"):
        Map.from_dict({"grid": ["."], "layers": {str(number): [[0]] for number in range(65)}})


def test_a_yellow_field_is_not_a_million_waypoints():
    assert "1,000,000 waypoints" in str(refusal(picture(np.full((1000, 1000, 3), (255, 255, 0)))))


def test_4096_by_4096_passes():
    blocked = np.eye(4096, dtype=bool)
    for content in (writers.npy(blocked), picture(writers.shades(blocked), "PPM"), "\n".join(rows_of(Map(blocked)))):
        map = read(content)
        assert np.array_equal(map.blocked, blocked)
    assert Map.from_bytes(map.to_bytes()) == map


def test_a_limit_is_a_positive_number():
    with pytest.raises(InputError, match="max_cells"):
        MapLimits(max_cells=0)
