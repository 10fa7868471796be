"""Route graphs: from a join of legs, from one route, and from two answers to the same query."""

import numpy as np

from manyways.solver.evolution.encoding import concatenate, offsets
from manyways.solver.evolution.front import Front
from manyways.solver.evolution.join import Join, Joined
from manyways.solver.evolution.plan import Plan
from manyways.solver.evolution.ties import Woven, weave
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.network.cost_graph import CostGraph, evaluate
from manyways.solver.routes.graph import RouteGraph, no_routes

Answer = tuple[Integers, RouteGraph]  # the costs of the points, and their routes


def no_answer(graph: CostGraph) -> Answer:
    return np.empty((0, len(graph.limits)), np.int64), no_routes(graph.start)


def one_route(graph: CostGraph, cells: Indices) -> Answer:
    """The answer that holds the route through `cells`, unless that is over a limit."""
    costs = np.empty((1, len(graph.limits)), np.int64)
    evaluate(graph, cells, costs[0])
    if (costs > graph.limits).any():
        return no_answer(graph)
    return costs, _route_graph(graph.start, [1], [0, 0, 1], [0], [0], [0, len(cells) - 1], cells[1:])


def assemble(plan: Plan, join: Join, joined: Joined, most_edges: float) -> tuple[Answer, bool]:
    """Put the graph of each bundle in the place of its edges. Also says whether all points fitted `most_edges`."""
    graph, points = plan.terrain.graph, np.arange(len(joined.ends))
    if not len(points):
        return no_answer(graph), True
    uses = _leading_to(joined, points)
    used = np.unique(uses[:, 2])
    woven = _woven(plan, join, used)
    sizes = np.diff(woven.first_edge)
    while sizes[bundles := np.searchsorted(used, uses[:, 2])].sum() > most_edges and len(points) > graph.objectives + 1:
        points = join.spread(joined.costs, max(len(points) // 2, graph.objectives + 1))
        uses = _leading_to(joined, points)
    inner = offsets(woven.nodes[bundles]) + joined.nodes
    use = np.repeat(np.arange(len(uses), dtype=np.int32), sizes[bundles])
    tails, heads, stretches = woven.edges.reshape(-1, 3)[_ranges(woven.first_edge, bundles)].T
    shift = (inner[:-1] - 2).astype(np.int32)[use]
    tails = np.where(tails == 0, uses[:, 0].astype(np.int32)[use], tails + shift)
    heads = np.where(heads == 1, uses[:, 1].astype(np.int32)[use], heads + shift)
    entering = np.bincount(heads, minlength=inner[-1])
    numbers = np.cumsum(entering > 0, dtype=np.int32)  # closes the gaps that the unused sums leave
    order = np.argsort(heads, kind="stable")
    first_edge = offsets(np.concatenate(([0], entering[entering > 0])))
    parts = numbers[joined.ends[points]], first_edge, numbers[tails[order]], stretches[order]
    routes = _route_graph(graph.start, *parts, woven.first_cell, woven.cells)
    return (joined.costs[points], routes), len(points) == len(joined.ends)


def united(graph: CostGraph, one: Answer, other: Answer) -> Answer:
    """The points of both that neither beats. Where they tie, the routes of `one` stand."""
    (costs, routes), (other_costs, others) = one, other
    if not len(costs) or not len(other_costs):
        return one if len(costs) else other
    kept, others_kept = _survivors(graph, costs, other_costs)
    if not len(kept) or not len(others_kept):
        return one if len(kept) else other
    shift = len(routes.first_edge) - 2
    return np.concatenate([costs[kept], other_costs[others_kept]]), _route_graph(
        graph.start,
        np.concatenate([routes.ends[kept], others.ends[others_kept] + shift]),
        np.concatenate([routes.first_edge, others.first_edge[2:] + len(routes.tails)]),
        np.concatenate([routes.tails, np.where(others.tails, others.tails + shift, 0)]),
        np.concatenate([routes.stretches, others.stretches + len(routes.first_cell) - 1]),
        np.concatenate([routes.first_cell[:-1], others.first_cell + len(routes.cells)]),
        np.concatenate([routes.cells, others.cells]),
    )


def _survivors(graph: CostGraph, costs: Integers, other_costs: Integers) -> tuple[Integers, Integers]:
    front, rng = Front(len(graph.limits), graph.objectives), np.random.default_rng(0)
    larger, smaller = (costs, other_costs) if len(costs) >= len(other_costs) else (other_costs, costs)
    order = rng.permutation(len(larger))  # sorted points would make a lopsided tree
    held = np.empty(len(larger), np.int64)
    held[order] = front.offer(larger[order], trusted=True)
    offered = front.offer(smaller)
    points, other_points = (held, offered) if larger is costs else (offered, held)
    alive = np.append(front.alive, False)  # BEATEN is -1
    return np.flatnonzero(alive[points]), np.flatnonzero(alive[other_points] & ~np.isin(other_points, points))


def _leading_to(joined: Joined, points: Integers) -> Integers:
    """The edges of `joined` on the way to `points`."""
    needed, found = np.zeros(joined.nodes, np.bool_), []
    needed[joined.ends[points]] = True
    for edges in reversed(joined.edges):
        found.append(edges[needed[edges[:, 1]]])
        needed[found[-1][:, 0]] = True
    return np.concatenate(found[::-1])


def _woven(plan: Plan, join: Join, used: Integers) -> Woven:
    batches, sizes = [], []
    for leg in join.bundles.values():
        chosen = used[slice(*np.searchsorted(used, [leg.number, leg.number + len(leg.costs)]))] - leg.number
        batches.append(leg.routes if len(chosen) == len(leg.costs) else leg.routes.take(_ranges(leg.first, chosen)))
        sizes.append(np.diff(leg.first)[chosen])
    routes = concatenate(batches) if len(batches) > 1 else batches[0]
    return weave(plan.terrain.network, routes, offsets(np.concatenate(sizes)), plan.combine_ties)


def _ranges(first: Integers, chosen: Integers) -> Integers:
    """All numbers from `first[i]` up to `first[i + 1]`, for each `i` of `chosen` in turn."""
    sizes = first[chosen + 1] - first[chosen]
    begins = offsets(sizes)
    return np.repeat(first[chosen] - begins[:-1], sizes) + np.arange(begins[-1])


def _route_graph(start: int, *parts: object) -> RouteGraph:
    return RouteGraph(start, *(np.ascontiguousarray(part, np.int32) for part in parts))
