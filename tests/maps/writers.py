"""Small files in each format, written as the usual programs write them."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import rasterio
import scipy.io
from PIL import Image

from manyways.maps import InputError, read_map

FILES = Path(__file__).parent / "files"  # small files as people keep them
GRID = [[0, 0, 1, 0, 0], [0, 1, 1, 0, 0], [0, 0, 0, 0, 1], [1, 0, 1, 0, 0]]
ROWS = ["..#..", ".##..", "....#", "#.#.."]


def read(content, name="map", **options):
    return read_map({name: content.encode() if isinstance(content, str) else content}, **options)


def refusal(content, name="map", **options):
    with pytest.raises(InputError) as caught:
        read_map(content, **options) if isinstance(content, dict) else read(content, name, **options)
    return caught.value


def rows_of(map):
    return map.to_dict()["grid"]


def saved(save):
    stream = io.BytesIO()
    save(stream)
    return stream.getvalue()


def table(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def npy(array, **options):
    return saved(lambda stream: np.save(stream, array, **options))


def npz(**arrays):
    return saved(lambda stream: np.savez_compressed(stream, **arrays))


def mat(variables, compressed=True):
    content = saved(lambda stream: scipy.io.savemat(stream, variables, do_compression=compressed))
    return b"MATLAB 5.0 MAT-file".ljust(116) + content[116:]  # without the time of day


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def xlsx(**sheets):
    return saved(workbook(**sheets).save)


def picture(pixels, format="PNG", dtype=np.uint8, **options):
    image = pixels if isinstance(pixels, Image.Image) else Image.fromarray(np.array(pixels, dtype))
    return saved(lambda stream: image.save(stream, format, **options))


def geotiff(values, dtype=None, transform=(30, 0, 500_000, 0, -30, 4_000_000), crs="EPSG:32612", **profile):
    bands = np.array(values, dtype, ndmin=3)
    palette = profile.pop("palette", None)
    profile |= dict(zip(("count", "height", "width"), bands.shape, strict=True))
    with rasterio.MemoryFile() as file:
        with file.open(
            driver="GTiff", dtype=bands.dtype, crs=crs, transform=rasterio.Affine(*transform), **profile
        ) as raster:
            raster.write(bands)
            if palette:
                raster.write_colormap(1, palette)
        return file.read()


def esri_grid(rows, cell_size=30):
    header = f"ncols {len(rows[0])}\nnrows {len(rows)}\nxllcorner 500\nyllcorner 900\ncellsize {cell_size}\n"
    return (header + "NODATA_value -9999\n" + table(rows, " ")).encode()


def shades(grid):
    return 255 - 255 * np.array(grid, np.uint8)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return stream.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def movingai(rows):
    return f"type octile\nheight {len(rows)}\nwidth {len(rows[0])}\nmap\n" + "\n".join(rows).replace("#", "@") + "\n"


def ros_yaml(**changes):
    settings = {"image": "map.pgm", "resolution": 1, "origin": [0, 0, 0], "negate": 0}
    settings |= {"occupied_thresh": 0.65, "free_thresh": 0.196} | changes
    return "".join(f"{key}: {value}\n" for key, value in settings.items() if value is not None).encode()


def in_every_format(grid):
    """A grid's file in each format, by a usual name."""
    rows = ["".join(".#"[cell] for cell in row) for row in grid]
    files = {
        "map.json": json.dumps({"grid": rows}),
        "lists.json": json.dumps({"grid": grid}),
        "cec.json": json.dumps({"Map": grid}),
        "map.txt": "\n".join(rows),
        "map.csv": table(grid),
        "map.tsv": table(grid, "\t"),
        "map.dat": table(grid, " "),
        "map.map": movingai(rows),
        "map.xlsx": xlsx(Sheet1=grid),
        "map.npy": npy(grid),
        "map.npz": npz(arr_0=grid),
        "map.mat": mat({"Map": grid}),
        "plain.mat": mat({"Map": grid, "note": "a depot"}, compressed=False),
        "ros.zip": zipped({"map.yaml": ros_yaml(), "map.pgm": picture(shades(grid), "PPM")}),
        "map.webp": picture(shades(grid), "WEBP", lossless=True),
        "map.jpg": picture(shades(grid), "JPEG", quality=95),
        **{f"map.{name.lower()}": picture(shades(grid), name) for name in ("PNG", "PPM", "BMP", "GIF", "TIFF")},
    }
    return {name: content.encode() if isinstance(content, str) else content for name, content in files.items()}
