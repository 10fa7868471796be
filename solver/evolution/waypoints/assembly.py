"""Route graphs: from a join of legs, from one route, and from two fronts of the same query."""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.archive.front import Front
from manyways.solver.evolution.archive.ties import FIRST_INNER, SOURCE, TARGET, TieGraphs, merge_ties
from manyways.solver.evolution.encoding.routes import concatenate, offsets
from manyways.solver.evolution.waypoints.join import BUNDLE, HEAD, TAIL, Join, Joined
from manyways.solver.evolution.waypoints.plan import Plan
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.network.problem import Problem
from manyways.solver.routes.graph import RouteGraph, no_routes
from manyways.solver.routes.listed import graph_of
from manyways.solver.routes.merging import selected


class FrontGraph(NamedTuple):
    """A front with the graph of its routes."""

    costs: Integers  # [point, column]
    routes: RouteGraph


def empty_front(problem: Problem) -> FrontGraph:
    return FrontGraph(np.empty((0, len(problem.columns)), np.int64), no_routes(problem.start))


def one_route(problem: Problem, cells: Indices) -> FrontGraph:
    """The front of the one route through `cells`, or an empty one if that is over a limit."""
    costs = problem.evaluate(cells)[None]
    if (costs > problem.limits).any():
        return empty_front(problem)
    return FrontGraph(costs, graph_of(problem.start, [cells], problem.waypoints))


def assemble(plan: Plan, join: Join, joined: Joined, most_edges: float) -> tuple[FrontGraph, bool]:
    """Replace each edge of `joined` by the graph of its bundle.

    Points are left out until there are at most `most_edges`. Also returns whether all were kept.
    """
    problem, points = plan.context.problem, np.arange(len(joined.ends))
    if not len(points):
        return empty_front(problem), True
    uses = _leading_to(joined, points)
    used = np.unique(uses[:, BUNDLE])
    graphs = _tie_graphs(plan, join, used)
    sizes = np.diff(graphs.first_edge)
    while (
        sizes[bundles := np.searchsorted(used, uses[:, BUNDLE])].sum() > most_edges
        and len(points) > problem.objectives + 1
    ):
        points = join.spread(joined.costs, max(len(points) // 2, problem.objectives + 1))
        uses = _leading_to(joined, points)
    inner = offsets(graphs.nodes[bundles]) + joined.nodes
    use = np.repeat(np.arange(len(uses), dtype=np.int32), sizes[bundles])
    tails, heads, stretches = graphs.edges.reshape(-1, 3)[_ranges(graphs.first_edge, bundles)].T
    shift = (inner[:-1] - FIRST_INNER).astype(np.int32)[use]
    tails = np.where(tails == SOURCE, uses[:, TAIL].astype(np.int32)[use], tails + shift)
    heads = np.where(heads == TARGET, uses[:, HEAD].astype(np.int32)[use], heads + shift)
    entering = np.bincount(heads, minlength=inner[-1])
    numbers = np.cumsum(entering > 0, dtype=np.int32)  # renumbers the nodes without the unused sums
    order = np.argsort(heads, kind="stable")
    first_edge = offsets(np.concatenate(([0], entering[entering > 0])))
    parts = numbers[joined.ends[points]], first_edge, numbers[tails[order]], stretches[order]
    routes = _route_graph(problem.start, *parts, graphs.first_cell, graphs.cells)
    return FrontGraph(joined.costs[points], routes), len(points) == len(joined.ends)


def merge_fronts(one: FrontGraph, other: FrontGraph, objectives: int) -> FrontGraph:
    """As `routes.merging.merged`, but it does not compare a front with itself, which with many objectives is slow."""
    if not len(one.costs) or not len(other.costs):
        return one if len(one.costs) else other
    kept, others_kept = _survivors(one.costs, other.costs, objectives)
    if not len(kept) or not len(others_kept):
        return one if len(kept) else other
    return FrontGraph(*selected(one, other, np.concatenate((kept, others_kept + len(one.costs)))))


def _survivors(costs: Integers, other_costs: Integers, objectives: int) -> tuple[Integers, Integers]:
    front, rng = Front(costs.shape[1], objectives), np.random.default_rng(0)
    larger, smaller = (costs, other_costs) if len(costs) >= len(other_costs) else (other_costs, costs)
    order = rng.permutation(len(larger))  # sorted points would make a lopsided tree
    held = np.empty(len(larger), np.int64)
    held[order] = front.offer(larger[order], trusted=True)
    offered = front.offer(smaller)
    points, other_points = (held, offered) if larger is costs else (offered, held)
    alive = np.append(front.alive, False)  # DOMINATED is -1
    return np.flatnonzero(alive[points]), np.flatnonzero(alive[other_points] & ~np.isin(other_points, points))


def _leading_to(joined: Joined, points: Integers) -> Integers:
    """The edges of `joined` on the way to `points`."""
    needed, found = np.zeros(joined.nodes, np.bool_), []
    needed[joined.ends[points]] = True
    for edges in reversed(joined.edges):
        found.append(edges[needed[edges[:, HEAD]]])
        needed[found[-1][:, TAIL]] = True
    return np.concatenate(found[::-1])


def _tie_graphs(plan: Plan, join: Join, used: Integers) -> TieGraphs:
    batches, sizes = [], []
    for leg in join.bundles.values():
        chosen = used[slice(*np.searchsorted(used, [leg.number, leg.number + len(leg.costs)]))] - leg.number
        batches.append(leg.routes if len(chosen) == len(leg.costs) else leg.routes.take(_ranges(leg.first, chosen)))
        sizes.append(np.diff(leg.first)[chosen])
    routes = concatenate(batches) if len(batches) > 1 else batches[0]
    return merge_ties(plan.context.network, routes, offsets(np.concatenate(sizes)), plan.combine_ties)


def _ranges(first: Integers, chosen: Integers) -> Integers:
    """All numbers from `first[i]` up to `first[i + 1]`, for each `i` of `chosen` in turn."""
    sizes = first[chosen + 1] - first[chosen]
    begins = offsets(sizes)
    return np.repeat(first[chosen] - begins[:-1], sizes) + np.arange(begins[-1])


def _route_graph(start: int, *parts: object) -> RouteGraph:
    return RouteGraph(start, *(np.ascontiguousarray(part, np.int32) for part in parts))
