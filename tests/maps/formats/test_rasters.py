import sys

import numpy as np
import pytest

from manyways.maps import Map, MapLimits, load_map, read_map
from tests.maps.writers import esri_grid, geotiff, picture, read, refusal, rows_of

COSTS = [[5, 99, 2], [4, 3, 7]]


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "i4", "f4", "f8"])
@pytest.mark.parametrize(
    "profile", [{}, {"compress": "lzw", "BIGTIFF": "YES"}, {"compress": "zstd", "ENDIANNESS": "BIG"}]
)
def test_any_sample_type_and_compression(dtype, profile):
    map = read(geotiff(COSTS, dtype, nodata=99, **profile))
    assert (rows_of(map), map.layers["cost"].tolist(), map.remarks) == ([".#.", "..."], [[5, 0, 2], [4, 3, 7]], ())
    assert (map.cell_size, map.positions([[0, 0]]).tolist()) == (30, [[500_015, 3_999_985]])


def test_an_esri_grid():
    expected = Map([[0, 1]], layers={"cost": [[1234.567891, 0]]}, cell_size=30, origin=(500, 900, 0))
    expected = expected.replace(moves=8, objectives=["distance", "along:cost"])
    text = esri_grid([[1234.567891, -9999]]).decode()
    centred = text.replace("xllcorner 500", "xllcenter 515").replace("yllcorner 900", "yllcenter 915")
    assert read(text) == read(text.replace(".", ",")) == read(text.replace("1 -", "1\n-")) == read(centred) == expected


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("4 3 7", "4 x 7", "line 8 has 'x'"),
        ("4 3 7", "4 7", "it has 5 values"),
        ("ncols 3", "ncols 0", "such as 'ncols 40'"),
    ],
)
def test_a_mistake_in_an_esri_grid(old, new, words):
    assert words in str(refusal(esri_grid(COSTS).decode().replace(old, new)))


def test_classes_need_a_legend():
    content = geotiff([[11, 41, 42]], "u1", palette={11: (0, 0, 255, 255)})
    assert "(11, 41 and 42) are classes" in read(content).remarks[0]
    map = read(content, legend={11: "wall", "41..43": 2})
    assert (rows_of(map), map.layers["cost"].tolist(), map.remarks) == (["#.."], [[0, 2, 2]], ())


def test_heights():
    content = geotiff([[-5, 7, -32768]], "i2", nodata=-32768)
    map = read(content, read_as="elevation")
    assert (rows_of(map), map.elevation.tolist(), map.layers) == (["..#"], [[-5, 7, 0]], {})
    assert read_map({"c": geotiff([[1, 2, 3]], "u1"), "h": content}, elevation="h").elevation.tolist() == [[-5, 7, 0]]
    assert "set read_as to 'elevation'" in str(refusal(geotiff([[-1, -2, -3, -4, 5]], "i2")))


def test_what_is_a_picture_stays_one():
    assert read(picture([[0, 65535]], "TIFF", np.int32)) == read(geotiff([[[0, 255]]] * 3, "u1")) == Map([[1, 0]])
    drawing = read(geotiff([[0, 255]], "u1"))
    assert drawing == Map([[1, 0]])
    assert "set legend" in drawing.remarks[0]


def test_a_float_tiff_needs_no_georeference():
    assert read(picture([[0.5, np.nan]], "TIFF", np.float32)) == Map([[0, 1]], layers={"cost": [[0.5, 0]]})


def test_the_limits_hold_for_the_grid_and_for_its_blocks():
    wide = geotiff(np.zeros((100, 100)), "u1", compress="deflate")
    tiled = geotiff([[1]], "f8", compress="deflate", tiled=True, blockxsize=1024, blockysize=1024)
    limits = MapLimits(max_cells=9999, max_unpacked_bytes=2**20)
    for content in (wide, tiled, esri_grid([[1]]).replace(b"nrows 1", b"nrows 99999")):
        assert refusal(content, limits=limits).code == "map_too_large"


def test_a_virtual_raster_cannot_name_a_file(tmp_path):
    (tmp_path / "private.tif").write_bytes(geotiff([[7]], "u1"))
    source = f"<SimpleSource><SourceFilename>{tmp_path}/private.tif</SourceFilename></SimpleSource>"
    vrt = f'<VRTDataset rasterXSize="1" rasterYSize="1"><VRTRasterBand band="1">{source}</VRTRasterBand></VRTDataset>'
    assert "GDAL virtual raster" in str(refusal(vrt, "map.tif"))
    assert "which is no number" in str(refusal(esri_grid([[1]]).decode() + vrt, "map.asc"))
    assert read(geotiff([[3]], "u1") + vrt.encode(), "map.vrt").layers["cost"].tolist() == [[3]]


def test_without_rasterio_the_error_says_how_to_install_it(monkeypatch):
    content = geotiff(COSTS, "u1")
    monkeypatch.setitem(sys.modules, "rasterio", None)
    assert "pip install 'manyways[gis]'" in str(refusal(content))
    assert read(picture([[0, 255]], "TIFF")) == Map([[1, 0]])


def test_land_cover_with_its_legend(data):
    map = load_map(data / "raster/nlcd_2016_frederick_md.tif", legend=data / "raster/frederick_legend.csv")
    derived = load_map(data / "terrain/frederick.npz")
    assert (map.cell_size, map.remarks) == (30, ())
    assert np.array_equal(map.blocked, derived.blocked)
    assert np.array_equal(map.layers["cost"], derived.layers["resistance"])
