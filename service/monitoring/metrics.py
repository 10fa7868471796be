"""What /metrics shows. Each application has its own registry, apart from its host's."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest

_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 180, 600)


class Metrics:
    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self._requests = Histogram(
            "manyways_request_seconds",
            "Time to answer a request.",
            ["method", "route", "status"],
            buckets=_SECONDS,
            registry=registry,
        )
        self._solves = Histogram(
            "manyways_solve_seconds", "Time to solve a job.", ["algorithm"], buckets=_SECONDS, registry=registry
        )
        self._ended = Counter("manyways_jobs_ended", "Jobs that have ended.", ["status"], registry=registry)
        self._queued = Gauge("manyways_queue_depth", "Jobs that wait for a solver.", registry=registry)
        self._running = Gauge("manyways_jobs_running", "Jobs that are being solved.", registry=registry)

    def answered(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests.labels(method, route, status).observe(seconds)

    def ended(self, status: str, algorithm: str | None, seconds: float) -> None:
        self._ended.labels(status).inc()
        if algorithm is not None:
            self._solves.labels(algorithm).observe(seconds)

    def render(self, queued: float, running: float) -> bytes:
        self._queued.set(queued)
        self._running.set(running)
        return generate_latest(self._registry)
