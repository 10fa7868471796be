"""A job's `result` as JSON, written from its route set a route at a time."""

from collections.abc import Iterator
from typing import Any

import orjson

from manyways.solver import Result, RoadRoute, Route
from manyways.solver.query.fields import SOLVE_FIELDS

_NO_ROUTES = b'"routes":[]'  # in a string the quotes would be escaped, so this can only be the member


def route_size(route: Route | RoadRoute) -> int:
    """Its cells, or its nodes and edges."""
    return len(route.cells) if isinstance(route, Route) else len(route.nodes) + len(route.edges)


class Listing:
    """The same as `result.to_dict()`, without holding a Python list for each of up to a million cells."""

    def __init__(self, result: Result, request: dict[str, Any]) -> None:
        self._result = result
        self._routes = result.spread(request.get("max_routes", SOLVE_FIELDS["max_routes"].default))
        self.cells = sum(map(route_size, self._routes))
        self.without_routes = result.to_dict(0)
        self.without_routes["routes_truncated"] = len(self._routes) < result.route_count

    def chunks(self) -> Iterator[bytes]:
        before, _, after = orjson.dumps(self.without_routes).partition(_NO_ROUTES)
        yield before + _NO_ROUTES[:-1]
        for number, route in enumerate(self._routes):
            yield b"," * bool(number) + orjson.dumps(self._result.route_to_dict(route))
        yield b"]" + after
