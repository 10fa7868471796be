"""The rate limit and the storage quota of each key."""

import random

from manyways.maps import load_map
from manyways.service.callers import rates
from manyways.service.errors import UnavailableError
from tests.service.calls import RING, problem, room, solved, with_new_key
from tests.service.servers import Server


def noise(seed):
    """A map that is stored in about 12 KB."""
    rng = random.Random(seed)
    return room(64) | {"layers": {"risk": [[rng.randrange(2**20) for _ in range(64)] for _ in range(64)]}}


def test_a_bucket_refills_at_its_rate_and_holds_a_minute_of_requests(monkeypatch):
    limiter, clock = rates.RateLimiter(6), [0]
    monkeypatch.setattr(rates, "monotonic", lambda: clock[0])

    def allowed_at(seconds):
        clock[0] = seconds
        for count in range(99):
            try:
                limiter.take("a")
            except UnavailableError as error:
                return count, error.retry_after
        return None

    assert [allowed_at(seconds) for seconds in (0, 5, 25, 1000)] == [(6, 10), (0, 5), (2, 5), (6, 10)]


def test_a_key_meets_its_own_rate_limit_and_quota(database_url, tmp_path):
    limits = {"max_requests_per_minute": 30, "max_stored_bytes": 20_000, "max_nodes": 399}
    with (
        Server(tmp_path, database_url=database_url, **limits) as server,
        with_new_key(server.ready()) as alice,
        with_new_key(server) as bob,
    ):
        trip = {"map": noise(1), "goal": [1, 1]}
        first = alice.post("/v1/jobs?wait=60", json=trip, headers={"Idempotency-Key": "k"})
        job = first.raise_for_status().json()
        assert "20,000" in problem(alice.post("/v1/maps", json=noise(2)), 403, "quota_exceeded")["detail"]
        problem(alice.post("/v1/jobs", json={"map": noise(2)}), 403, "quota_exceeded")
        assert alice.send(first.request).json() == job
        bob.post("/v1/maps", json=noise(2)).raise_for_status()
        alice.delete(f"/v1/maps/{job['map_id']}").raise_for_status()
        problem(alice.post("/v1/maps", json=noise(2)), 403, "quota_exceeded")  # the job still holds its map
        alice.delete(f"/v1/jobs/{job['id']}").raise_for_status()
        alice.post("/v1/maps", json=noise(2)).raise_for_status()

        refused = next(answer for _ in range(99) if not (answer := alice.get("/v1/algorithms")).is_success)
        problem(refused, 429, "rate_limited")
        assert refused.headers["retry-after"] in ("1", "2")
        assert alice.get("/healthz").is_success
        assert solved(bob, map=RING)
        town = load_map("town-streets").to_dict()
        problem(bob.post("/v1/maps", json=town), 403, "quota_exceeded")
        assert solved(bob, map_id="town-streets", max_routes=0)  # the catalogue counts for no key
        town["nodes"].append({"id": "one more"})
        assert "399 nodes" in problem(bob.post("/v1/jobs", json={"map": town}), 413, "map_too_large")["detail"]
        assert bob.get("/v1/algorithms").json()["limits"]["max_stored_bytes"] == 20_000
