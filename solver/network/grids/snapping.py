"""Of the open cells that are equally near to a snapped stop, those that give the shortest route.

Each stop has a group of candidates. Trees give the distances between them, in ever larger windows, until no leg of
the best choice could be shorter by leaving the window.
"""

import numpy as np

from manyways.maps.cells import Cell
from manyways.solver.kernels.arrays import UNREACHED, Floats, Indices
from manyways.solver.network.grids.grid import Window, cell_count
from manyways.solver.network.grids.problem import GridProblem
from manyways.solver.network.trees import Weights, grow_one
from manyways.solver.query.query import Query
from manyways.solver.search.budget import Budget, OutOfTime
from manyways.solver.search.group_tour import shortest_tour


def with_best_snaps(query: Query, budget: Budget) -> Query:
    """`query` with each stop that has a choice on its best cell. If the budget ends first, on the best so far."""
    stops = [query.start, *query.waypoints, *query.goals]
    choices = [query.snap_choices.get(place, (cell,)) for place, cell in enumerate(stops)]
    cells = [cell for choice in choices for cell in choice]
    bounds = np.cumsum([0, *map(len, choices)]).tolist()
    groups = [range(bounds[place], bounds[place + 1]) for place in range(len(stops))]
    passed, goals = groups[: len(query.waypoints) + 1], groups[len(query.waypoints) + 1 :]
    measure = "length" if "length" in query.objectives and "distance" not in query.objectives else "distance"
    problem = GridProblem(query._replace(goals=tuple(cells), waypoints=(), objectives=(measure,), limits={}))
    targets = np.array([y * query.map.width + x for x, y in cells], np.int32)
    origins = targets[: goals[0].start]
    try:
        for window in problem.windows([*origins.tolist(), *_nearest(problem, targets[len(origins) :])]):
            inside = _distances(problem, window, origins, targets, budget)
            least = np.minimum(inside, _leaving(problem, window, origins, targets))
            tour = shortest_tour(least, passed, range(goals[0].start, len(cells)), query.ordered)
            if not tour:
                break
            chosen = [*sorted(tour[:-1]), *(min(group, key=least[tour[-2]].__getitem__) for group in goals)]
            stops = [cells[candidate] for candidate in chosen]
            if (inside[tour[:-1], tour[1:]] == least[tour[:-1], tour[1:]]).all():
                break
    except (MemoryError, OutOfTime):
        pass
    return _moved(query, stops)


def _nearest(problem: GridProblem, goals: Indices) -> list[int]:
    return [int(goals[problem.least_costs(np.array([problem.start], np.int32), goals).argmin()])]


def _distances(problem: GridProblem, window: Window, origins: Indices, targets: Indices, budget: Budget) -> Floats:
    """[origin, target]: the shortest way within `window`, which holds the origins."""
    network = problem.network(window, budget)
    nodes = np.searchsorted(network.node_cells, targets).clip(max=len(network.node_cells) - 1).astype(np.int32)
    weights, rows = Weights(network.costs, network.turn_costs), []
    for origin in range(len(origins)):
        tree = budget.run(cell_count(window) * len(origins), grow_one, network, weights, nodes[[origin]], False)
        rows.append(tree.distances[0, 0, nodes])
    return np.where((network.node_cells[nodes] == targets) & (np.array(rows) < UNREACHED), rows, np.inf)


def _leaving(problem: GridProblem, window: Window, origins: Indices, targets: Indices) -> Floats:
    """[origin, target]: no way that leaves `window` is shorter."""

    def steps_out(cells: Indices) -> Floats:
        y, x = divmod(cells, problem.whole_map.right)
        steps = x - window.left + 1, y - window.top + 1, window.right - x, window.bottom - y
        open_sides = [each for each, own, outer in zip(steps, window, problem.whole_map, strict=True) if own != outer]
        return np.min([np.full(len(cells), np.inf), *open_sides], axis=0).clip(min=0)  # type: ignore[no-any-return]

    out_and_back = (steps_out(origins)[:, None] + steps_out(targets)) * problem.least_steps[0, 0]
    return np.maximum(out_and_back, problem.least_costs(origins, targets)[0])  # type: ignore[no-any-return]


def _moved(query: Query, stops: list[Cell]) -> Query:
    snapped = zip(query.snapped, query.snap_choices, strict=True)
    return query._replace(
        start=stops[0],
        waypoints=tuple(stops[1 : len(query.waypoints) + 1]),
        goals=tuple(stops[len(query.waypoints) + 1 :]),
        snapped=tuple([snap._replace(used=stops[place]) for snap, place in snapped]),
    )
