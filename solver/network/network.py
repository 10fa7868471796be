"""The directed network that every algorithm searches. Only its builders know what its nodes and arcs stand for."""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Bools, Bytes, Indices, Integers, wide
from manyways.solver.kernels.compiler import inline, kernel, short_loops, tight

LEAVES, ARRIVES = range(2)  # an arc's first and last heading
HEADINGS = 8
NO_HEADING = HEADINGS  # at the start
WAYPOINT_BITS, GOAL_BIT = 127, 128  # of a node's mark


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
        first_in[head] += 1
    for node in range(1, len(first_in)):
        first_in[node] += first_in[node - 1]
    for arc in range(len(heads) - 1, -1, -1):
        first_in[heads[arc]] -= 1
        in_arcs[first_in[heads[arc]]] = arc


def subnetwork(network: Network, kept: Bools) -> Network:
    """The nodes that are `kept`, in their order, and the arcs between them. The start and all stops must be kept."""
    numbers = np.cumsum(kept, dtype=np.int32) - np.int32(1)
    arcs = np.flatnonzero(kept[network.tails] & kept[network.heads])
    return part_of(network, np.flatnonzero(kept), arcs, numbers)._replace(
        stops=numbers[network.stops],
        border=numbers[network.border[kept[network.border]]],
        start=int(numbers[network.start]),
    )


def part_of(network: Network, nodes: Integers, arcs: Integers, numbers: Indices) -> Network:
    """Some `nodes` and `arcs`, both rising. `numbers` has each of those nodes' new number.

    Its work does not grow with the rest of the network. The caller gives it a start, stops and a border.
    """
    tails, heads = numbers[network.tails[arcs]], numbers[network.heads[arcs]]
    first_out, first_in = np.zeros((2, len(nodes) + 1), np.int32)
    np.cumsum(np.bincount(tails, minlength=len(nodes)), out=first_out[1:])
    in_arcs = np.empty(len(arcs), np.int32)
    index_in_arcs(heads, first_in, in_arcs)
    first_cell, cells = cells_of(network.first_cell, network.cells, arcs)
    return network._replace(
        first_out=first_out,
        first_in=first_in,
        in_arcs=in_arcs,
        tails=tails,
        heads=heads,
        costs=network.costs.take(arcs, axis=1),
        headings=network.headings.take(arcs, axis=0),
        first_cell=first_cell,
        cells=cells,
        node_cells=network.node_cells[nodes],
        marks=network.marks[nodes],
    )


def arcs_within(network: Network, nodes: Integers, is_open: Bools, numbers: Indices) -> Integers:
    """The arcs that leave `nodes` and walk only cells that are open. Writes each node's place into `numbers`."""
    arcs = np.empty((network.first_out[nodes + 1] - network.first_out[nodes]).sum(), np.int64)
    return arcs[: _arcs_within(network, nodes, is_open, numbers, arcs)]


@tight
@short_loops
def _arcs_within(network: Network, nodes: Integers, is_open: Bools, numbers: Indices, arcs: Integers) -> int:
    for number in range(len(nodes)):
        numbers[nodes[number]] = number
    count = 0
    for node in nodes:
        for arc in range(network.first_out[node], network.first_out[node + 1]):
            step, last = network.first_cell[arc], network.first_cell[arc + 1]
            while step < last and is_open[network.cells[step]]:
                step += 1
            if step == last:
                arcs[count], count = arc, count + 1
    return count


@kernel
def cells_of(first_cell: Indices, cells: Indices, arcs: Integers) -> tuple[Indices, Indices]:
    """A network's `first_cell` and `cells` for `arcs` alone."""
    first = np.zeros(len(arcs) + 1, np.int32)
    for i in range(len(arcs)):
        first[i + 1] = first[i] + first_cell[arcs[i] + 1] - first_cell[arcs[i]]
    taken = np.empty(first[-1], np.int32)
    for i in range(len(arcs)):
        for step in range(first[i + 1] - first[i]):
            taken[first[i] + step] = cells[first_cell[arcs[i]] + step]
    return first, taken
