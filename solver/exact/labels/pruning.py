"""The test of a label against the weighted bounds and the corners of the known routes.

Every route that goes on from a label costs at least the label's cost plus bound in each objective, and under each row
of weights `w` at least `w @ cost` plus that row's bound. If no corner is that high in all of these at once, a known
route dominates every such route, or is within the tolerance of it. Equality passes, so every tie survives.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.bounds.corner_index import NOT_FOUND, CornerIndex, Lanes, find
from manyways.solver.bounds.cost_to_go import Bounds, rest, to_next_stop
from manyways.solver.exact.labels.packing import Packing, unpacked
from manyways.solver.exact.labels.states import States, parts_of
from manyways.solver.kernels.arrays import Floats, Indices, Integers
from manyways.solver.kernels.bits import FLOAT_LANES, add_scaled
from manyways.solver.kernels.compiler import inline, short_loops, tight
from manyways.solver.search.held_karp import add_bounds

_UNSEEN, _REMOVED = 0, -1  # in `hints`


class Pruning(NamedTuple):
    """It is off while `hints` is empty."""

    index: CornerIndex  # type: ignore[assignment]
    bounds: Bounds  # under the rows of weights, on the nodes that remain
    nodes: Indices  # [node of the region]: its number among those, or -1
    weights: Floats  # [row, objective]
    lane_weights: Lanes  # [objective, lane]
    # [state, lane]: by how much the row's bound exceeds the weighted sum of the objectives' own. Row 0 is room to work
    # in
    excess: Lanes
    hints: Indices  # [state]: the entry of the index that its last label passed by, plus 1
    rests: Integers  # [stage number, row], and in a last column whether they are filled in


@inline
def is_pruned(
    pruning: Pruning | None, states: States, bounds: Bounds, packing: Packing, state: int, costs: Integers
) -> bool:
    """`costs` are a label's words: cost plus bound, counted from the bound at the start."""
    if pruning is None:  # then numba leaves out all that follows
        return False
    return len(pruning.hints) > 0 and _fails(pruning, states, bounds, packing, state, costs)


@tight
@short_loops
def _fails(pruning: Pruning, states: States, bounds: Bounds, packing: Packing, state: int, costs: Integers) -> bool:
    if pruning.hints[state] == _UNSEEN:
        _find_excess(pruning, states, bounds, state)
    if pruning.hints[state] == _REMOVED:
        return True
    values, lanes = pruning.excess[0], pruning.excess.shape[1]
    for lane in range(0, lanes, FLOAT_LANES):
        for objective in range(packing.objectives):
            cost, source = unpacked(packing, costs, objective), pruning.excess[0 if objective else state, lane:]
            add_scaled(values[lane:], source, pruning.lane_weights[objective, lane:], np.float32(cost))
    leaf = find(pruning.index, values, pruning.hints[state] - 1)
    if leaf != NOT_FOUND:
        pruning.hints[state] = leaf + 1
    return leaf == NOT_FOUND


@tight
@short_loops
def _find_excess(pruning: Pruning, states: States, bounds: Bounds, state: int) -> None:
    (number, node, heading), (rows, objectives) = parts_of(states, state), pruning.weights.shape
    stage, own, excess = states.stages.keys[number], pruning.nodes[node], pruning.excess[state]
    pruning.hints[state] = _REMOVED if own < 0 else 1
    if own < 0:
        return
    if not pruning.rests[number, rows]:
        for row in range(rows):
            pruning.rests[number, row] = rest(pruning.bounds, row, stage)
        pruning.rests[number, rows] = 1
    for lane in range(len(excess)):
        excess[lane] = 0
    for row in range(rows):
        bound = float(add_bounds(to_next_stop(pruning.bounds, row, stage, own, heading), pruning.rests[number, row]))
        for objective in range(objectives):
            alone = to_next_stop(bounds, objective, stage, node, heading) + states.rests[number, objective]
            bound -= pruning.weights[row, objective] * alone
        excess[objectives + row] = max(bound, 0.0)
