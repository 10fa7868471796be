"""A problem as costs for every cell of the map, from which the evolutionary search builds its network."""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Bytes, Indices, Integers
from manyways.solver.kernels.compiler import tight
from manyways.solver.network.grid import DIAGONAL, DISTANCE, KIND, STRAIGHT, TURNS, Grid, cell_cost
from manyways.solver.network.problem import Problem


class CostGraph(NamedTuple):
    """Every step can be taken both ways.

    A route pays `cell_costs` for every cell that it stands on, the start too, `step_costs` for every step, and
    `turn_costs` for every change of direction.
    """

    grid: Grid
    width: int
    moves: int
    exits: Bytes  # bit d is set when the cell can be left in direction d
    cell_costs: Integers  # [cell, column]
    step_costs: Integers  # [direction, column]
    turn_costs: Integers  # [column]
    limits: Integers  # [column]: the most that a route may cost
    objectives: int  # how many columns are objectives
    start: int
    goal: int
    waypoints: Indices
    ordered: bool


def cost_graph(problem: Problem) -> CostGraph:
    grid, exits = problem.grid, problem.exits(problem.whole_map)[0]
    cell_costs = np.empty((len(exits), len(grid.columns)), np.int64)
    _fill_cell_costs(grid, cell_costs)
    lengths = grid.columns[:, [STRAIGHT] * 4 + [DIAGONAL] * 4].T * (grid.columns[:, KIND] == DISTANCE)
    return CostGraph(
        grid,
        problem.whole_map.right,
        grid.moves,
        exits,
        cell_costs,
        np.ascontiguousarray(lengths),
        (grid.columns[:, KIND] == TURNS).astype(np.int64),
        problem.limits.copy(),
        problem.objectives,
        problem.start,
        problem.goals[0],
        np.array(problem.waypoints, np.int32),
        problem.trip.ordered,
    )


@tight
def _fill_cell_costs(grid: Grid, costs: Integers) -> None:
    for cell in range(len(costs)):
        for column in range(costs.shape[1]):
            costs[cell, column] = cell_cost(grid, column, cell)
