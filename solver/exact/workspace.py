"""The arrays of a search. They start small, and double when the loop says that one is full."""

from typing import Any

import numpy as np

from manyways.solver.exact.labels import (
    COUNTERS,
    FULL_LABELS,
    FULL_MOVES,
    FULL_POINTS,
    FULL_POOL,
    FULL_QUEUE,
    FULL_STATES,
    Labels,
)
from manyways.solver.exact.states import STATE_COLUMNS, States
from manyways.solver.kernels.arrays import A, Integers
from manyways.solver.kernels.compiler import inline, kernel
from manyways.solver.kernels.hash_table import new_table, with_room
from manyways.solver.kernels.radix_heap import Queue, new_queue

_MOST_ROWS = 1 << 28  # so that a state and a label fit into one word, and a place in the pool into 31 bits


@kernel
def new_workspace(nodes: int, words: int, turn_costs: Integers) -> tuple[Labels, States]:
    count = 64
    while count < min(2 * nodes, 1 << 13):
        count *= 2
    labels = Labels(
        new_queue(8 * count, words),
        np.empty((8 * count, 2), np.int64),
        np.empty((8 * count, 4), np.int32),
        np.empty(8 * count, np.int64),
        np.empty((count, words + 1), np.int64),
        np.zeros(words, np.int64),
        np.zeros(COUNTERS, np.int64),
    )
    rows, moves = np.zeros((count, STATE_COLUMNS), np.int32), np.empty((4 * count, words + 1), np.int64)
    rests = np.empty((16, len(turn_costs)), np.int64)
    return labels, States(new_table(count), rows, new_table(len(rests)), rests, moves, turn_costs)


@inline
def size_of(labels: Labels, states: States, full: int) -> int:
    """The bytes of the arrays that the status `full` names, or more than any memory if they may not grow."""
    if full == FULL_QUEUE:
        rows, size = len(labels.heap), labels.heap.nbytes + labels.queue.items.nbytes
    elif full == FULL_LABELS:
        rows, size = len(labels.settled), labels.settled.nbytes
    elif full == FULL_POOL:
        rows, size = len(labels.pool), labels.pool.nbytes
    elif full == FULL_POINTS:
        rows, size = len(labels.points), labels.points.nbytes
    elif full == FULL_MOVES:
        rows, size = len(states.moves), states.moves.nbytes
    elif full == FULL_STATES:
        rows, size = len(states.rows), states.rows.nbytes + 2 * states.table.keys.nbytes
    else:
        rows, size = len(states.rests), states.rests.nbytes + 2 * states.stages.keys.nbytes
    return size if rows < _MOST_ROWS else 1 << 61


@kernel
def enlarged(labels: Labels, states: States, full: int) -> tuple[Labels, States]:
    """With the arrays that the status `full` names doubled."""
    (items, index), heap, settled, pool, points, present, counters = labels
    table, rows, stages, rests, moves, turn_costs = states
    if full == FULL_QUEUE:
        items, heap = doubled(items), doubled(heap)
    elif full == FULL_LABELS:
        settled = doubled(settled)
    elif full == FULL_POOL:
        pool = doubled(pool.reshape(-1, 1)).reshape(-1)
    elif full == FULL_POINTS:
        points = doubled(points)
    elif full == FULL_MOVES:
        moves = doubled(moves)
    elif full == FULL_STATES:
        table, rows = with_room(table, len(table.keys) - table.keys[0]), doubled(rows)
    else:
        stages, rests = with_room(stages, len(stages.keys) - stages.keys[0]), doubled(rests)
    return (
        Labels(Queue(items, index), heap, settled, pool, points, present, counters),
        States(table, rows, stages, rests, moves, turn_costs),
    )


@kernel
def doubled(table: A) -> A:
    """A two-dimensional array, followed by as many rows of zeros."""
    larger: Any = np.empty((2 * len(table), table.shape[1]), table.dtype)
    old, new = table.reshape(-1), larger.reshape(-1)
    for i in range(len(old)):
        new[i], new[len(old) + i] = old[i], 0
    return larger  # type: ignore[no-any-return]
