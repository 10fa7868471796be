import base64
import json
import pickle
import subprocess
import sys
import zlib

import numpy as np
import pytest

from manyways.maps import Map
from manyways.solver import InputError, Result, solve
from manyways.solver.routes.decimals import from_decimal, to_decimal
from tests.samples import draw, random_query

RING = draw("..R.. S###G .....", layers={"risk": [[0] * 5, [0] * 5, [0, 0.5, 0, 0, 0]]})
ANSWER = {
    "algorithm": "exact",
    "complete": True,
    "gap": 0.0,
    "objectives": ["length", "congestion", "risk"],
    "front_size": 2,
    "route_count": "2",
    "front": [{"costs": [7, 0, 0.5], "route_count": "1"}, {"costs": [7, 1, 0], "route_count": "1"}],
    "routes": [
        {"point": 0, "costs": [7, 0, 0.5], "cells": [[0, 1], [0, 2], [1, 2], [2, 2], [3, 2], [4, 2], [4, 1]]},
        {"point": 1, "costs": [7, 1, 0], "cells": [[0, 1], [0, 0], [1, 0], [2, 0], [3, 0], [4, 0], [4, 1]]},
    ],
    "routes_truncated": False,
}
# Users hold results in this format. Never write it again: a later version must read these very bytes.
FORMAT_1 = (
    "TVdST1VURVMBAHgBVVFBTsMwECxIwDcin3MIKb3wlSiKnHRJTR07stdtoepL+CY3JGDXsVVYxV7PeHa8dj5uVquzeJEDevFcnIXUo3UKdxMhASfi"
    "RVmIwU6zBgQi0QUgxoH01hA2QWvCtn+FAdUB2KYRGsyIu6XUjOBRkZjLlN+LlhaooOvJZH+18ADbK4KD1EFyHTumU7Q9gut6G8z2D+vVO3fWbMpi"
    "zd4epUMmqrJ4ZGK0UjN+Svgo32arTLxyEyuMnOd4eoTBqLgnBtDac9+TPHXOBozXq6uKnIWWPbBt6m2wHrtc2SzkMm9IX1V8jtQIztCt0ju1FyK5"
    "/fhqdVlQhzTTt6ZW6/bysPof9LdiZD7jrLqlxU8K5nifxzdxjDkYs+SeMo9PWmddzndJl3HOX6T9Bf3ll58="
)


def test_the_result_object_is_that_of_the_api():
    assert json.loads(json.dumps(solve(RING).to_dict())) == ANSWER
    assert solve(RING, max_routes=1).to_dict() == ANSWER | {"routes": ANSWER["routes"][:1], "routes_truncated": True}


def test_format_1_opens_whole():
    assert Result.from_bytes(base64.b64decode(FORMAT_1), RING).to_dict() == ANSWER


def test_a_stored_result_reads_the_same():
    for seed in range(100):
        map, request = random_query(seed)
        result = solve(map, max_routes=20, **request)
        assert Result.from_bytes(result.to_bytes(), map).to_dict() == result.to_dict()
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_damaged_bytes_are_refused():
    data = solve(RING).to_bytes()
    body = zlib.decompress(data[10:])
    off_the_map = data[:10] + zlib.compress(body[:-4] + (10**6).to_bytes(4, "little"))
    for damaged in [b"", data[:-3], data[:30] + b"x" + data[31:], off_the_map, data[:10] + zlib.compress(body[:-4])]:
        with pytest.raises(InputError, match=r"damaged|no stored result"):
            Result.from_bytes(damaged, RING)
    with pytest.raises(InputError, match="upgrade Manyways"):
        Result.from_bytes(data[:8] + b"\3\0" + data[10:], RING)
    with pytest.raises(InputError, match="map of 5 x 3"):
        Result.from_bytes(data, draw("S.G"))


def test_a_count_of_more_than_4300_digits():
    rings = 14_500
    blocked = np.zeros((3, 4 * rings + 1), bool)
    blocked[1, 2::4] = blocked[::2, ::4] = True
    result = solve(Map(blocked, start=(0, 1), goal=(4 * rings, 1)), max_routes=1)
    digits = result.to_dict()["route_count"]
    assert len(digits) == 4365
    assert from_decimal(digits) == result.route_count == 2**rings
    assert to_decimal(10**5000) == "1" + "0" * 5000
    assert len(result.route(2**rings - 1).cells) == 6 * rings + 1


def test_the_solver_loads_no_web_or_database_library():
    code = "import sys, manyways.solver; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"fastapi", "sqlalchemy", "pydantic", "httpx", "matplotlib", "networkx"} & set(loaded)
