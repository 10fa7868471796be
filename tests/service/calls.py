"""Requests that the tests send, and short ways to send them."""

import random

import httpx

from manyways.service.store import keys
from manyways.service.store.engine import open_engine, transaction
from tests.service.servers import until

RING = {"grid": ["..R..", "S###G", "....."], "layers": {"risk": [[0] * 5, [0] * 5, [0, 0, 0.5, 0, 0]]}}


def room(side):
    return {"grid": ["." * side] * side, "start": [0, 0], "goal": [side - 1, side - 1]}


def endless(**fields):
    """A request that the exact search cannot finish: it runs until its time limit."""
    rng = random.Random(0)
    layers = {name: [[rng.randint(1, 9) for _ in range(24)] for _ in range(24)] for name in "abcdefgh"}
    return {"map": room(24) | {"layers": layers}, "algorithm": "exact", "time_limit": 100, "max_routes": 5} | fields


def solved(api, **request):
    response = api.post("/v1/jobs?wait=60", json=request)
    assert response.status_code == 201, response.text
    assert response.json()["status"] == "succeeded", response.text
    return response.json()


def submitted(api, request):
    response = api.post("/v1/jobs?wait=0", json=request)
    assert response.status_code == 202, response.text
    return response.json()["id"]


def read(api, id, wait=0):
    return api.get(f"/v1/jobs/{id}", params={"wait": wait}).raise_for_status().json()


def searching(api, id, attempt=1):
    """Wait until the job's search is under way."""
    until(lambda: (job := read(api, id))["status"] == "running" and job["progress"] and job["attempts"] == attempt)
    return id


def pages(api, url, name):
    while url:
        page = api.get(url).raise_for_status().json()
        yield from page[name]
        url = page["next"]


def problem(response, status, code):
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json"), (
        response.text
    )
    document = response.json()
    assert (document["status"], document["code"]) == (status, code), document
    return document


def in_database(database_url, work, *arguments):
    engine = open_engine(database_url)
    try:
        with transaction(engine) as connection:
            return work(connection, *arguments)
    finally:
        engine.dispose()


def with_new_key(server):
    """A client that owns nothing yet."""
    _, secret = in_database(server.database_url, keys.create, "test")
    return httpx.Client(base_url=server.url, headers={"Authorization": f"Bearer {secret}"}, timeout=90, trust_env=False)
