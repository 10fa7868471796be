"""The exact search, within a budget."""

import numpy as np

from manyways.solver.exact import a_star
from manyways.solver.exact.moa_star import COMPLETE, OUT_OF_MEMORY, OUT_OF_TIME, RUNNING, moa_star
from manyways.solver.kernels.arrays import Integers
from manyways.solver.kernels.radix_heap import INDEX_SIZE, PAYLOAD, Queue
from manyways.solver.network.cost_graph import CostGraph
from manyways.solver.routes.graph import no_routes
from manyways.solver.search.budget import Budget
from manyways.solver.search.options import Options
from manyways.solver.search.outcome import Outcome

_REASONS = {
    COMPLETE: None,
    OUT_OF_TIME: "the exact search reached the time limit; raise time_limit to prove more routes",
    OUT_OF_MEMORY: "the exact search reached the memory limit; raise memory_limit to prove more routes",
}
_CELLS_A_PAUSE = 250_000


def search(graph: CostGraph, options: Options, seed: int, budget: Budget) -> Outcome:
    """All optimal routes. When the budget ends first: the points proven so far, of which the last may lack ties."""
    try:
        if len(graph.limits) == 1 and not len(graph.waypoints) and not graph.turn_costs[0]:
            return _search_grid(graph, budget)
        return _search_network(graph, budget)
    except MemoryError:
        return _nothing(graph, OUT_OF_MEMORY)


def _nothing(graph: CostGraph, ending: int, lowest: Integers | None = None) -> Outcome:
    return Outcome("exact", graph.cell_costs[:0], no_routes(graph.start), ending == COMPLETE, _REASONS[ending], lowest)


def _search_network(graph: CostGraph, budget: Budget) -> Outcome:
    late = np.zeros(1, np.bool_)
    steps = moa_star(graph, float(budget.memory), late)
    try:
        ending, found = next(steps)
        while ending == RUNNING:
            late[0] = budget.expired
            budget.report(0)
            ending, found = next(steps)
    finally:
        late[0] = True
        for _ in steps:
            pass
    if found is None:
        return _nothing(graph, ending)
    costs, lowest, routes = found
    return Outcome("exact", costs, routes, ending == COMPLETE, _REASONS[ending], lowest, is_arranged=True)


def _search_grid(graph: CostGraph, budget: Budget) -> Outcome:
    spare = budget.memory - 21 * len(graph.exits)  # the cost graph, the least costs and the node numbers
    if spare < 0:
        return _nothing(graph, OUT_OF_MEMORY)
    queue = Queue(np.empty((4096, PAYLOAD + 1), np.int64), np.zeros(INDEX_SIZE, np.int64))
    state = a_star.AStar(queue, np.empty(len(graph.exits), np.int64), np.zeros(a_star.COUNTERS, np.int64))
    a_star.begin(graph, state)
    while (status := a_star.advance(graph, state, _CELLS_A_PAUSE)) != a_star.FINISHED:
        items, settled = state.queue.items, state.counters[a_star.SETTLED]
        if budget.expired:
            return _nothing(graph, OUT_OF_TIME, state.counters[[a_star.LOWEST]])
        if 3 * items.nbytes + settled * (8 + 4 * graph.moves) > spare:  # with the route graph that they may make
            return _nothing(graph, OUT_OF_MEMORY, state.counters[[a_star.LOWEST]])
        if status == a_star.FULL_QUEUE:
            state = state._replace(queue=queue._replace(items=np.concatenate((items, items))))
        budget.report(settled / len(graph.exits))
    best = state.least[graph.goal]
    if best > graph.limits[0]:
        return _nothing(graph, COMPLETE)
    return Outcome(
        "exact", np.array([[best]]), a_star.backtrack(graph, state.least, state.counters[a_star.SETTLED]), True
    )
