"""The arrays of a label search. They start small, and grow when its loop says that one is full."""

from typing import NamedTuple

import numpy as np

from manyways.solver.bounds.cost_to_go import Bounds
from manyways.solver.exact.labels.fronts import BLOCK, POOL_HEADER, Fronts, pool_has_room
from manyways.solver.exact.labels.heap import heap_size
from manyways.solver.exact.labels.packing import Packing
from manyways.solver.exact.labels.states import RISE, STATE_COLUMNS, States, add_end_and_start
from manyways.solver.kernels.arrays import Indices, Integers, unsigned, wide
from manyways.solver.kernels.chunked_heap import CHUNK
from manyways.solver.kernels.compiler import inline, kernel, short_loops
from manyways.solver.kernels.hash_table import key_count, new_table
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import Network

MOVE, PARENT, NEXT_TIE = range(3)  # a settled label. A tie takes a row too
# Why a loop returns.
PAUSED, FINISHED, OVERFLOWED = range(3)
FULL_HEAP, FULL_LABELS, FULL_POOL, FULL_POINTS, FULL_STATES, FULL_STAGES, FULL_MOVES = range(3, 10)
FULL_LATER, FULL_RUN, FULL_QUEUE = range(10, 13)  # the arrays of waiting labels
LABELS_A_CHECK = 8  # how many labels may settle between two checks for room
_KEPT = 5  # entries of `current` after the words


class Workspace(NamedTuple):
    """What the exact and the approximate search both keep, beside their waiting labels."""

    states: States
    fronts: Fronts
    heap: Integers  # the waiting labels that are taken next
    settled: Indices  # [label, MOVE ...]. Row 0 counts them
    points: Integers  # [point]: its words, then its label. Row 0 counts them
    current: Integers  # the words of the label that was taken last, then what else the loop keeps between calls


@kernel
@short_loops
def new_workspace(network: Network, bounds: Bounds, packing: Packing, capacity: int) -> Workspace:
    """For `capacity` states, a power of two."""
    words, is_scalar = len(packing.masks), packing.objectives <= 2
    stages = 128 if network.waypoints == 0 else 512
    states = States(
        new_table(capacity),
        np.zeros((capacity, STATE_COLUMNS), np.int32),
        new_table(stages),
        np.empty((stages, len(network.limits)), np.int64),
        np.empty((4 * capacity, RISE + words), np.int64),
    )
    fronts = Fronts(
        np.zeros(capacity if is_scalar else 0, np.int64),
        np.empty((16 * capacity * (not is_scalar) + 4 * BLOCK * LABELS_A_CHECK) * words, np.int64),
    )
    heap, settled = np.empty((4 * capacity, words), np.int64), np.empty((16 * capacity, 3), np.int32)
    points = np.empty((capacity, words + 1), np.int64)
    for entry in range(POOL_HEADER):
        fronts.pool[entry] = 0
    heap[0, 0] = settled[0, 0] = points[0, 0] = 0
    add_end_and_start(by_reference(states), by_reference(network), by_reference(bounds))
    return Workspace(states, fronts, heap, settled, points, np.zeros(words + _KEPT, np.int64))


@inline
def what_is_full(space: Workspace, degree: int, words: int) -> int:
    """Which array could not take what LABELS_A_CHECK more labels add, or 0."""
    states, moves = space.states, LABELS_A_CHECK * degree
    if heap_size(space.heap) + moves + LABELS_A_CHECK * CHUNK >= len(space.heap):
        return FULL_HEAP
    if space.settled[0, 0] + LABELS_A_CHECK >= len(space.settled):
        return FULL_LABELS
    if not pool_has_room(space.fronts, words, LABELS_A_CHECK):
        return FULL_POOL
    if space.points[0, 0] + LABELS_A_CHECK >= len(space.points):
        return FULL_POINTS
    if key_count(states.table) + moves >= len(states.rows):
        return FULL_STATES
    if key_count(states.stages) + moves >= len(states.rests):
        return FULL_STAGES
    return FULL_MOVES if states.moves[0, 0] + moves >= len(states.moves) else 0


@inline
def add_label(space: Workspace, move: int, parent: int, next_tie: int) -> int:
    label = space.settled[0, 0] = wide(space.settled[0, 0] + 1)
    row = space.settled[unsigned(label)]
    row[MOVE], row[PARENT], row[NEXT_TIE] = move, parent, next_tie
    return label


@inline
def add_point(space: Workspace, costs: Integers, label: int, words: int) -> None:
    space.points[0, 0] += 1
    point = space.points[space.points[0, 0]]
    for word in range(words):
        point[word] = costs[word]
    point[words] = label
