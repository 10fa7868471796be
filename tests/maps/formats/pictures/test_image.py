import numpy as np
import pytest
from PIL import Image

from manyways.maps import Map
from tests.maps.writers import GRID, picture, read, refusal, rows_of, shades

BLACK, WHITE, RED, YELLOW = (0, 0, 0), (255, 255, 255), (255, 0, 0), (255, 255, 0)


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA", "CMYK"])
def test_every_mode(mode):
    image = Image.fromarray(shades(GRID)).convert(mode)
    assert read(picture(image, "TIFF" if mode == "CMYK" else "PNG")) == Map(GRID)


@pytest.mark.parametrize("format", ["PNG", "PPM", "TIFF"])
def test_16_bits_are_scaled_not_clipped(format):
    assert rows_of(read(picture([[0, 1000, 32000, 34000, 65535]], format, np.uint16))) == ["###.."]


@pytest.mark.parametrize("text", ["P2\n# by hand\n3 1\n15\n0 7 9\n", "P2 3 1 1000 0 400 600\n", "P1\n3 1\n1 1 0\n"])
def test_plain_netpbm(text):
    assert rows_of(read(text)) == ["##."]


@pytest.mark.parametrize("palette", [False, True])
@pytest.mark.parametrize(("invert", "blocked"), [(False, [[1, 0, 0, 0]]), (True, [[0, 1, 0, 0]])])
def test_marks_are_open_whichever_way_the_roads_are_drawn(palette, invert, blocked):
    image = Image.fromarray(np.array([[BLACK, WHITE, RED, YELLOW]], np.uint8))
    content = picture(image.quantize() if palette else image)
    assert read(content, invert=invert) == Map(blocked, congested=[[0, 0, 1, 0]], waypoints=[(3, 0)])


def test_marks_in_a_paint_programs_shades_and_colours_that_are_none():
    marks = [(237, 28, 36), (200, 30, 30), (255, 242, 0), (255, 215, 0)]
    others = [(255, 140, 0), (255, 220, 220), (0, 255, 0), (255, 255, 220), (0, 0, 255), (80, 0, 0), (255, 0, 255)]
    map = read(picture([marks + others])).to_dict()
    assert (map["grid"], map["congested"], map["waypoints"]) == (["........###"], [[0, 0], [1, 0]], [[2, 0], [3, 0]])


def test_transparency_is_white_paper():
    assert read(picture([[(*BLACK, 255), (*BLACK, 0), (*BLACK, 60), (*RED, 0)]])) == Map([[1, 0, 0, 0]])
    assert rows_of(read(picture(Image.fromarray(np.uint8([[0, 9]])).convert("P"), transparency=0))) == [".#"]
    assert rows_of(read(picture([[0, 9]], dtype=np.uint16, transparency=0))) == [".#"]


def test_a_photo_is_turned_as_a_viewer_shows_it():
    exif = Image.Exif()
    exif[0x0112] = 6
    assert rows_of(read(picture([[0, 255]], exif=exif))) == ["#", "."]


@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize(("lightest", "dtype"), [(1, np.uint8), (1, np.uint16), (255, np.uint16)])
def test_an_unscaled_mask_is_refused(lightest, dtype, invert):
    content = picture([[0, lightest]], "TIFF", dtype)
    assert f"its lightest shade is {lightest}," in str(refusal(content, invert=invert))


def test_refusals():
    content = picture(shades(GRID))
    frames = picture([[0]], "GIF", save_all=True, append_images=[Image.new("L", (1, 1), 255)])
    assert "several frames" in str(refusal(frames))
    assert "cut short" in str(refusal(content[:-20]))
    assert "checksum" in str(refusal(content[:45] + bytes([content[45] ^ 1]) + content[46:]))


GREEN, BLUE = (34, 177, 76), (63, 72, 204)


@pytest.mark.parametrize("legend", ["green=start,blue=goal,red=wall", "#22B14C=start,#3f48cc=goal,#f00=wall"])
def test_a_legend_by_colour_and_a_patch_is_one_mark(legend):
    content = picture([[GREEN, GREEN, GREEN, BLACK], [WHITE, RED, BLUE, WHITE]])
    map = read(content, legend=legend)
    assert (map, map.remarks) == (Map([[0, 0, 0, 1], [0, 1, 0, 0]], start=(1, 0), goal=(2, 1)), ())
    assert "reads #22b14c and #3f48cc as blocked" in read(content).remarks[0]


def test_a_legend_by_shade():
    assert rows_of(read(picture([[0, 100, 200, 255]]), legend={"<=200": "wall", 0: "open"})) == [".##."]
    assert rows_of(read(picture([[0, 1]]), legend="1=wall,other=open")) == [".#"]
    assert rows_of(read(picture([[0, 300]], dtype=np.uint16), legend="300=wall,other=open")) == [".#"]


@pytest.mark.parametrize(("invert", "costs"), [(False, [[1, 0.2, 0]]), (True, [[0, 0.8, 1]])])
def test_darkness_as_a_cost(invert, costs):
    assert read(picture([[0, 204, 255]]), read_as="cost", invert=invert) == Map([[0, 0, 0]], layers={"cost": costs})


def test_only_doubtful_shades_get_a_remark():
    drawing = Image.fromarray(shades(GRID)).resize((200, 160), Image.Resampling.NEAREST)
    smooth = drawing.resize((333, 267), Image.Resampling.BICUBIC)
    assert read(picture(drawing)).remarks == read(picture(smooth, "JPEG")).remarks == ()
    assert read(picture([[BLACK, WHITE, RED, YELLOW]])).remarks == ()
    assert "'red=wall'" in read(picture([[WHITE, RED]])).remarks[0]
    faint = np.full((200, 200), 255, np.uint8)
    faint[100], faint[0, :9] = np.linspace(130, 220, 200), 0
    assert "'<224=wall'" in read(picture(faint)).remarks[0]
    gradient = picture([range(256)])
    assert "cut at mid-grey" in read(gradient).remarks[0]
    assert read(gradient, read_as="walls").remarks == ()
