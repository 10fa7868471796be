"""The region: the least window of the map that is proven to hold every optimal route, as a network with its bounds.

A route is a chain of legs from stop to stop. A leg that leaves the window costs at least the way to the border plus the
way from the border, in each column. If some leg inside the window dominates those costs, it can take the place of any
that leaves, and so no optimal route leaves.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.bounds.cost_to_go import Bounds, new_bounds
from manyways.solver.kernels.arrays import UNREACHED, Bools, Integers
from manyways.solver.network.grid import Window
from manyways.solver.network.network import Network, size_in_bytes
from manyways.solver.network.paths import path_costs, tree_path
from manyways.solver.network.problem import Problem
from manyways.solver.network.trees import Weights, grow_all, grow_one, weighted
from manyways.solver.search.budget import Budget, OutOfTime

_FAR = UNREACHED // 2  # above every real cost, and two of them do not overflow


class Region(NamedTuple):
    network: Network
    bounds: Bounds  # with a row for each column

    @property
    def has_routes(self) -> bool:
        """False if the bounds show that no route exists within the limits."""
        return bool((self.lowest <= self.network.limits).all())

    @property
    def lowest(self) -> Integers:
        """[column]: the bound at the start. No route within the limits costs less."""
        return self.network.start_costs + self.bounds.at_start

    @property
    def nbytes(self) -> int:
        return size_in_bytes(self.network) + self.bounds.distances.nbytes + self.bounds.straight.nbytes


def find_region(problem: Problem, budget: Budget) -> Region:
    """Raises MemoryError and OutOfTime."""
    return next(filter(None, (_region_if_proven(problem, window, budget) for window in problem.windows())))


def proven_window(problem: Problem, budget: Budget) -> Window:
    """The window of `find_region`, without its network. Raises MemoryError and OutOfTime."""
    windows = (w for w in problem.windows() if w == problem.whole_map or _region_if_proven(problem, w, budget))
    return problem.proven_window or next(windows)


def _region_if_proven(problem: Problem, window: Window, budget: Budget) -> Region | None:
    network = problem.network(window, budget)
    spare = budget.share(budget.remaining, budget.memory - size_in_bytes(network), None)
    trees = grow_all(network, Weights(network.costs, network.turn_costs), network.stops, network.waypoints + 1, spare)
    region = Region(network, new_bounds(network, trees.distances, trees.straight, network.turn_costs))
    if len(network.border) and not _no_leg_leaves(problem, region, spare):
        return None
    problem.proven_window = window
    return region


def _no_leg_leaves(problem: Problem, region: Region, budget: Budget) -> bool:
    network, waypoints = region.network, region.network.waypoints
    origins = np.append(network.stops[:waypoints], network.start)
    # The way to the border is first bounded by its distance alone, which needs no further trees and mostly suffices.
    to_border = problem.least_costs(network.node_cells[origins], network.node_cells[network.border])
    is_measured = False
    for stop in range(waypoints + 1):
        if network.ordered or not waypoints:
            before = np.array([stop - 1 if stop else waypoints])
        else:
            before = np.delete(np.arange(waypoints + 1), stop)
        while not _is_dominated(
            region, origins[before], stop, _leaving(problem, region, to_border, before, stop), budget
        ):
            if is_measured:
                return False
            trees = grow_all(network, Weights(network.costs, network.turn_costs), network.border, 1, budget)
            to_border = np.maximum(to_border, trees.distances[:, 0, origins, None].clip(max=_FAR))
            is_measured = True
    return True


def _leaving(problem: Problem, region: Region, to_border: Integers, before: Integers, stop: int) -> Integers:
    """[column, leg]: the least that a leg to `stop` costs if it leaves the window, or _FAR if it cannot."""
    network, waypoints = region.network, region.network.waypoints
    # A leg that ends outside need not come back. One that does must reverse its direction out there.
    may_end_outside = stop == waypoints and len(network.stops) < len(problem.trip.stops)
    back = 0 if may_end_outside else region.bounds.distances[:, stop, network.border].clip(max=_FAR)[:, None]
    # Another leg in its place may add a turn at each end that is a waypoint.
    turns = (0 if may_end_outside else problem.turns_to_come_back) - (stop < waypoints) - (before < waypoints)
    least = (to_border[:, before] + back).min(axis=2)
    return np.where(least < _FAR, least + network.turn_costs[:, None] * turns, _FAR)


def _is_dominated(region: Region, origins: Integers, stop: int, leaving: Integers, budget: Budget) -> bool:
    """Whether each leg that leaves is over a limit, or dominated by one that stays."""
    network, objectives = region.network, region.network.objectives
    possible = ((leaving < _FAR) & (leaving <= network.limits[:, None])).all(axis=0)
    if not possible.any():
        return True
    origins, leaving = origins[possible], leaving[:, possible]
    least = region.bounds.distances[:, stop, origins]
    slack = (leaving - least).min(axis=1)
    if (slack[:objectives] < 0).any():
        return False
    if budget.expired:
        raise OutOfTime
    weights = 1 / (slack.clip(min=0) + 0.5 / len(slack))  # a column without slack must be at its least
    weights *= 2.0**32 / (weights @ (least.max(axis=1) + 1.0))
    roots = network.stops[stop : stop + 1 if stop < network.waypoints else None]

    def dominates(stop_flag: Bools) -> bool:
        tree = grow_one(network, weighted(network, weights), roots, True, stop_flag)
        for origin, bound in zip(origins.tolist(), leaving.T, strict=True):
            if stop_flag[0]:
                return False
            inside = path_costs(network, tree_path(network.heads, tree, origin))
            if not ((inside[:objectives] <= bound[:objectives]).all() and (inside < bound).any()):
                return False
        return True

    return budget.run(len(network.heads), dominates)
