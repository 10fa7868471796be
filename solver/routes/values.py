"""What a result hands to users. Programs unpack these tuples, so none may gain a field."""

from typing import NamedTuple

from manyways.solver.kernels.arrays import Floats, Indices

Costs = tuple[float, ...]


class Point(NamedTuple):
    costs: Costs
    route_count: int


class Route(NamedTuple):
    point: int  # its place in the front
    costs: Costs
    cells: Indices  # (n, 2): x and y


class Alternative(NamedTuple):
    """A route that is a little worse than the front, and goes another way."""

    costs: Costs
    cells: Indices
    overlap: float  # with the nearest optimal route, from 0 to 1


class Usage(NamedTuple):
    share: Floats  # [y, x], or on a road map [edge]: the share of the routes that cross it
    unavoidable: Indices  # (n, 2): the cells that every route crosses; or the numbers of such edges


class RoadRoute(NamedTuple):
    point: int  # its place in the front
    costs: Costs
    nodes: list[int | str]  # their ids
    edges: list[int]  # their numbers in the map


class RoadAlternative(NamedTuple):
    costs: Costs
    nodes: list[int | str]
    edges: list[int]
    overlap: float
