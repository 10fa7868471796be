"""The cost graph: a query as whole numbers on a grid, which is all that an algorithm sees."""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Bytes, Indices, Integers
from manyways.solver.kernels.compiler import inline, tight

# East, south, west, north, then the diagonals: diagonal 4 + d lies between sides d and d + 1.
DX = np.array([1, 0, -1, 0, 1, -1, -1, 1], np.int64)
DY = np.array([0, 1, 0, -1, 1, 1, -1, -1], np.int64)


class CostGraph(NamedTuple):
    """Cells are numbered `y * width + x`. Every step can be taken both ways.

    Costs have a column for each objective. Where a route could circle for free, one more column holds `length`:
    it takes no part in dominance, and only its least value counts at each point.

    A route pays `cell_costs` for every cell that it stands on, the start too, `step_costs` for every step, and
    `turn_costs` for every change of direction. No sum over a route without needless loops passes 2**61.
    """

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
    waypoints: Indices  # in any order: distinct, and neither start nor goal; in given order: no two alike in a row
    ordered: bool


@inline
def opposite(direction: int) -> int:
    return direction ^ 2


@inline
def stride(width: int, direction: int) -> int:
    """What a step in `direction` adds to a cell's number."""
    return DY[direction] * width + DX[direction]  # type: ignore[no-any-return]


@inline
def direction_between(width: int, cell: int, neighbour: int) -> int:
    dx, dy = neighbour % width - cell % width, neighbour // width - cell // width
    direction = 0
    while direction < 7 and (DX[direction] != dx or DY[direction] != dy):
        direction += 1
    return direction


@tight
def evaluate(graph: CostGraph, cells: Indices, costs: Integers) -> None:
    """Write the costs of the route through `cells` into `costs`."""
    for column in range(len(costs)):
        costs[column] = graph.cell_costs[cells[0], column]
    heading = -1
    for i in range(1, len(cells)):
        direction = direction_between(graph.width, cells[i - 1], cells[i])
        turned = heading >= 0 and direction != heading
        for column in range(len(costs)):
            step = graph.step_costs[direction, column] + graph.turn_costs[column] * turned
            costs[column] += graph.cell_costs[cells[i], column] + step
        heading = direction
