import gzip

import pytest

from manyways.maps import load_map, read_map
from tests.maps.road_files import COORDINATES, DIMACS, edges_of
from tests.maps.writers import read, refusal, zipped

TIMES = "p sp 3 3\na 1 2 1\na 2 3 2\na 2 1 3.5\n"
BOTH = [(1, 2, 7, 1), (2, 3, 0, 2), (2, 1, 5, 3.5)]


def test_a_file_for_each_cost_on_disk_in_an_upload_or_in_a_zip(tmp_path):
    files = {"USA-road-t.X.gr.gz": gzip.compress(TIMES.encode()), "USA-road-d.X.gr": DIMACS.encode()}
    files["USA-road-d.X.co"] = COORDINATES.encode()
    for name, content in (files | {"all.zip": zipped(files | {"X.ss": "p aux sp ss 0"})}).items():
        (tmp_path / name).write_bytes(content)
    further = {"time": "USA-road-t.X.gr.gz", "positions": "USA-road-d.X.co"}
    map = load_map(tmp_path / "USA-road-d.X.gr", layers={name: tmp_path / file for name, file in further.items()})
    assert map == read_map(files) == read_map(files, layers=further) == load_map(tmp_path / "all.zip")
    assert (edges_of(map), list(map.layers)) == (BOTH, ["distance", "time"])
    assert (map.crs, map.positions[1].tolist()) == ("EPSG:4326", [-77.001, 38.9005])


@pytest.mark.parametrize(
    ("files", "layers"),
    [
        (["roads.gr"], ["cost"]),
        (["DC-c1.gr"], ["c1"]),
        (["x_toll_v2.gr", "x_risk_v2.gr"], ["risk", "toll"]),
        (["a/x.gr", "b/x.gr"], ["c1", "c2"]),
    ],
)
def test_layers_are_named_after_their_files(files, layers):
    assert list(read_map(dict.fromkeys(files, DIMACS.encode())).layers) == layers


def test_spacing_case_and_several_costs_on_an_arc():
    map = read("\nC x\r\n P  SP 4 3 \r\nA\t1\t2\t7\t1\r\n\r\n a 2 3 0 2\r\na 2 1 5 3.5".encode("utf-16"))
    assert (edges_of(map), len(map.nodes), list(map.layers)) == (BOTH, 4, ["cost_1", "cost_2"])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1 5", "1 -5", "cost is -5 on line 6, from 2 to 1"),
        ("1 5", "1 nan", "cost is nan on line 6, from 2 to 1"),
        ("1 5", "1", "line 6 is 'a 2 1', but must be 'a FROM TO COST'"),
        ("a 2 3", "a 0 3", "line 4 has node 0, but nodes count from 1 to 3"),
        ("sp 3 3", "sp 3 4", "states 4 lines"),
        ("sp 3 3", "sp 3", "must be 'p sp NODES ARCS'"),
        ("sp 3 3", "sp 99999999999 3", "limit of 16,777,216 nodes"),
    ],
)
def test_a_fault_is_named(old, new, cause):
    assert cause in str(refusal(DIMACS.replace(old, new)))


@pytest.mark.parametrize(
    ("further", "cause"),
    [
        (TIMES.replace("a 2 3", "a 3 2"), "b: line 3 has an arc from 3 to 2, where the map has one from 2 to 3"),
        ("p sp 3 1\na 1 2 1", "b: it has 1 arcs, but the map has 3"),
        (COORDINATES.replace("v 3", "v 1"), "each of the map's 3 nodes once"),
        ("0,1\n1,0", "a further layer of a road map comes from a DIMACS file"),
    ],
)
def test_a_further_file_must_agree(further, cause):
    assert cause in str(refusal({"a": DIMACS.encode(), "b": further.encode()}, layers={"time": "b"}))


def test_washington(data):
    map = load_map(data / "dimacs" / "DC-c1.gr.gz", layers={"c2": data / "dimacs" / "DC-c2.gr.gz"})
    texts = [gzip.decompress((data / "dimacs" / f"DC-{name}.gr.gz").read_bytes()).decode() for name in map.layers]
    arcs = zip(*([line.split()[1:] for line in text.splitlines() if line[0] == "a"] for text in texts), strict=True)
    assert edges_of(map) == [tuple(int(number) for number in [*first, second[2]]) for first, second in arcs]
    assert len(map.nodes) == 9559
