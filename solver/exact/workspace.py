"""The arrays of a label search. They start small, and grow when its loop says that one is full."""

from typing import NamedTuple

import numpy as np

from manyways.solver.bounds.cost_to_go import Bounds
from manyways.solver.exact.fronts import BLOCK, FRONT_COLUMNS, POOL_HEADER, Fronts, pool_has_room
from manyways.solver.exact.packing import Packing
from manyways.solver.exact.states import RISE, STATE_COLUMNS, States, add_end_and_start
from manyways.solver.kernels.arrays import Indices, Integers, wide
from manyways.solver.kernels.compiler import inline, kernel, short_loops
from manyways.solver.kernels.hash_table import key_count, new_table
from manyways.solver.kernels.radix_heap import Queue, has_room, new_queue
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import Network

MOVE, PARENT, NEXT_TIE = range(3)  # a settled label. A tie takes a row too
# Why a loop returns.
PAUSED, FINISHED, OVERFLOWED = range(3)
FULL_QUEUE, FULL_LABELS, FULL_POOL, FULL_POINTS, FULL_STATES, FULL_STAGES, FULL_MOVES = range(3, 10)


class Workspace(NamedTuple):
    """A waiting label is an item of the queue.

    KEY is its leading word, PAYLOAD its move and parent; its other words follow.
    """

    states: States
    fronts: Fronts
    queue: Queue  # the waiting labels with a higher leading cost
    heap: Integers  # those with the present one
    settled: Indices  # [label, MOVE ...]. Row 0 counts them
    points: Integers  # [point]: its words, then its label. Row 0 counts them
    current: Integers  # the words of the label that was taken last, then what else the loop keeps between calls


@kernel
@short_loops
def new_workspace(network: Network, bounds: Bounds, packing: Packing, capacity: int, payload: int) -> Workspace:
    """For `capacity` states, a power of two. An item of the queue has `payload` columns."""
    words, is_scalar = len(packing.masks), packing.objectives <= 2
    stages = 16 if network.waypoints == 0 else 256
    states = States(
        new_table(capacity),
        np.zeros((capacity, STATE_COLUMNS), np.int32),
        new_table(stages),
        np.empty((stages, len(network.limits)), np.int64),
        np.empty((4 * capacity, RISE + words), np.int64),
    )
    fronts = Fronts(
        np.zeros(capacity if is_scalar else 0, np.int64),
        np.zeros((0 if is_scalar else capacity, FRONT_COLUMNS), np.int32),
        np.empty((16 * capacity * (not is_scalar) + 4 * BLOCK) * words, np.int64),
    )
    heap, settled = np.empty((8 * capacity, 2), np.int64), np.empty((16 * capacity, 3), np.int32)
    points = np.empty((capacity, words + 1), np.int64)
    for entry in range(POOL_HEADER):
        fronts.pool[entry] = 0
    heap[0, 0] = settled[0, 0] = points[0, 0] = 0
    add_end_and_start(by_reference(states), by_reference(network), by_reference(bounds))
    return Workspace(
        states, fronts, new_queue(8 * capacity, payload), heap, settled, points, np.zeros(words + 8, np.int64)
    )


@inline
def what_is_full(space: Workspace, degree: int, words: int) -> int:
    """Which array could not take what one more label adds, or 0."""
    states = space.states
    if not has_room(space.queue, degree):
        return FULL_QUEUE
    if space.settled[0, 0] + 1 >= len(space.settled):
        return FULL_LABELS
    if not pool_has_room(space.fronts, words):
        return FULL_POOL
    if space.points[0, 0] + 1 >= len(space.points):
        return FULL_POINTS
    if key_count(states.table) + degree >= len(states.rows):
        return FULL_STATES
    if key_count(states.stages) + degree >= len(states.rests):
        return FULL_STAGES
    return FULL_MOVES if states.moves[0, 0] + degree >= len(states.moves) else 0


@inline
def add_label(space: Workspace, move: int, parent: int, next_tie: int) -> int:
    label = wide(space.settled[0, 0] + 1)
    space.settled[0, 0] = label
    space.settled[label, MOVE], space.settled[label, PARENT], space.settled[label, NEXT_TIE] = move, parent, next_tie
    return label


@inline
def add_point(space: Workspace, costs: Integers, label: int, words: int) -> None:
    space.points[0, 0] += 1
    point = space.points[space.points[0, 0]]
    for word in range(words):
        point[word] = costs[word]
    point[words] = label
