import json

import pytest

from manyways.maps import InputError
from manyways.service.settings import Settings
from manyways.service.tasks import sizes

LIMITS = Settings(max_cells=100, max_nodes=1000, max_edges=2000).limits
FULL, OVER = [[0] * 10] * 10, [[0] * 11] * 10
CELLS = [[1, 2]] * 400  # 2,400 bytes
EDGE = {"source": 1, "target": 2, "name": '}, {"nodes": [\\', "geometry": {"coordinates": [[0, 0], [1, 1]]}}


@pytest.fixture(autouse=True)
def small_limit(monkeypatch):
    monkeypatch.setattr(sizes, "MAX_REQUEST_BYTES", 3000)
    monkeypatch.setattr(sizes, "MAX_NODE_LINK", 2500)
    monkeypatch.setattr(sizes, "_MOST_MEMBERS", 2000)


def refusal(document, is_job=True, encoding="utf-8", **options):
    try:
        sizes.check_sizes(json.dumps(document, **options).encode(encoding), LIMITS, is_job)
    except InputError as error:
        return error.code
    return None


@pytest.mark.parametrize("options", [{}, {"indent": 4}, {"encoding": "utf-16"}, {"encoding": "utf-8-sig"}])
@pytest.mark.parametrize(
    ("request_", "code"),
    [
        ({"avoid": CELLS, "map": {"grid": FULL, "layers": {"a": FULL, "b": FULL}, "congested": CELLS * 9}}, None),
        ({"label": '"map": {"grid": [\\', "map": {"grid": ["." * 9000]}, "limits": {"a": float("nan")}}, None),
        ({"map": {"grid": FULL}, "avoid": CELLS * 2}, "body_too_large"),
        ({"label": '"map": {', "avoid": CELLS, "waypoints": CELLS}, "body_too_large"),
        ({"options": {"map": {"grid": CELLS * 2}}}, "body_too_large"),
        ({"label": "x" * 4000}, "body_too_large"),
        ({"map": {"grid": OVER}}, "map_too_large"),
        ({"map": {"grid": FULL, "layers": {"a": FULL, "b": OVER}}}, "map_too_large"),
        ({"map": {"waypoints": CELLS * 30}}, "map_too_large"),
        ({"map": {"nodes": [{"id": 1}] * 500, "edges": [EDGE] * 2000}, "avoid": CELLS}, None),
        ({"map": {"nodes": [1, "a,b"] * 500, "graph": {"nodes": [1] * 5000}}}, None),
        ({"map": {"edges": [EDGE] * 2000}, "avoid": CELLS * 2}, "body_too_large"),
        ({"map": {"nodes": [1, "a"] * 600}}, "map_too_large"),
        ({"map": {"links": [EDGE] * 2200}}, "map_too_large"),
        ({"map": {"nodes": [{"id": 1}] * 1000, "edges": [EDGE] * 2000}}, "map_too_large"),
        ({"edges": [EDGE] * 200}, "body_too_large"),
    ],
)
def test_only_what_passes_a_limit_is_refused_unparsed(request_, code, options):
    assert refusal(request_, **options) == code


@pytest.mark.parametrize("piece_bytes", [130, 131, 257, 2**20])
def test_the_items_of_a_list_are_counted_across_pieces(monkeypatch, piece_bytes):
    monkeypatch.setattr(sizes, "_PIECE_BYTES", piece_bytes)
    data = json.dumps({"edges": [EDGE, 7, '\\"],', [[1, 2], {}]] * 25, "other": [1, 2, 3]}).encode()
    assert sum(span.items for span in sizes._spans(data)) == 99  # the last is left to the parser


def test_a_map_alone_has_the_limits_of_a_map():
    assert refusal({"grid": FULL, "congested": CELLS * 9}, is_job=False) is None
    assert refusal({"grid": OVER}, is_job=False) == refusal({"Map": OVER}, is_job=False) == "map_too_large"


@pytest.mark.parametrize("text", ["}" * 300, '"' * 301, "{" * 300, '"a":' * 100, '{"a": "' + "x" * 300])
def test_what_is_not_json_is_left_to_the_parser(text):
    assert sizes.check_sizes(text.encode(), LIMITS, True) is None


def test_a_flood_of_waypoints_gets_the_refusal_of_too_many(monkeypatch):
    monkeypatch.undo()
    assert refusal({"waypoints": CELLS * 30}) == "invalid_value"
