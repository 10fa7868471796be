"""Improving a candidate within its corridor. It comes with no weights, so this takes a label search."""

import numpy as np

from manyways.solver.alternatives.corridor import Corridor, leg_network
from manyways.solver.alternatives.legs import joined, leg_costs, legs_of
from manyways.solver.bounds.region import region_of
from manyways.solver.exact.labels.search import LabelSearch
from manyways.solver.kernels.arrays import Indices
from manyways.solver.network.network import Network
from manyways.solver.network.problem import Problem
from manyways.solver.routes.listed import first_path
from manyways.solver.search.budget import Budget, OutOfTime


def best_within(problem: Problem, network: Network, around: Corridor, cells: Indices, budget: Budget) -> Indices:
    """The route with each leg replaced by a best way in the corridor that is in no objective worse.

    The last may end on another goal. Raises MemoryError and OutOfTime.
    """
    legs = legs_of(problem, cells)
    for number, leg in enumerate(legs):
        if len(leg) > 1:
            targets = np.array(problem.goals, np.int32) if number == len(legs) - 1 else leg[-1:]
            part, limits = leg_network(network, around, int(leg[0]), targets)[0], network.limits.copy()
            limits[: network.objectives] = leg_costs(problem, leg)[: network.objectives]
            if (way := _best_way(part._replace(limits=limits), budget)) is not None:
                legs[number] = np.append(leg[0], way)
    return joined(problem, legs)


def _best_way(network: Network, budget: Budget) -> Indices | None:
    if budget.expired:
        raise OutOfTime
    region = region_of(network, budget)
    if not region.has_routes:
        return None
    search = LabelSearch(region)
    search.run(budget)
    costs, routes = search.answer()
    return first_path(routes, 0) if len(costs) else None
