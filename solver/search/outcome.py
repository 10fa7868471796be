"""What an algorithm hands back."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.routes.graph import RouteGraph


class Outcome(NamedTuple):
    """Costs are in the network's units and columns. Points and nodes may come in any order."""

    algorithm: str
    costs: Integers  # [point, column]: distinct, and none dominates another
    routes: RouteGraph
    complete: bool = False
    reason: str | None = None  # why the search ended early
    lower_bounds: Integers | None = None  # [column]: no route costs less
    evaluations: int | None = None
    alternatives: Sequence[Indices] = ()  # the cell numbers of near-optimal routes, apart from the front
    gap: float = math.inf  # proven, unless it is complete
    is_arranged: bool = False  # whether `costs` and `routes` have been through `order.arranged` already
