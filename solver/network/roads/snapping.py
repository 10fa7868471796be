"""Keeps snapped positions off islands: parts of a road map that the trip cannot reach, or cannot leave.

Where the nearest nodes allow no route, the trip is led through one strongly connected component: the start must reach
it, the waypoints lie in it, and the goals be reached from it. The component that moves the stops least is taken.
"""

from collections.abc import Iterator

import numpy as np

from manyways.solver.kernels.arrays import Bools, Indices
from manyways.solver.network.network import Network
from manyways.solver.network.reachability import cut_off
from manyways.solver.network.roads.problem import RoadProblem
from manyways.solver.network.roads.ways import flood
from manyways.solver.query.roads.query import RoadQuery, has_forbidden_turn, nearest_node
from manyways.solver.search.budget import Budget

_MOST_STOPS, _NEAR_NODES = 4, 64  # whose components are tried


def off_islands(query: RoadQuery) -> RoadQuery:
    """`query` itself if it has a route, or if no nodes within `snap` would give one."""
    problem, stops = RoadProblem(query), [query.start, *query.waypoints, *query.goals]
    has_route = cut_off(problem) is None
    if has_route and (len(query.goals) == 1 or max(query.snapped) <= len(query.waypoints)):
        return query
    network = problem.network(problem.whole_map, Budget())
    if has_route:  # to one of the goals: now for the others
        reached = _junctions(problem, flood(network, stops[len(query.waypoints)], False))
        goals = range(len(query.waypoints) + 1, len(stops))
        return _with_stops(
            query, stops[: goals[0]] + [_moved(query, place, stops[place], reached)[0] for place in goals]
        )
    choices = [_through(problem, network, anchor, stops) for anchor in _anchors(query, network, stops)]
    moved = (_with_stops(query, nodes) for _, nodes in sorted(choices) if nodes != stops)
    return next((each for each in moved if cut_off(RoadProblem(each)) is None), query)


def _anchors(query: RoadQuery, network: Network, stops: list[int]) -> Iterator[int]:
    """A node of each component to try: the largest, those of some stops, and the largest near each of those."""
    labels = _components(network)
    sizes = np.bincount(labels)
    tried = [sizes.argmax(), *labels[stops[:_MOST_STOPS]], labels[stops[-1]]]
    for _, position in list(query.snapped.values())[:_MOST_STOPS]:
        near = labels[query.frame.nearest(position, _NEAR_NODES)[0]]
        tried.append(near[sizes[near].argmax()])
    return (int((labels == label).argmax()) for label in dict.fromkeys(tried))


def _components(network: Network) -> Indices:
    from scipy.sparse import csr_array  # slow to import, and seldom needed
    from scipy.sparse.csgraph import connected_components

    matrix = csr_array((np.ones(len(network.heads)), (network.tails, network.heads)), (len(network.marks),) * 2)
    return connected_components(matrix, connection="strong")[1]  # type: ignore[no-any-return]


def _through(problem: RoadProblem, network: Network, anchor: int, stops: list[int]) -> tuple[float, list[int]]:
    """How far the stops move in all to lead the trip through the component of `anchor`, and where to."""
    query = problem.query
    before, after = flood(network, anchor, True)[: len(query.map.nodes)], flood(network, anchor, False)
    before[query.avoided] = False
    after = _junctions(problem, after)
    usable = [before, *[before & after & ~has_forbidden_turn(query.map)] * len(query.waypoints)]
    usable += [after] * len(query.goals)
    nodes, distances = zip(*map(_moved, [query] * len(stops), range(len(stops)), stops, usable), strict=True)
    return sum(distances), list(nodes)


def _junctions(problem: RoadProblem, nodes: Bools) -> Bools:
    """[node of the map]: whether it is open, and one of its `nodes` is marked."""
    found = np.zeros(len(problem.query.map.nodes), np.bool_)
    found[problem.graph.junctions[nodes]] = True
    found[problem.query.avoided] = False
    return found


def _moved(query: RoadQuery, place: int, node: int, usable: Bools) -> tuple[int, float]:
    """A stop's nearest usable node, and how far that is. It stays if it was given by its id, or has none in reach."""
    if place not in query.snapped:
        return node, 0.0
    position = query.snapped[place][1]
    return nearest_node(query.frame, position, usable.__getitem__) or (node, position.farthest)


def _with_stops(query: RoadQuery, stops: list[int]) -> RoadQuery:
    last = len(query.waypoints) + 1
    return query._replace(start=stops[0], waypoints=tuple(stops[1:last]), goals=tuple(stops[last:]))
