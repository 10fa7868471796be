"""The result of a query, and its stored form. Pickled results name this package, so its names must stay."""

from manyways.solver.result.result import Result
from manyways.solver.routes.values import Alternative, Point, RoadAlternative, RoadRoute, Route, Usage

__all__ = ["Alternative", "Point", "Result", "RoadAlternative", "RoadRoute", "Route", "Usage"]
