"""The corridor of a route: the cells that are so near that passing them is going the same way."""

from collections.abc import Sequence

import numpy as np

from manyways.solver.bounds.cost_to_go import new_bounds
from manyways.solver.bounds.region import Region
from manyways.solver.evolution.encoding.arcs import AGAINST, ALONG, arc_at, degree, far_end, steps_of
from manyways.solver.exact.label_search import LabelSearch
from manyways.solver.kernels.arrays import Bools, Indices, Integers, grown
from manyways.solver.kernels.compiler import kernel
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import GOAL_BIT, Network, subnetwork
from manyways.solver.network.paths import path_costs
from manyways.solver.network.trees import Weights, grow_all
from manyways.solver.routes.listed import first_path
from manyways.solver.search.budget import Budget, OutOfTime

_REACH, _LEAST_REACH = 0.05, 2  # the steps to a corridor's edge: as a share of a mean leg, and at least


def corridor(network: Network, arcs: Indices, cells: int) -> Bools:
    """For each of so many `cells`, whether it is a short walk from the route along `arcs`, in either direction.

    What lies behind a wall is not.
    """
    length = 1 + int((network.first_cell[arcs + 1] - network.first_cell[arcs]).sum())
    near = np.zeros(cells, np.bool_)
    _mark_near(network, arcs, max(_LEAST_REACH, int(_REACH * length / (network.waypoints + 1))), near)
    return near


@kernel
def _mark_near(network: Network, route: Indices, reach: int, near: Bools) -> None:
    """`left` is how many more steps may be taken from each node. A node waits again whenever that rises."""
    view, left = by_reference(network), np.full(len(network.marks), -1, np.int32)
    waiting, done, count = np.empty(len(route) + 1, np.int32), 0, len(route) + 1
    waiting[-1], left[network.start] = network.start, reach
    for place, arc in enumerate(route):
        waiting[place], left[network.heads[arc]] = network.heads[arc], reach
        for cell in network.cells[network.first_cell[arc] : network.first_cell[arc + 1]]:
            near[cell] = True
    while done < count:
        node, done = waiting[done], done + 1
        near[network.node_cells[node]] = True
        for way in (ALONG, AGAINST):
            for number in range(degree(view, node, way)):
                arc = arc_at(view, node, way, number)
                steps, other = steps_of(view, arc), far_end(view, arc, way)
                for step in range(min(left[node], steps - 1)):
                    near[network.cells[network.first_cell[arc] + (step if way == ALONG else steps - 2 - step)]] = True
                if left[node] - steps > left[other]:
                    waiting = grown(waiting, count + 1)
                    left[other], waiting[count], count = left[node] - steps, other, count + 1


def best_within(network: Network, near: Bools, legs: Sequence[Indices], budget: Budget) -> list[Indices]:
    """For each leg of a route, given as arcs, the cells after its first of a best way through the cells `near`.

    That way is in no objective worse than the leg. The last may end on another goal. Raises MemoryError and OutOfTime.
    """
    kept = near[network.node_cells]
    inside = subnetwork(network._replace(stops=network.stops[kept[network.stops]]), kept)
    strays = ~np.logical_and.reduceat(near[inside.cells], inside.first_cell[:-1])  # between two nodes that are near
    ways = []
    for number, leg in enumerate(legs, 1):
        if len(leg):
            ends = network.node_cells[[network.tails[leg[0]], network.heads[leg[-1]]]]
            source, target = np.searchsorted(inside.node_cells, ends).tolist()
            goals = inside.stops[inside.waypoints :] if number == len(legs) else np.array([target], np.int32)
            ways.append(_best_way(_as_leg(inside, source, goals, path_costs(network, leg), strays), budget))
    return ways


def _as_leg(network: Network, source: int, goals: Indices, most: Integers, barred: Bools) -> Network:
    """The network with the stops of one leg. It may cost at `most` so much, which the `barred` arcs alone exceed."""
    marks, costs, limits = np.zeros_like(network.marks), network.costs.copy(), network.limits.copy()
    marks[goals], costs[0, barred], limits[: network.objectives] = GOAL_BIT, most[0] + 1, most[: network.objectives]
    return network._replace(
        costs=costs, marks=marks, stops=goals, start_costs=0 * limits, limits=limits, start=source, waypoints=0
    )


def _best_way(network: Network, budget: Budget) -> Indices:
    if budget.expired:
        raise OutOfTime
    trees = grow_all(network, Weights(network.costs, network.turn_costs), network.stops, 1, budget)
    search = LabelSearch(Region(network, new_bounds(network, trees.distances, trees.straight, network.turn_costs)))
    search.run(budget)
    return first_path(search.answer()[1], 0)
