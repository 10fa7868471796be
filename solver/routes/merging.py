"""Two answers to the same query as one."""

import numpy as np

from manyways.solver.front.dominance import non_dominated
from manyways.solver.kernels.arrays import Integers
from manyways.solver.routes.graph import RouteGraph

Front = tuple[Integers, RouteGraph]  # the costs of the points, and their routes


def merged(one: Front, other: Front, objectives: int) -> Front:
    """The non-dominated points of both. Where two tie, the routes of `one` are kept."""
    if not len(one[0]) or not len(other[0]):
        return one if len(one[0]) else other
    return selected(one, other, non_dominated(np.concatenate((one[0], other[0])), objectives))


def selected(one: Front, other: Front, kept: Integers) -> Front:
    """The points that are `kept`, numbered through both."""
    (costs, routes), (other_costs, others) = one, other
    both, shift = np.concatenate((costs, other_costs)), len(routes.first_edge) - 2
    parts = (
        np.concatenate((routes.ends, others.ends + shift))[kept],
        np.concatenate((routes.first_edge, others.first_edge[2:] + len(routes.tails))),
        np.concatenate((routes.tails, np.where(others.tails, others.tails + shift, 0))),
        np.concatenate((routes.stretches, others.stretches + len(routes.first_cell) - 1)),
        np.concatenate((routes.first_cell[:-1], others.first_cell + routes.first_cell[-1])),
        np.concatenate((routes.cells[: routes.first_cell[-1]], others.cells)),
    )
    return both[kept], RouteGraph(routes.start, *(part.astype(np.int32, copy=False) for part in parts))
