"""A mix of what callers do. Every answer is checked: against the solver's own, worked out here beforehand."""

import random
from collections import deque
from typing import Any

from locust import FastHttpUser, between, task

from benchmarks.load.workload import fixed_work, trips
from manyways.maps import CATALOGUE, Map, generate_map
from manyways.solver import solve

Case = tuple[dict[str, Any], dict[str, Any]]


def cases(map: Map, count: int) -> list[Case]:
    requests = [trip | {"max_routes": 100} for trip in trips(map, count)]
    return [(request, solve(map, **request).to_dict()) for request in requests]


GENERATED = {entry.id: cases(entry.load(), 40) for entry in CATALOGUE.values() if entry.source == "generated"}
OWN = [(map.to_dict(), cases(map, 10)) for map in (generate_map("layers", 48, seed=seed) for seed in range(20))]


class Caller(FastHttpUser):
    abstract = True

    def call(self, method: str, path: str, name: str, is_right: Any, body: object = None) -> Any:
        """The answer, or None if it was wrong."""
        with self.client.request(method, path, name=name, json=body, catch_response=True) as response:
            answer = response.json() if response.status_code in (200, 201, 202) else None
            if answer is not None and is_right(answer):
                return answer
            response.failure(f"wrong answer with status {response.status_code}: {(response.text or '')[:200]}")
        return None


class Planner(Caller):
    """Asks for routes, on the catalogue's maps and on its own, and looks at them again."""

    wait_time = between(0.05, 0.25)

    def on_start(self) -> None:
        self.recent: deque[dict[str, Any]] = deque(maxlen=20)
        self.upload()
        self.on_own_map()

    def solve(self, name: str, map: dict[str, Any], choices: list[Case]) -> None:
        request, result = random.choice(choices)
        if job := self.call("POST", "/v1/jobs?wait=60", name, lambda job: job["result"] == result, map | request):
            self.recent.append(job)

    def look(self, view: str, is_right: Any) -> None:
        job = random.choice(self.recent)
        self.call("GET", f"/v1/jobs/{job['id']}{view}", f"read{view}", lambda got: is_right(got, job["result"]))

    @task(20)
    def on_catalogue_map(self) -> None:
        id = random.choice(list(GENERATED))
        self.solve("solve on a catalogue map", {"map_id": id}, GENERATED[id])

    @task(10)
    def on_own_map(self) -> None:
        self.solve("solve on an uploaded map", {"map_id": self.map_id}, self.cases)

    @task(2)
    def on_inline_map(self) -> None:
        self.solve("solve on an inline map", {"map": self.map}, self.cases)

    @task
    def upload(self) -> None:
        self.map, self.cases = random.choice(OWN)
        self.map_id = self.call("POST", "/v1/maps", "upload", lambda facts: facts["width"] == 48, self.map)["id"]

    @task(8)
    def reread(self) -> None:
        self.look("", lambda job, result: job["result"] == result)

    @task(5)
    def routes(self) -> None:
        self.look(
            "/routes?limit=20",
            lambda page, result: (
                page["total"] == result["route_count"]
                and (result["routes_truncated"] or page["routes"] == result["routes"][:20])
            ),
        )

    @task(2)
    def front(self) -> None:
        self.look("/front", lambda page, result: page["front"] == result["front"])

    @task
    def diverse(self) -> None:
        self.look(
            "/routes?pick=diverse", lambda page, result: len(page["routes"]) == min(10, int(result["route_count"]))
        )

    @task
    def usage(self) -> None:
        def holds_first_route(usage: dict[str, Any], result: dict[str, Any]) -> bool:
            route = result["routes"][0]
            if "edges" in route:
                return set(usage["unavoidable"]) <= set(route["edges"]) <= set(usage["edges"])
            return route["cells"][0] in usage["unavoidable"]

        self.look("/usage", holds_first_route)

    @task(4)
    def history(self) -> None:
        def is_newest_first(page: dict[str, Any]) -> bool:
            times = [job["created_at"] for job in page["jobs"]]
            return bool(times) and times == sorted(times, reverse=True)

        page = self.call("GET", "/v1/jobs?limit=20", "history", is_newest_first)
        if page and page["next"]:
            self.call("GET", page["next"], "history, next page", is_newest_first)


class Researcher(Caller):
    """Runs long jobs, and cancels some."""

    fixed_count = 2
    wait_time = between(2, 6)

    @task
    def long_job(self) -> None:
        job = self.call("POST", "/v1/jobs?wait=1", "long job", lambda job: not job["error"], fixed_work(200_000))
        path = f"/v1/jobs/{job['id']}"
        if random.random() < 0.3:
            self.call("POST", f"{path}/cancel", "cancel", lambda job: job["status"] in ("cancelled", "succeeded"))
        else:
            self.call("GET", f"{path}?wait=50", "wait for a long job", lambda job: (job["result"] or {}).get("routes"))
