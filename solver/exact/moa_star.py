"""Multi-objective A* from end to end, as one compiled generator.

On a small map, passing arrays between Python and kernels would take longer than the search. So all steps are compiled
together, and pause every few milliseconds to let Python look at the clock.
"""

from collections.abc import Iterator

from manyways.solver.exact.backtracking import backtrack, unpack
from manyways.solver.exact.bounds import grow_trees, new_bounds, tighten
from manyways.solver.exact.labels import BAD_GUARDS, BAD_WORD, FINISHED, LABELS, OVERFLOWED, PAUSED, POINTS, advance
from manyways.solver.exact.network import contract
from manyways.solver.exact.packing import first_widths, pack, widen
from manyways.solver.exact.workspace import enlarged, new_workspace, size_of
from manyways.solver.kernels.arrays import Bools, Integers
from manyways.solver.kernels.bits import bit_count
from manyways.solver.kernels.compiler import inline, kernel
from manyways.solver.network.cost_graph import CostGraph
from manyways.solver.routes.graph import RouteGraph
from manyways.solver.routes.order import arranged

RUNNING, COMPLETE, OUT_OF_TIME, OUT_OF_MEMORY = range(4)

_LABELS_A_PAUSE = 20_000
_NODES_A_PAUSE = 250_000

Found = tuple[Integers, Integers, RouteGraph]  # the front, the lower bounds, the routes


@kernel
def moa_star(graph: CostGraph, memory: float, late: Bools) -> Iterator[tuple[int, Found | None]]:
    """Yields RUNNING at each pause, where setting `late[0]` ends it, and last how it ended, with what it has found.

    It must be run to its end: numba does not free the arrays of an abandoned generator.
    """
    memory -= _setup_size(graph)
    if memory < 0:
        yield OUT_OF_MEMORY, None
        return
    network = contract(graph)
    bounds = new_bounds(graph, network)
    rows, batch = len(graph.limits) * (len(graph.waypoints) + 1), _NODES_A_PAUSE // len(network.cells) + 1
    for row in range(0, rows, batch):
        if rows > batch:
            yield RUNNING, None
        if late[0]:
            yield OUT_OF_TIME, None
            return
        grow_trees(graph.cell_costs, network, bounds, row, min(row + batch, rows))
    lowest = graph.cell_costs[graph.start].copy()
    if not tighten(bounds, graph.limits, lowest):
        yield COMPLETE, None
        return
    widths = first_widths(lowest, network.costs)
    while True:
        packing = pack(widths, graph.objectives, lowest, graph.limits)
        labels, states = new_workspace(len(network.cells), len(packing.masks), graph.turn_costs)
        spare, ending = memory, RUNNING
        while ending == RUNNING:
            status = advance(labels, states, network, bounds, packing, _LABELS_A_PAUSE)
            if status == FINISHED or status == OVERFLOWED:  # noqa: SIM109
                ending = COMPLETE
            elif status == PAUSED:
                yield RUNNING, None
                ending = OUT_OF_TIME if late[0] else RUNNING
            elif 2 * size_of(labels, states, status) > spare:  # the old arrays stand while they are copied
                ending = OUT_OF_MEMORY
            else:
                spare -= size_of(labels, states, status)
                labels, states = enlarged(labels, states, status)
        if not labels.counters[BAD_GUARDS]:
            break
        widen(widths, packing, labels.counters[BAD_WORD], labels.counters[BAD_GUARDS])
    points, settled = labels.points[: labels.counters[POINTS]], labels.settled[: labels.counters[LABELS]]
    routes = backtrack(points, settled, states.table, network, graph)
    costs, routes = arranged(unpack(points, packing.fields, lowest), routes)
    yield ending, (costs, lowest, routes)


@inline
def _setup_size(graph: CostGraph) -> int:
    """About the bytes of the cost graph, the network and the bounds."""
    columns, nodes, arcs = len(graph.limits), 0, 0
    for exits in graph.exits:
        nodes += bit_count(exits) > 2
        arcs += bit_count(exits) if bit_count(exits) > 2 else 0
    per_node = 8 + 8 * columns * (len(graph.waypoints) + 1)
    return graph.cell_costs.nbytes + 10 * len(graph.exits) + nodes * per_node + arcs * (16 + 8 * columns)
