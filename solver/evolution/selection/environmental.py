"""MMEA-SES's special environmental selection (Algorithm 2)."""

import numpy as np

from manyways.solver.evolution.encoding.reversal import Corridors
from manyways.solver.evolution.encoding.routes import Routes
from manyways.solver.evolution.selection.diversity import second_selection
from manyways.solver.evolution.selection.dominance import ranks
from manyways.solver.kernels.arrays import Floats, Integers
from manyways.solver.network.network import Network


def distinct(routes: Routes) -> Integers:
    """Line 1, DelEqualSolutions: the index of one copy of each route."""
    return np.unique(routes.signatures, return_index=True)[1]


def environmental_selection(
    network: Network, corridors: Corridors, routes: Routes, costs: Floats, count: int
) -> tuple[Routes, Floats]:
    """At most `count` of `routes`, and their fitness fd. Only the first front that does not fit is truncated."""
    candidates = distinct(routes)
    fronts = ranks(costs[candidates])
    last = np.sort(fronts)[:count][-1]
    routes = routes.take(candidates[fronts <= last])
    kept, fitness = second_selection(network, corridors, routes, fronts[fronts <= last] == last, count)
    return routes.take(kept), fitness
