import math

import numpy as np
import pytest
from rasterio.warp import transform

from manyways.maps import MapLimits, load_map, read_map
from tests.maps.writers import esri_grid, geotiff, read, refusal, rows_of

CLASSES = np.kron([[1, 2], [3, 4]], np.ones((20, 20), np.uint8))


def cell_at(map, crs, x, y):
    return map.cell_at(np.ravel(transform(crs, map.crs, [x], [y])))


def test_square_metres_are_left_as_they_are():
    map = read(geotiff(CLASSES, "u1"), read_as="cost")
    assert (map.crs, map.cell_size, map.remarks) == ("EPSG:32612", 30, ())
    assert np.array_equal(map.layers["cost"], CLASSES)


@pytest.mark.parametrize(
    ("crs", "affine", "system"),
    [
        ("EPSG:4326", (0.001, 0, 8.5, 0, -0.001, 60), "EPSG:32632"),
        ("EPSG:4326", (0.001, 0, 190, 0, -0.001, -14), "EPSG:32702"),
        ("EPSG:4326", (0.5, 0, 0, 0, -0.25, 50), 'PROJCS["'),
        ("EPSG:3857", (100, 0, 1e6, 0, -100, 8e6), "EPSG:32632"),
        ("EPSG:2263", (100, 0, 1e6, 0, -100, 2e5), "EPSG:32618"),
        ("EPSG:32612", (30, 0, 5e5, 0, -10, 4e6), "EPSG:32612"),
        ("EPSG:32612", (30, 0, 5e5, 0, 30, 4e6), "EPSG:32612"),
        ("EPSG:32612", (24, 18, 5e5, 18, -24, 4e6), "EPSG:32612"),
    ],
    ids=["degrees", "past 180 degrees", "a continent", "Web Mercator", "feet", "oblong", "south up", "turned"],
)
def test_other_cells_are_resampled_and_each_value_stays_in_its_place_at_its_true_distance(crs, affine, system):
    map = read(geotiff(CLASSES, "u1", affine, crs), read_as="cost")
    assert map.crs.startswith(system)
    assert "resampled" in map.remarks[0]
    a, b, c, d, e, f = affine
    places = [(a * x + b * y + c, d * x + e * y + f) for y in (10, 30) for x in (10, 30)]
    cells = [cell_at(map, crs, *place) for place in places]
    assert [map.layers["cost"][y, x] for x, y in cells] == [1, 2, 3, 4]
    (west, east), (north, south) = np.radians(transform(crs, "EPSG:4326", *zip(places[0], places[3], strict=True)))
    arc = math.acos(math.sin(north) * math.sin(south) + math.cos(north) * math.cos(south) * math.cos(east - west))
    assert math.dist(cells[0], cells[3]) * map.cell_size == pytest.approx(6_371_000 * arc, rel=0.05)


def test_the_new_grid_is_held_to_the_limits():
    content = geotiff(CLASSES, "u1", (3000, 0, 5e5, 0, -1, 4e6))
    assert refusal(content, limits=MapLimits(max_cells=10_000)).code == "map_too_large"


def test_a_further_layer_is_sampled_and_heights_are_interpolated():
    files = {
        "map": geotiff(np.full((4, 6), 2.5), "f4"),
        "cover": geotiff([[11, 41], [42, 41]], "u1", (60, 0, 500_000, 0, -60, 4_000_000)),
        "heights": geotiff([[0, 60, 120, -9999]] * 2, "i2", (60, 0, 500_000, 0, -60, 4_000_000), nodata=-9999),
    }
    legends = {"cover": {11: "wall", 41: 1, 42: 5}}
    map = read_map(files, layers={"cover": "cover"}, layer_legends=legends, elevation="heights")
    assert rows_of(map) == ["##..##", "##..##", "....##", "....##"]
    assert map.layers["cover"][3].tolist() == [5, 5, 1, 1, 0, 0]
    assert map.elevation[3, :5].tolist() == [0, 15, 45, 75, 105]
    assert "no value for 8 open cells" in map.remarks[0]


def test_a_wall_of_the_legend_is_not_averaged_into_heights():
    content = geotiff([[100, -9999, 100]], "i2", (60, 0, 5e5, 0, -30, 4e6))
    map = read(content, read_as="elevation", legend={-9999: "wall"})
    assert map.elevation.tolist() == [[100, 100, 0, 0, 100, 100]]


def test_grids_without_a_system_are_matched_by_their_corners():
    map = read_map({"m": esri_grid([[1, 2], [3, 4.5]]), "r": esri_grid([[7]], 60)}, layers={"risk": "r"})
    assert (map.crs, map.layers["risk"].tolist()) == (None, [[7, 7], [7, 7]])
    in_degrees = esri_grid([[1, 2.5]], 0.001).replace(b"500", b"8.5").replace(b"900", b"47")
    assert "If it is in degrees" in read(in_degrees).remarks[0]


def test_a_layer_from_elsewhere_is_refused():
    files = {"m": geotiff([[1.5]], "f4"), "r": geotiff([[1]], "u1", (30, 0, 600_000, 0, -30, 4_000_000))}
    assert "does not overlap" in str(refusal(files, layers={"risk": "r"}))


def test_zion(data):
    folder = data / "raster"
    legends = {"cover": {11: "wall", "other": 1}}
    map = load_map(
        folder / "zion_srtm.tif",
        read_as="elevation",
        layers={"cover": folder / "zion_nlcd2011.tif"},
        layer_legends=legends,
    )
    assert (map.crs, map.cell_size) == ("EPSG:32612", 73.8)
    heights = map.elevation[~map.blocked]
    assert 1020 < heights.min() < 1100 < 2850 < heights.max() < 2900


@pytest.mark.parametrize(
    ("crs", "affine"),
    [(None, (1, 0, 1e20, 0, -3, 0)), ("EPSG:3857", (1, 0, 1e20, 0, -1, 0)), ("EPSG:4326", (30, 0, 5e5, 0, -30, 4e6))],
)
def test_a_georeference_off_the_earth_is_refused(crs, affine):
    assert "off the Earth" in str(refusal(geotiff(CLASSES, "u1", affine, crs)))
