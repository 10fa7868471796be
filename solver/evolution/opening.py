"""The opening of a search: shortest routes through all stops, under even weights and under each objective alone.

They give the lower bounds, which hold as if turns at waypoints were free and there were no limits. They also
seed a guided search, and choose the orders where not all can be tried.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.solver.evolution.encoding import offsets, priced
from manyways.solver.evolution.guidance import shortest_route
from manyways.solver.evolution.plan import Plan
from manyways.solver.evolution.tours import short_tour, tour_bound
from manyways.solver.evolution.trees import Tree
from manyways.solver.kernels.arrays import Floats, Indices, Integers
from manyways.solver.network.cost_graph import CostGraph

_TOURS = 4  # for each set of weights, where not every order is tried
_ROUNDS = 8  # of random weights, for each objective after the first
_LEGS_SHARE = 0.6  # of the time, which those rounds leave


def open_search(plan: Plan, guided: bool, bounds: dict[int, int]) -> bool:
    """Fill `bounds` by column. Returns whether there was time for all orders that it meant to try.

    Raises OutOfTime, and what was done until then stands.
    """
    terrain, graph = plan.terrain, plan.terrain.graph
    walks: list[Indices] | None = [] if guided or not plan.has_every_order else None
    if walks is not None and graph.objectives > 1:
        _round(plan, terrain.even_weights(), walks)
    stops, gaps = _stop_costs(plan)[:, : graph.objectives], []
    for column in range(graph.objectives):
        distances = _round(plan, np.eye(1, len(terrain.scale), column), walks)
        whole = np.where(distances < 2**52, distances, distances * (1 - 1e-9)).astype(np.int64)  # floats end there
        gaps.append(_symmetric(whole - stops[:, column]))
        in_order = graph.ordered or len(stops) == 2
        between = gaps[-1].diagonal(1).sum() if in_order else tour_bound(gaps[-1])
        bounds[column] = int(stops[:, column].sum() + between)
    waiting = [] if plan.has_every_order else list(terrain.random_weights(_ROUNDS * (graph.objectives - 1)))
    while waiting and terrain.budget.remaining >= _LEGS_SHARE * terrain.budget.seconds:
        _round(plan, waiting.pop()[None], walks)
    if guided and walks:
        terrain.grow(plan.stops[:1], terrain.even_weights())
        plan.spent += 1
        if not graph.ordered and len(graph.waypoints) > 1:
            rivals = priced(terrain.network, stops[0], offsets([len(walk) for walk in walks]), np.concatenate(walks))
            plan.spent += len(walks)
            plan.prune(np.stack(gaps, axis=2) + stops, rivals.costs)
    return not waiting


def plain_bound(graph: CostGraph, column: int) -> int:
    """A weak bound that needs no search: the fewest steps to the goal, each at the least that one can cost."""
    (y, x), (goal_y, goal_x) = divmod(graph.start, graph.width), divmod(graph.goal, graph.width)
    apart = abs(x - goal_x), abs(y - goal_y)
    step = graph.step_costs[0, column] + graph.cell_costs[:, column].min()
    return int(graph.cell_costs[graph.start, column] + step * (sum(apart) if graph.moves == 4 else max(apart)))


def _round(plan: Plan, weights: Floats, walks: list[Indices] | None) -> Floats:
    """Grow a tree at each stop after the start. Returns [root, stop]: the distances, without the root's own cell.

    If there is a list of `walks`, routes along the trees are added to it, and the plan adopts them.
    """
    terrain, stops = plan.terrain, plan.stops
    grown = {root: terrain.grow([root], weights) for root in dict.fromkeys(stops[1:])}
    distances = np.array([np.zeros(len(stops)), *(grown[root][1][0] for root in stops[1:])])
    if walks is not None:
        orders = [np.arange(len(stops))]
        if not terrain.graph.ordered:
            gaps = _symmetric(distances - _stop_costs(plan) @ weights[0])
            orders = [short_tour(gaps, terrain.random) for _ in range(1 if plan.has_every_order else _TOURS)]
        walks += [_walk(plan, order, {root: trees[0] for root, (trees, _) in grown.items()}) for order in orders]
        plan.adopt(walks[-len(orders) :])
        plan.spent += len(grown)
    return distances


def _stop_costs(plan: Plan) -> Integers:
    return np.array([plan.terrain.cell_costs(node) for node in plan.stops])


def _symmetric(gaps: NDArray[Any]) -> NDArray[Any]:
    """From the rows below the diagonal, as the start has no tree."""
    lower = np.tril(gaps, -1).clip(min=0)
    both: NDArray[Any] = lower + lower.T
    return both


def _walk(plan: Plan, order: Integers, trees: dict[int, Tree]) -> Indices:
    """The links from stop to stop, leaving out any waypoint that has been passed on the way to another."""
    network, trail = plan.terrain.network, plan.terrain.trails.child
    here, passed, legs = plan.stops[0], set(), []
    for stop in order[1:]:
        if stop - 1 not in passed:
            shortest_route(network, trail, here, plan.stops[stop], trees[plan.stops[stop]])
            here = plan.stops[stop]
            legs.append(trail.links[: trail.size[0]].copy())
            passed.update(np.unique(network.waypoints[network.heads[legs[-1]]]).tolist())
    return np.concatenate(legs)
