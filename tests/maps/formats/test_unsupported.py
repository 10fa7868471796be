import gzip
import pickle
import sqlite3

import pytest
import scipy.sparse

from tests.maps.writers import GRID, refusal, saved, zipped


def database():
    connection = sqlite3.connect(":memory:")
    connection.execute("create table tiles (id)")
    return connection.serialize()


OTHERS = {
    "a PDF document": b"%PDF-1.7\n1 0 obj",
    "an SVG drawing": '<?xml version="1.0"?>\n<!-- plan -->\n<svg width="9"></svg>',
    "a web page": "<!DOCTYPE html>\n<html><body>0,1</body></html>",
    "XML": "<maze>\n<row>0,1</row></maze>",
    "a Tiled map": '{"height": 1, "tilewidth": 16, "layers": []}',
    "GeoJSON": '{"type": "FeatureCollection", "features": []}',
    "a graph in GEXF": '<?xml version="1.0"?><gexf version="1.2"><graph/></gexf>',
    "JSON from Overpass": '{"osm3s": {}, "elements": []}',
    "a file of changes to OpenStreetMap": '<osmChange version="0.6"></osmChange>',
    "a DIMACS problem other": "c colouring\np edge 2 1\ne 1 2\n",
    "a DXF drawing": "  0\r\nSECTION\r\n  2\r\nHEADER\r\n",
    "a Git LFS pointer": "version https://git-lfs.github.com/spec/v1\nsize 12\n",
    "a Python pickle": pickle.dumps(GRID),
    "a file that is compressed twice": gzip.compress(gzip.compress(b"0,1")),
    "an SQLite database": database(),
    "an HDF5": b"\x89HDF\r\n\x1a\n\0\0",
    "a point cloud": "# .PCD v0.7\nWIDTH 2\n0 1 0\n",
    "a Word document": zipped({"[Content_Types].xml": "", "word/document.xml": ""}),
    "a binary .xlsb workbook": zipped({"[Content_Types].xml": "", "xl/workbook.bin": ""}),
    "a sparse matrix": saved(lambda stream: scipy.sparse.save_npz(stream, scipy.sparse.csr_array(GRID))),
}


@pytest.mark.parametrize("kind", OTHERS)
def test_a_format_that_is_not_read_is_named(kind):
    error = refusal(OTHERS[kind], "map.csv")
    assert error.code == "unknown_format"
    assert f"it is {kind}" in str(error)
