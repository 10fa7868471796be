import csv
import io
import json
import os
from itertools import islice

import numpy as np
import pytest

from manyways.maps import Map, load_map
from manyways.solver import InputError, solve
from manyways.solver.exports import FORMATS, export, save
from manyways.solver.routes.decimals import to_decimal
from tests.samples import NUMERALS, draw, published_routes

RING = "..R..  S###G  ....."
UPPER = [[0, 1], [0, 0], [1, 0], [2, 0], [3, 0], [4, 0], [4, 1]]
LOWER = [[0, 1], [0, 2], [1, 2], [2, 2], [3, 2], [4, 2], [4, 1]]


def ring(layer="risk", **parts):
    return draw(RING, layers={layer: [[0] * 5, [0] * 5, [0, 0.000001, 0, 0, 0]]}, **parts)


def room(side):
    return solve(Map(np.zeros((side, side))), start=(0, 0), goal=(side - 1, side - 1), algorithm="exact")


def text(result, format, **narrowing):
    return b"".join(export(result, format, **narrowing).chunks).decode("utf-8-sig")


def rows(result, **narrowing):
    return list(csv.DictReader(io.StringIO(text(result, "csv", **narrowing))))


def features(result, **narrowing):
    return json.loads(text(result, "geojson", **narrowing))["features"]


def lines(result, **narrowing):
    return [feature["geometry"]["coordinates"] for feature in features(result, **narrowing)]


def test_geojson_has_a_line_for_each_route():
    document = json.loads(text(solve(ring()), "geojson"))
    assert (document["type"], document["complete"], document["route_count"]) == ("FeatureCollection", True, "2")
    assert document["features"][0] == {
        "type": "Feature",
        "properties": {"kind": "route", "route": "0", "point": 0, "length": 7, "congestion": 0, "risk": 0.000001},
        "geometry": {"type": "LineString", "coordinates": LOWER},
    }
    assert document["features"][1]["geometry"]["coordinates"] == UPPER


def test_a_route_of_one_cell_is_a_point_as_a_line_needs_two():
    assert features(solve(ring(), goal=(0, 1)))[0]["geometry"] == {"type": "Point", "coordinates": [0, 1]}


def test_csv_has_a_row_for_each_cell():
    table = text(solve(ring()), "csv").split("\r\n")
    assert table[:2] == ["kind,route,point,step,x,y,length,congestion,risk", "route,0,0,0,0,1,7,0,0.000001"]
    assert table[-2:] == ["route,1,1,6,4,1,7,1,0", ""]
    assert len(table) == 1 + 14 + 1


def test_a_query_in_metres_is_exported_in_metres():
    result = solve(ring().replace(cell_size=0.5, origin=(-1, 10, 0)), units="metres")
    assert lines(result)[0][:2] == [[-0.75, 10.75], [-0.75, 10.25]]
    second = rows(result)[1]
    assert [second[name] for name in ("step", "x", "y", "x_metres", "y_metres")] == ["1", "0", "2", "-0.75", "10.25"]


@pytest.mark.parametrize(
    ("layer", "column"),
    [
        ("=1+1", "'=1+1"),
        ("+a", "'+a"),
        ("-a", "'-a"),
        (" @SUM(A1)", "' @SUM(A1)"),
        ("a;=1+1", "a;'=1+1"),
        ('say "a", b', 'say "a", b'),
        ("100%s", "100%s"),
        ("höhe", "höhe"),
        ("x", "x_"),
    ],
)
def test_a_layer_name_stays_the_text_of_one_column(layer, column):
    first = rows(solve(ring(layer)))[0]
    assert (list(first)[-1], first[column], first["x"]) == (column, "0.000001", "0")


def test_a_layer_does_not_hide_a_property():
    properties = features(solve(ring("point")))[1]["properties"]
    assert (properties["point"], properties["point_"]) == (1, 0)


def test_the_competitions_tables_count_from_one_and_pad_with_zeros():
    assert text(solve(draw("SRG ...")), "cec").split("\n") == [
        "The test problem\tThe pareto optimal paths\tThe objective values\tNumber of paths",
        "Test problem 1\tPath1_1_1\t3,1\t1",
        "Test problem 1\tPath1_2_2\t5,0\t1",
        "",
        "Path1_1(x)\tPath1_1(y)\tPath1_2(x)\tPath1_2(y)",
        "1\t1\t1\t1",
        "2\t1\t1\t2",
        "3\t1\t2\t2",
        "0\t0\t3\t2",
        "0\t0\t3\t1",
        "",
    ]


@pytest.mark.parametrize("problem", range(1, 13))
def test_the_competitions_tables_are_the_published_ones(data, problem):
    result = solve(load_map(data / "cec2021" / f"Problem_{problem}.json"), algorithm="exact")
    front, routes = (table.splitlines() for table in text(result, "cec").split("\n\n"))
    answers = data / "cec2021" / "answers"
    published = (answers / "Table I.txt").read_text().splitlines()
    assert front == [published[0], *(line for line in published if line.startswith(f"Test problem {problem}\t"))]
    assert routes[0] == (answers / f"Table {NUMERALS[problem]}.txt").read_text().splitlines()[0]
    table = np.loadtxt(routes[1:], int).reshape(len(routes) - 1, -1, 2).swapaxes(0, 1)
    assert {tuple((x - 1, y - 1) for x, y in route if x) for route in table.tolist()} == published_routes(data, problem)


def test_pages_join_to_the_whole():
    result = room(4)
    pages = [row for offset in range(0, 28, 7) for row in rows(result, offset=offset, limit=7)]
    assert pages == rows(result)
    assert len({row["route"] for row in pages}) == 20


def test_narrowing_to_a_point_or_a_pick():
    assert lines(solve(ring()), point=1) == [UPPER]
    result = room(40)
    assert lines(result, pick="diverse", limit=3) == [route.cells.tolist() for route in result.diverse(3)]
    assert lines(result, pick="random", seed=4) == [route.cells.tolist() for route in result.sample(10, seed=4)]
    (last,) = features(result, offset=result.route_count - 1)
    assert last["properties"]["route"] == to_decimal(result.route_count - 1)


def test_alternatives_follow_the_first_page_of_the_whole_front():
    upper, lower = [[x, 0] for x in range(41)], [[0, 0], [0, 1], *([x, 2] for x in range(41)), [40, 1], [40, 0]]
    map = draw(f"S{'.' * 39}G .{'#' * 39}. {'.' * 41}")
    result = solve(map, algorithm="commea", options={"epsilon": 0.1, "evaluations": 2000}, seed=1)
    kinds = [(feature["properties"]["kind"], feature["properties"]["point"]) for feature in features(result)]
    assert (kinds, lines(result)) == ([("route", 0), ("alternative", None)], [upper, lower])
    assert [(row["kind"], row["length"]) for row in rows(result)] == [("route", "41")] * 41 + [
        ("alternative", "45")
    ] * 45
    assert (lines(result, point=0), lines(result, offset=1)) == ([upper], [])
    assert ">alternative<" in text(result, "svg")


def test_no_route_is_an_empty_export():
    result = solve(draw("S#G"))
    assert (features(result), rows(result), text(result, "cec").count("\n")) == ([], [], 1)


@pytest.mark.parametrize("format", ["geojson", "csv", "cec"])
def test_too_large_an_export_is_refused_with_a_limit_that_fits(format):
    with pytest.raises(InputError, match=r"2\.72e22 routes of up to 79 cells.* limit of at most 12 ") as refusal:
        export(room(40), format, max_cells=1000)
    assert refusal.value.code == "export_too_large"
    assert text(room(40), format, limit=12, max_cells=1000)


def test_chunks_are_made_as_they_are_read():
    chunks = export(room(40), "csv", max_cells=10**30).chunks
    assert all(60_000 < len(chunk) < 100_000 for chunk in islice(chunks, 3))


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    ("narrowing", "field"),
    [
        ({"point": 2}, "point"),
        ({"offset": -1}, "offset"),
        ({"limit": 1.5}, "limit"),
        ({"pick": "best"}, "pick"),
        ({"pick": "diverse", "offset": 1}, "offset"),
        ({"pick": "diverse", "limit": 10**6}, "limit"),
        ({"pick": "random", "seed": -1}, "seed"),
    ],
)
def test_a_mistake_is_refused_before_the_first_chunk(format, narrowing, field):
    with pytest.raises(InputError) as refusal:
        export(solve(ring()), format, **narrowing)
    assert refusal.value.field == field


def test_a_result_writes_the_format_that_the_name_tells(tmp_path):
    result, stream = solve(ring()), io.BytesIO()
    result.export(tmp_path / "routes.CSV", point=1)
    result.export(stream, "csv", point=1)
    assert (tmp_path / "routes.CSV").read_bytes() == stream.getvalue() == text(result, "csv", point=1).encode()
    with pytest.raises(InputError, match=r"tells no format: end it in one of \.geojson"):
        result.export(tmp_path / "routes.gif")
    with pytest.raises(InputError, match="Did you mean 'geojson'"):
        result.export(stream, "json")
    with pytest.raises(FileNotFoundError, match=r"missing/routes\.csv"):
        result.export(tmp_path / "missing" / "routes.csv")


def test_an_interrupted_export_leaves_the_older_file(tmp_path):
    def chunks():
        yield b"new"
        raise KeyboardInterrupt

    (tmp_path / "routes.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        save(chunks(), tmp_path / "routes.csv")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("routes.csv", "old")]


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    save([b"routes"], tmp_path / "pipe")
    assert os.read(reader, 10) == b"routes"
    os.close(reader)
