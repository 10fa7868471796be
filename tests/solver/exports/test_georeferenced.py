"""Longitude and latitude in queries, and exports that open in a GIS."""

import io
import json
import sys

import numpy as np
import pytest
import rasterio

from manyways.maps import load_map
from manyways.solver import InputError, exports, solve
from tests.samples import draw

# In UTM zone 31, easting 500,000 is 3 degrees east, and northing 0 the equator. A metre is 8.987e-6 degrees there.
EQUATOR = draw("... .#. ...", cell_size=100, origin=[499_950, -50], crs="EPSG:32631")
TRIP = {"units": "lonlat", "start": (3, 0), "goal": (3.0018, 0.0018)}


def exported(result, format, **narrowing):
    return b"".join(exports.export(result, format, **narrowing).chunks)


def test_places_and_positions_are_longitude_and_latitude():
    result = solve(EQUATOR, avoid=[(3, 0.0009)], **TRIP)
    assert (result.start, result.goal, result.route_count) == ((0, 2), (2, 0), 1)
    assert result.to_dict()["routes"][0]["positions"][:2] == [[3, 0], [pytest.approx(3.0008987, abs=1e-7), 0]]
    header, first, *_ = exported(result, "csv").decode().splitlines()
    assert header.endswith("x,y,longitude,latitude,length")
    assert first.endswith("0,2,3.0,0.0,5")


@pytest.mark.parametrize(
    ("start", "is_swapped"), [((0, 3), True), ((4, 0), False), ((3, 100), False), ((93, 0), False)]
)
def test_a_place_off_the_map_says_whether_it_looks_swapped(start, is_swapped):
    with pytest.raises(InputError, match="is off the map") as refusal:
        solve(EQUATOR, **TRIP | {"start": start})
    assert ("longitude comes first, as in [3.0, 0.0]" in str(refusal.value)) == is_swapped


def test_geojson_is_wgs_84_whatever_the_units():
    document = json.loads(exported(solve(EQUATOR, start=(0, 2), goal=(2, 0)), "geojson"))
    assert document["units"] == "lonlat"
    assert document["features"][0]["geometry"]["coordinates"][0] == [3, 0]


@pytest.mark.parametrize(("narrowing", "shares"), [({}, [0.5, 0.5]), ({"limit": 1}, [0, 1])])
def test_usage_as_a_geotiff(narrowing, shares):
    with rasterio.open(io.BytesIO(exported(solve(EQUATOR, **TRIP), "geotiff", **narrowing))) as file:
        band = file.read(1, masked=True)
        assert (file.crs.to_epsg(), file.xy(2, 0)) == (32631, (500_000, 0))
    assert (band[2, 0], sorted([band[0, 0], band[2, 2]])) == (1, shares)
    assert np.argwhere(band.mask).tolist() == [[1, 1]]


def test_a_geotiff_holds_any_number_of_routes_and_needs_no_crs(tmp_path):
    solve(draw(" ".join(["." * 40] * 40)), start=(0, 0), goal=(39, 39)).export(tmp_path / "usage.tif")
    with rasterio.open(tmp_path / "usage.tif") as file:
        assert (file.read(1) > 0).all()


@pytest.mark.parametrize("format", ["geojson", "geotiff"])
def test_without_rasterio_the_refusal_comes_before_the_first_byte(format, monkeypatch):
    result = solve(EQUATOR, start=(0, 2), goal=(2, 0))
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(InputError, match=r"pip install 'manyways\[gis\]'"):
        exports.export(result, format)


def test_an_unknown_crs_is_refused():
    with pytest.raises(InputError, match="no known system"):
        solve(EQUATOR.replace(crs="EPSG:999999"), **TRIP)


def test_a_raster_brings_its_defaults_and_gives_the_least_cost_path(data):
    folder = data / "raster"
    map = load_map(folder / "nlcd_2016_frederick_md.tif", legend=folder / "frederick_legend.csv")
    assert (map.moves, map.objectives) == (8, ("distance", "along:cost"))
    (point,) = solve(map, start=(20, 20), goal=(700, 670), objectives=["along:cost"]).front
    assert point.costs[0] == pytest.approx(1_236_591.87, abs=0.005)


def test_further_rasters_join_the_defaults(data):
    heights, cover = data / "raster" / "zion_srtm.tif", data / "raster" / "zion_nlcd2011.tif"
    assert load_map(heights, read_as="elevation", layers={"cover": cover}).objectives == (
        "distance",
        "climb",
        "along:cover",
    )
    map = load_map(cover, elevation=heights)
    assert map.objectives == ("distance", "along:cost", "climb")
    assert type(map).from_bytes(map.to_bytes()).moves == 8


def test_a_picture_has_degrees_on_its_axes_and_shows_relief_and_arrows():
    flat = EQUATOR.replace(one_way={"east": [(1, 2)]})
    picture = exported(solve(flat, **TRIP), "svg").decode()
    assert "3.001°" in picture
    assert "one way" in picture
    hilly = flat.replace(elevation=[[0, 9, 0]] * 3)
    assert exported(solve(hilly, **TRIP), "png") != exported(solve(flat, **TRIP), "png")
