"""The directed network that every algorithm searches. Only its builders know what its nodes and arcs stand for."""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Bytes, Indices, Integers, unsigned, wide
from manyways.solver.kernels.compiler import inline, kernel, short_loops, tight

LEAVES, ARRIVES = range(2)  # an arc's first and last heading
HEADINGS = 8
NO_HEADING = HEADINGS  # at the start
WAYPOINT_BITS, GOAL_BIT = 127, 128  # of a node's mark
MOST_ARCS = 1 << 28  # an arc and a heading must fit into 31 bits


class Network(NamedTuple):
    """Nodes have any degree, arcs may be parallel, and nothing says that an arc has a reverse.

    A route is a sequence of cells: those of a grid, or by turns the nodes and the edges of a road map.

    Costs have a column for each objective. Where a route could circle for free, one more column counts its steps:
    it takes no part in dominance, and only its least value counts at each point.

    A route pays `start_costs`, the `costs` of its arcs, and `turn_costs` wherever it leaves a node in another heading
    than it arrived in. It ends the first time that it stands on a goal with every waypoint visited. No sum over a route
    without needless loops passes 2**61.
    """

    first_out: Indices  # the arcs that leave node n are first_out[n] up to first_out[n + 1]
    first_in: Indices  # those that enter it are in_arcs[first_in[n] : first_in[n + 1]]
    in_arcs: Indices
    tails: Indices  # [arc]
    heads: Indices  # [arc]
    costs: Integers  # [column, arc]: all that is paid after the tail, but a turn there
    headings: Bytes  # [arc, LEAVES or ARRIVES], below HEADINGS
    first_cell: Indices  # an arc walks cells[first_cell[arc] : first_cell[arc + 1]]: after its tail, up to its head
    cells: Indices
    node_cells: Indices  # [node], rising
    marks: Bytes  # [node]: GOAL_BIT, and in WAYPOINT_BITS the place of its waypoint plus 1, or 0
    stops: Indices  # the node of each waypoint, then of each goal
    border: Indices  # the nodes at which a route could leave or enter the part of the map that this network covers
    start_costs: Integers  # [column]
    turn_costs: Integers  # [column]
    limits: Integers  # [column]: the most that a route may cost
    start: int
    waypoints: int  # how many. In any order they are distinct, and in given order no two in a row are alike
    ordered: bool
    objectives: int  # how many columns are objectives
    degree: int  # no node has more arcs that leave it, or that enter it


class Trip(NamedTuple):
    """The stops of a query as cell numbers."""

    start: int
    stops: Indices  # the waypoints, then the goals
    waypoints: int  # how many
    ordered: bool
    objectives: int


def size_in_bytes(network: Network) -> int:
    return sum(part.nbytes for part in network if isinstance(part, np.ndarray))


# A stage says which waypoints are still open: in any order a bit for each, in given order how many. Stage 0 has none.


@inline
def first_stage(waypoints: int, ordered: bool) -> int:
    return waypoints if ordered else (-1 if waypoints == 64 else (1 << waypoints) - 1)


@inline
def stage_at(network: Network, stage: int, node: int) -> int:
    """The stage after entering `node`."""
    mark = wide(network.marks[node] & WAYPOINT_BITS)
    if mark == 0 or stage == 0:
        return stage
    if network.ordered:
        return stage - 1 if network.stops[network.waypoints - stage] == node else stage
    return stage & ~(1 << mark - 1)


@inline
def ends_route(network: Network, stage: int, node: int) -> bool:
    return stage == 0 and network.marks[node] & GOAL_BIT != 0


@tight
def index_in_arcs(heads: Indices, first_in: Indices, in_arcs: Indices) -> None:
    """A counting sort of the arcs by their heads. `first_in` is zero at first."""
    for head in heads:
        first_in[unsigned(head)] += 1
    total = 0
    for node in range(len(first_in)):
        total = first_in[node] = total + first_in[node]
    for arc in range(len(heads) - 1, -1, -1):
        entered = unsigned(heads[unsigned(arc)])
        first_in[entered] -= 1
        in_arcs[unsigned(first_in[entered])] = arc


@kernel
@short_loops
def cells_of(first_cell: Indices, cells: Indices, arcs: Integers) -> tuple[Indices, Indices]:
    """A network's `first_cell` and `cells` for `arcs` alone."""
    first, size = np.empty(len(arcs) + 1, np.int32), 0
    for i in range(len(arcs)):
        first[i], size = size, size + first_cell[unsigned(arcs[i] + 1)] - first_cell[unsigned(arcs[i])]
    first[-1], taken = size, np.empty(size, np.int32)
    for i in range(len(arcs)):
        shift = first_cell[unsigned(arcs[i])] - first[i]
        for step in range(first[i], first[i + 1]):
            taken[unsigned(step)] = cells[unsigned(step + shift)]
    return first, taken
