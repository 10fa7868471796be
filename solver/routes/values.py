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
    share: Floats  # [y, x]: the share of the routes that cross the cell
    unavoidable: Indices  # (n, 2): the cells that every route crosses
