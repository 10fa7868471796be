"""Initialisation: shortest routes through all stops, under even weights and under each objective alone.

They give the lower bounds, which hold as if turns at waypoints were free. They also show which stops can reach each
other, seed a guided search, and choose the orders where not all can be tried.
"""

import numpy as np

from manyways.solver.evolution.encoding.arcs import AGAINST, ALONG
from manyways.solver.evolution.encoding.routes import evaluate_arcs, offsets
from manyways.solver.evolution.operators.guided_variation import shortest_route
from manyways.solver.evolution.operators.trees import TIE_BREAK, Tree
from manyways.solver.evolution.waypoints.plan import Plan
from manyways.solver.evolution.waypoints.tours import order_bound, passable_order, short_tour
from manyways.solver.kernels.arrays import UNREACHED, Indices, Integers
from manyways.solver.network.problem import Problem
from manyways.solver.network.trees import Weights

_TOURS = 4  # orders proposed for each weight vector, where not every order is tried
_ROUNDS = 8  # weight vectors drawn for each objective after the first, where not every order is tried
_LEGS_SHARE = 0.6  # those rounds stop when this share of the time is left, which is for the legs


def initialise(plan: Plan, guided: bool, bounds: Integers) -> bool:
    """Raise `bounds`, which has an entry for each column. Returns whether there was time for every round.

    Raises OutOfTime, and keeps what was done until then.
    """
    context, network, trees = plan.context, plan.context.network, plan.context.shortest_paths
    walks: list[Indices] | None = [] if guided or not plan.has_every_order else None
    if walks is not None and network.objectives > 1:
        _round(plan, trees.weigh(context.even_weights()), walks)
    least = np.empty((len(plan.stops), len(plan.stops), network.objectives), np.int64)
    for column in range(network.objectives):
        weights, factor = trees.weigh_column(column)
        distances = _round(plan, weights, walks)
        if _first_order(plan, distances) is None:  # the window was proven by the limits alone, and no route is within
            plan.clear()
            return True
        least[:, :, column] = distances = np.where(distances < UNREACHED, distances // factor, UNREACHED)
        in_order = network.ordered or not network.waypoints
        between = distances.diagonal(1).sum() if in_order else order_bound(distances)
        bounds[column] = max(bounds[column], network.start_costs[column] + between)
    waiting = [] if plan.has_every_order else list(context.random_weights(_ROUNDS * (network.objectives - 1)))
    while waiting and context.budget.remaining >= _LEGS_SHARE * context.budget.seconds:
        _round(plan, trees.weigh(waiting.pop()[None]), walks)
    if not network.ordered and network.waypoints > 1:
        incumbents = np.empty((0, network.objectives), np.int64)
        if guided and walks:
            incumbents = evaluate_arcs(network, offsets([len(walk) for walk in walks]), np.concatenate(walks)).costs
            plan.other_evaluations += len(walks)
        if guided or (least == UNREACHED).any():
            plan.prune(least, incumbents)
    if guided:
        weights = trees.weigh(context.even_weights(), TIE_BREAK)  # or it would take the same ties as the others
        for source in dict.fromkeys(source for source, _ in plan.legs):
            context.grow(source, AGAINST, weights)
            plan.other_evaluations += 1
    return not waiting


def plain_bounds(problem: Problem) -> Integers:
    """[column]: weak bounds that need no search, from how far the nearest goal is."""
    start = np.array([problem.start], np.int32)
    bounds: Integers = problem.evaluate(start) + problem.least_costs(start, np.array(problem.goals)).min(axis=(1, 2))
    return bounds


def _round(plan: Plan, weights: Weights, walks: list[Indices] | None) -> Integers:
    """Grow a tree to each stop after the start. Returns [from, to]: the distances between stops, or UNREACHED.

    Those to the start and from the goals are 0. If there is a list of `walks`, routes along the trees are added to it,
    and to the plan.
    """
    context, stops = plan.context, plan.stops
    grown = {root: context.grow(root, ALONG, weights) for root in dict.fromkeys(stops[1:])}
    distances = np.zeros((len(stops), len(stops)), np.int64)
    distances[:-1, 1:] = np.column_stack([grown[root][1][0] for root in stops[1:]])
    if walks is not None and (order := _first_order(plan, distances)) is not None:
        orders = [order]
        if not context.network.ordered:
            orders = [short_tour(distances, context.random) for _ in range(1 if plan.has_every_order else _TOURS)]
        new = [_walk(plan, order, {root: trees[0] for root, (trees, _) in grown.items()}) for order in orders]
        walks += plan.add_routes(new)
        plan.other_evaluations += len(grown)
    return distances


def _first_order(plan: Plan, distances: Integers) -> Integers | None:
    """An order in which each stop can reach the next, if there is one."""
    order = np.arange(len(distances)) if plan.context.network.ordered else passable_order(distances)
    return order if (distances[order[:-1], order[1:]] < UNREACHED).all() else None


def _walk(plan: Plan, order: Integers, trees: dict[int, Tree]) -> Indices:
    """The arcs from stop to stop, leaving out any waypoint of no given order that has been passed already."""
    network, builder = plan.context.network, plan.context.builders.child
    here, passed, legs = plan.stops[0], set(), []
    for stop in [plan.stops[place] for place in order[1:]]:
        if stop not in passed:
            shortest_route(network, builder, here, trees[stop])
            here = stop
            legs.append(builder.arcs[: builder.size[0]].copy())
            if not network.ordered:
                nodes = network.heads[legs[-1]]
                passed.update(nodes[network.marks[nodes] > 0].tolist())
    return np.concatenate(legs)
