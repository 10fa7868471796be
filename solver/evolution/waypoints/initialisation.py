"""Initialisation: shortest routes through all stops, under even weights and under each objective alone.

They give the lower bounds, which hold as if turns at waypoints were free and there were no limits. They also
seed a guided search, and choose the orders where not all can be tried.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.solver.evolution.cost_graph import CostGraph
from manyways.solver.evolution.encoding.routes import evaluate_links, offsets
from manyways.solver.evolution.operators.guided_variation import shortest_route
from manyways.solver.evolution.operators.trees import Tree
from manyways.solver.evolution.waypoints.plan import Plan
from manyways.solver.evolution.waypoints.tours import order_bound, short_tour
from manyways.solver.kernels.arrays import Floats, Indices, Integers

_TOURS = 4  # orders proposed for each weight vector, where not every order is tried
_ROUNDS = 8  # weight vectors drawn for each objective after the first, where not every order is tried
_LEGS_SHARE = 0.6  # those rounds stop when this share of the time is left, which is for the legs


def initialise(plan: Plan, guided: bool, bounds: dict[int, int]) -> bool:
    """Fill `bounds` by column. Returns whether there was time for every round of random weights.

    Raises OutOfTime, and keeps what was done until then.
    """
    context, graph = plan.context, plan.context.graph
    walks: list[Indices] | None = [] if guided or not plan.has_every_order else None
    if walks is not None and graph.objectives > 1:
        _round(plan, context.even_weights(), walks)
    stops, between_stops = _stop_costs(plan)[:, : graph.objectives], []
    for column in range(graph.objectives):
        distances = _round(plan, np.eye(1, len(context.scale), column), walks)
        # From 2**52 on a float may have been rounded up, so it is lowered to stay a bound.
        whole = np.where(distances < 2**52, distances, distances * (1 - 1e-9)).astype(np.int64)
        between_stops.append(_symmetric(whole - stops[:, column]))
        in_order = graph.ordered or len(stops) == 2
        between = between_stops[-1].diagonal(1).sum() if in_order else order_bound(between_stops[-1])
        bounds[column] = int(stops[:, column].sum() + between)
    waiting = [] if plan.has_every_order else list(context.random_weights(_ROUNDS * (graph.objectives - 1)))
    while waiting and context.budget.remaining >= _LEGS_SHARE * context.budget.seconds:
        _round(plan, waiting.pop()[None], walks)
    if guided and walks:
        context.grow(plan.stops[:1], context.even_weights())
        plan.other_evaluations += 1
        if not graph.ordered and len(graph.waypoints) > 1:
            first = offsets([len(walk) for walk in walks])
            incumbents = evaluate_links(context.network, stops[0], first, np.concatenate(walks))
            plan.other_evaluations += len(walks)
            plan.prune(np.stack(between_stops, axis=2) + stops, incumbents.costs)
    return not waiting


def plain_bound(graph: CostGraph, column: int) -> int:
    """A weak bound that needs no search: the fewest steps to the goal, each at the least that one can cost."""
    (y, x), (goal_y, goal_x) = divmod(graph.start, graph.width), divmod(graph.goal, graph.width)
    apart = abs(x - goal_x), abs(y - goal_y)
    step = graph.step_costs[0, column] + graph.cell_costs[:, column].min()
    return int(graph.cell_costs[graph.start, column] + step * (sum(apart) if graph.moves == 4 else max(apart)))


def _round(plan: Plan, weights: Floats, walks: list[Indices] | None) -> Floats:
    """Grow a tree at each stop after the start. Returns [root, stop]: the distances, without the root's own cell.

    If there is a list of `walks`, routes along the trees are added to it, and to the plan.
    """
    context, stops = plan.context, plan.stops
    grown = {root: context.grow([root], weights) for root in dict.fromkeys(stops[1:])}
    distances = np.array([np.zeros(len(stops)), *(grown[root][1][0] for root in stops[1:])])
    if walks is not None:
        orders = [np.arange(len(stops))]
        if not context.graph.ordered:
            between_stops = _symmetric(distances - _stop_costs(plan) @ weights[0])
            orders = [short_tour(between_stops, context.random) for _ in range(1 if plan.has_every_order else _TOURS)]
        walks += [_walk(plan, order, {root: trees[0] for root, (trees, _) in grown.items()}) for order in orders]
        plan.add_routes(walks[-len(orders) :])
        plan.other_evaluations += len(grown)
    return distances


def _stop_costs(plan: Plan) -> Integers:
    return np.array([plan.context.cell_costs(node) for node in plan.stops])


def _symmetric(between_stops: NDArray[Any]) -> NDArray[Any]:
    """The symmetric table of the entries below the diagonal. Those above would need a tree of the start."""
    lower = np.tril(between_stops, -1).clip(min=0)
    both: NDArray[Any] = lower + lower.T
    return both


def _walk(plan: Plan, order: Integers, trees: dict[int, Tree]) -> Indices:
    """The links from stop to stop, leaving out any waypoint that has been passed on the way to another."""
    network, builder = plan.context.network, plan.context.builders.child
    here, passed, legs = plan.stops[0], set(), []
    for stop in order[1:]:
        if stop - 1 not in passed:
            shortest_route(network, builder, here, plan.stops[stop], trees[plan.stops[stop]])
            here = plan.stops[stop]
            legs.append(builder.links[: builder.size[0]].copy())
            passed.update(np.unique(network.waypoints[network.heads[legs[-1]]]).tolist())
    return np.concatenate(legs)
