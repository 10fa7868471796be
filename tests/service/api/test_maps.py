import io
import zipfile

import numpy as np
import pytest
from PIL import Image

from manyways.maps import CATALOGUE, Map
from tests.service.calls import RING, pages, problem, room, solved, with_new_key

WALLS = np.array([[0, 0, 0, 0], [0, 1, 1, 0], [1, 0, 0, 0]], np.uint8)
GRID = ["....", ".##.", "#..."]
YAML = b"image: floor.png\nresolution: 0.5\norigin: [1, 2, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25\n"


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


def zipped(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("site/floor.yaml", YAML)
        archive.writestr("site/floor.png", PNG)


PNG = written(lambda file: Image.fromarray(255 * (1 - WALLS)).save(file, "png"))
UPLOADS = {
    "ascii": [("floor.txt", "\n".join(GRID))],
    "json": [("floor.json", str({"grid": GRID}).replace("'", '"'))],
    "csv": [("floor.csv", "0,0,0,0\r\n0,1,1,0\r\n1,0,0,0\r\n")],
    "npy": [("floor.npy", written(lambda file: np.save(file, WALLS)))],
    "movingai": [("floor.map", "type octile\nheight 3\nwidth 4\nmap\n....\n.@@.\n@...\n")],
    "image": [("étage.png", PNG)],
    "ros": [("floor.yaml", YAML), ("floor.png", PNG)],
    "zip": [("site.zip", written(zipped))],
}


def stored(api, response):
    assert response.status_code == 201, response.text
    return Map.from_dict(api.get(response.headers["location"]).json()["map"])


@pytest.mark.parametrize("format", UPLOADS)
def test_an_upload_in_any_format_can_be_solved(api, format):
    response = api.post("/v1/maps", files=[("file", file) for file in UPLOADS[format]])
    assert stored(api, response).blocked.tolist() == WALLS.tolist()
    facts = response.json()
    assert (facts["name"], facts["cell_size"]) == (UPLOADS[format][0][0], 0.5 if format in ("ros", "zip") else 1)
    assert solved(api, map_id=facts["id"], start=[0, 0], goal=[1, 2])["result"]["front"][0]["costs"] == [8]


def test_reading_options_and_further_layers(api):
    files = {
        "file": ("m.csv", "1,1\n0,1\n"),
        "layer.risk": ("m.csv", "0.5,2\n0,3\n"),
        "layer.toll": ("m.csv", "1,2\n3,4"),
    }
    response = api.post("/v1/maps", files=files, data={"invert": "true", "name": "yard", "labels": ""})
    assert stored(api, response) == Map([[0, 0], [1, 0]], layers={"risk": [[0.5, 2], [0, 3]], "toll": [[1, 2], [3, 4]]})
    assert (response.json()["name"], response.json()["objectives"]) == ("yard", ["length", "risk", "toll"])


@pytest.mark.parametrize(
    ("files", "data", "field"),
    [
        ([("map", ("a.txt", "S.G"))], {}, "map"),
        ([("layer.risk", ("a.csv", "1,2"))], {}, "file"),
        ([("file", ("a.txt", "S.G"))] * 2, {}, "file"),
        ([("file", ("a.txt", "S.G"))], {"invert": "perhaps"}, "invert"),
        ([("file", ("a.txt", "S.G"))], {"unknown": "grey"}, "unknown"),
        ([("file", ("a.txt", "S.G"))], {"name": "n" * 201}, "name"),
    ],
)
def test_a_bad_form_names_the_field(api, files, data, field):
    response = api.post("/v1/maps", files=files, data=data)
    assert (response.status_code, response.json()["field"]) == (422, field)


def test_a_form_that_is_cut_short_or_damaged_is_refused(api):
    whole = api.build_request("POST", "/v1/maps", files={"file": ("a.txt", "S.G"), "layer.risk": ("b.csv", "1,2,3")})
    headers = {"Content-Type": whole.headers["content-type"]}
    for body in whole.read()[:-45], b"S.G":
        problem(api.post("/v1/maps", content=body, headers=headers), 400, "invalid_form")
    problem(api.post("/v1/maps", content=b"S.G", headers={"Content-Type": "multipart/form-data"}), 400, "invalid_form")


def test_a_small_file_of_too_many_cells_is_refused(api):
    large = written(lambda file: Image.new("1", (2000, 2000)).save(file, "png"))
    problem(api.post("/v1/maps", files={"file": ("large.png", large)}), 413, "map_too_large")


def test_a_map_is_stored_once_however_it_comes_and_lists_are_paged(service):
    with with_new_key(service.server) as api:
        id = solved(api, map=RING)["map_id"]
        assert solved(api, map=RING, moves=8)["map_id"] == id
        assert [map["id"] for map in api.get("/v1/maps?source=job").json()["maps"]] == [id]
        assert api.post("/v1/maps?name=ring", json=RING).json()["id"] == id
        assert api.post("/v1/maps", json=RING).json()["name"] == "ring"
        others = [api.post("/v1/maps", json=room(side)).json()["id"] for side in (2, 3)]
        assert [map["id"] for map in pages(api, "/v1/maps?limit=2", "maps")] == [*CATALOGUE, *others[::-1], id]
        assert len(list(pages(api, "/v1/maps?limit=2&source=upload", "maps"))) == 3


def test_a_deleted_map_is_gone_but_its_jobs_stay_whole(service):
    with with_new_key(service.server) as api:
        job = solved(api, map=room(13), max_routes=0)
        solved(api, **job["request"])
        assert api.delete(f"/v1/maps/{job['map_id']}").status_code == 204
        problem(api.get(f"/v1/maps/{job['map_id']}"), 404, "map_not_found")
        problem(api.delete(f"/v1/maps/{job['map_id']}"), 404, "map_not_found")
        problem(api.post("/v1/jobs", json=job["request"]), 422, "unknown_map")
        assert Map.from_dict(api.get(f"/v1/jobs/{job['id']}/map").json()) == Map.from_dict(room(13))
        assert len(api.get(f"/v1/jobs/{job['id']}/routes").json()["routes"]) == 100


def test_the_catalogue_can_be_read_and_solved_but_not_deleted(api):
    entry = CATALOGUE["roads-layers-40"]
    assert Map.from_dict(api.get(f"/v1/maps/{entry.id}").json()["map"]) == entry.load()
    assert solved(api, map_id=entry.id)["result"]["route_count"] == str(entry.route_count)
    problem(api.delete(f"/v1/maps/{entry.id}"), 409, "catalogue_map")


def test_an_upload_has_remarks_and_takes_a_legend(api):
    codes = ("file", ("codes.csv", "2,0,0\n1,1,0\n3,0,0"))
    [remark] = api.post("/v1/maps", files=[codes]).json()["remarks"]
    assert remark.startswith("codes.csv: ")
    expected = Map.from_dict({"grid": ["S..", "##.", "G.."]})
    for legend, more in (
        ("1=wall,2=start,3=goal", []),
        ('{"1": "wall", "2": "start", "3": "goal"}', [("elevation", ("", b""))]),
        (["2=start", "3=goal", ""], [("legend", ("key.csv", "1;wall".encode("utf-16")))]),
    ):
        facts = api.post("/v1/maps", files=[codes, *more], data={"legend": legend}).json()
        assert (facts["id"], facts["remarks"]) == (expected.digest[:32], [])


def test_an_upload_with_heights_and_a_layers_legend(api):
    files = {"file": ("m.csv", "0,0,7"), "layer.cover": ("c.csv", "41,82,41"), "elevation": ("h.csv", "-3,0.5,9")}
    id = api.post("/v1/maps", files=files, data={"read_as": "walls", "legend.cover": "41=1,82=2.5"}).json()["id"]
    map = api.get(f"/v1/maps/{id}").json()["map"]
    assert (map["grid"], map["layers"], map["elevation"]) == (["..#"], {"cover": [[1, 2.5, 0]]}, [[-3, 0.5, 9]])
    assert api.post("/v1/maps", json=map).json()["id"] == id


def test_an_uploaded_legend_names_no_file_of_the_server(api, tmp_path):
    (tmp_path / "key.csv").write_text("1,wall\n")
    response = api.post("/v1/maps", files={"file": ("m.csv", "0,1")}, data={"legend": str(tmp_path / "key.csv")})
    assert (response.status_code, response.json()["code"]) == (422, "missing_file")


def test_a_preview_shows_the_values_and_stores_nothing(api):
    before = api.get("/v1/maps?source=upload").json()
    files = {"file": ("m.csv", "O,X\nO,O")}
    refused = api.post("/v1/maps/preview", files=files).json()
    assert (refused["cells"], refused["suggestion"]) == (["ab", "aa"], {"X": "wall", "O": "open"})
    read = api.post("/v1/maps/preview", files=files, data={"legend": "X=wall,O=2"}).json()
    assert ([value["meaning"] for value in read["values"]], read["refusal"]) == ([2, "wall"], None)
    assert api.get("/v1/maps?source=upload").json() == before
    assert api.post("/v1/maps/preview", json={"grid": ["."]}).json()["code"] == "invalid_form"
