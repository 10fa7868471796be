"""The region: the least window of the map that is proven to hold every optimal route, as a network with its bounds.

A route is a chain of legs from stop to stop. A leg that leaves the window costs at least the way to the border plus the
way from the border, in each column. If some leg inside the window dominates those costs, it can take the place of any
that leaves, and so no optimal route leaves.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.bounds.cost_to_go import Bounds, new_bounds, to_stop
from manyways.solver.kernels.arrays import UNREACHED, Bools, Floats, Indices, Integers, wide
from manyways.solver.kernels.compiler import short_loops, tight
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import ARRIVES, GOAL_BIT, LEAVES, NO_HEADING, Network, size_in_bytes
from manyways.solver.network.paths import path_costs, tree_path
from manyways.solver.network.problem import Problem, Window
from manyways.solver.network.trees import NO_NODE, Weights, grow_all, grow_one, grow_to, weighted
from manyways.solver.search.budget import Budget, OutOfTime

_FAR = UNREACHED // 2  # above every real cost, and two of them do not overflow


class Region(NamedTuple):
    network: Network
    bounds: Bounds  # with a row for each column
    is_capped: bool = False  # whether its trees stopped soon after the start, so that the bounds are weak beyond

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


def find_region(problem: Problem, budget: Budget, may_cap: bool = False) -> Region:
    """Raises MemoryError and OutOfTime."""
    return next(filter(None, (_region_if_proven(problem, window, budget, may_cap) for window in problem.windows())))


def region_of(network: Network, budget: Budget, may_cap: bool = False) -> Region:
    """All of `network`, with its bounds. `budget` is without its memory. Raises MemoryError and OutOfTime."""
    weights = Weights(network.costs, network.turn_costs)
    last = network.start if may_cap and not (network.waypoints or network.turn_costs.any()) else NO_NODE
    trees, is_capped = grow_to(network, weights, network.stops, network.waypoints + 1, last, budget)
    if is_capped and trees.distances.max() == UNREACHED:  # the search takes a dead end to be one in every column
        trees.distances[:, (trees.distances == UNREACHED).any(axis=0)] = UNREACHED
    return Region(network, new_bounds(network, trees.distances, trees.straight, network.turn_costs), is_capped)


def proven_window(problem: Problem, budget: Budget) -> Window:
    """The window of `find_region`, without its network. Raises MemoryError and OutOfTime."""
    windows = (w for w in problem.windows() if w == problem.whole_map or _region_if_proven(problem, w, budget))
    return problem.proven_window or next(windows)


def _region_if_proven(problem: Problem, window: Window, budget: Budget, may_cap: bool = False) -> Region | None:
    network = problem.network(window, budget)
    spare = budget.share(budget.remaining, budget.memory - size_in_bytes(network), None)
    region = region_of(network, spare, may_cap and not len(network.border))
    if len(network.border) and not _no_leg_leaves(problem, region, spare):
        return None
    problem.proven_window = window
    return region


def _no_leg_leaves(problem: Problem, region: Region, budget: Budget) -> bool:
    network, waypoints = region.network, region.network.waypoints
    origins = np.append(network.stops[:waypoints], np.int32(network.start))
    # The way to the border is first bounded by its distance alone, which needs no further trees and mostly suffices.
    to_border = problem.least_costs(network.node_cells[origins], network.node_cells[network.border])
    is_measured = False
    for stop in range(waypoints + 1):  # the waypoints, then the goals
        # The places in `origins`, where the start is last, from which a leg may lead to this stop.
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
    turns_outside = 0 if may_end_outside else problem.turns_to_come_back
    # Another leg in its place may add a turn at each end that is a waypoint.
    begins_at_waypoint, ends_at_waypoint = before < waypoints, stop < waypoints
    turns = turns_outside - ends_at_waypoint - begins_at_waypoint
    least = (to_border[:, before] + back).min(axis=2)
    return np.where(least < _FAR, least + network.turn_costs[:, None] * turns, _FAR)


def _is_dominated(region: Region, origins: Indices, stop: int, leaving: Integers, budget: Budget) -> bool:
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
    weights = 1 / (slack.clip(min=0) + 0.5 / len(slack))  # a column without slack must be at its least
    costs = np.empty((len(origins), len(slack)), np.int64)
    _descend(network, region.bounds, stop, origins, weights, costs)
    if _dominate(costs, leaving.T, objectives):
        return True
    if budget.expired:
        raise OutOfTime
    weights *= 2.0**32 / (weights @ (least.max(axis=1) + 1.0))
    roots = network.stops[stop : stop + 1 if stop < network.waypoints else None]

    def by_tree(stop_flag: Bools) -> None:
        tree = grow_one(network, weighted(network, weights), roots, True, stop_flag)
        for row, origin in zip(costs, [] if stop_flag[0] else origins.tolist(), strict=False):
            row[:] = path_costs(network, tree_path(network.heads, tree, origin))

    budget.run(len(network.heads), by_tree)
    return _dominate(costs, leaving.T, objectives)


def _dominate(costs: Integers, others: Integers, objectives: int) -> bool:
    """Whether each row of `costs` dominates that of `others`, or is equal but for a lower tie-break."""
    return bool((costs <= others)[:, :objectives].all() and (costs < others).any(axis=1).all())


@tight
@short_loops
def _descend(network: Network, bounds: Bounds, stop: int, origins: Indices, weights: Floats, costs: Integers) -> None:
    """The `costs` of a way from each origin to `stop`, or UNREACHED. That is mostly good enough, and needs no tree.

    Each next arc is the one with the least weighted cost plus bound.
    """
    for leg in range(len(origins)):
        node, heading, total, steps = wide(origins[leg]), NO_HEADING, costs[leg], 0
        for column in range(len(total)):
            total[column] = 0
        while not (node == network.stops[stop] if stop < network.waypoints else network.marks[node] & GOAL_BIT):
            best, least, steps = -1, np.inf, steps + 1
            for arc in range(network.first_out[node], network.first_out[node + 1]):
                turned, weight = heading != NO_HEADING and heading != network.headings[arc, LEAVES], 0.0
                for column in range(len(total)):
                    cost = network.costs[column, arc] + turned * network.turn_costs[column]
                    onward = to_stop(
                        by_reference(bounds), column, stop, network.heads[arc], network.headings[arc, ARRIVES]
                    )
                    weight += weights[column] * (cost + onward)
                if weight < least:
                    best, least = arc, weight
            if best < 0 or steps > 2 * len(network.border):  # it is stuck, or goes in circles
                total[0] = UNREACHED
                break
            turned = heading != NO_HEADING and heading != network.headings[best, LEAVES]
            for column in range(len(total)):
                cost = network.costs[column, best] + turned * network.turn_costs[column]
                total[column] = min(total[column] + cost, UNREACHED)
            node, heading = wide(network.heads[best]), wide(network.headings[best, ARRIVES])
