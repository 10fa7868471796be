"""The label-setting loop of multi-objective A*, keeping ties.

Labels settle in lexicographic order of cost plus bound. So labels of equal cost settle in one run, and a tie at a
state is always with that state's newest label, which gains another parent instead of being expanded again.

A waiting label is an item of the queue: KEY is its leading word, PAYLOAD its origin, and its other words unpack_origin.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.exact.bounds import Bounds
from manyways.solver.exact.fronts import ROOM, insert, is_weakly_dominated
from manyways.solver.exact.heap import heap_pop, heap_push
from manyways.solver.exact.network import Network
from manyways.solver.exact.packing import GUARDS, LIMIT, Packing
from manyways.solver.exact.states import (
    END,
    FIRST_MOVE,
    LAST_MOVE,
    NEWEST,
    START,
    States,
    add_end_and_start,
    add_moves,
    pack_origin,
    unpack_origin,
)
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.kernels.bits import LANES
from manyways.solver.kernels.compiler import inline, tight
from manyways.solver.kernels.radix_heap import (
    KEY,
    LINK,
    NONE,
    PAYLOAD,
    Queue,
    has_room,
    new_item,
    push,
    release,
    take_least,
)
from manyways.solver.network.cost_graph import opposite

STATE, ARRIVES, PARENT, NEXT_TIE = range(4)  # a settled label. Row 0 is none, and a tie takes a row too.
FINISHED, PAUSED, OVERFLOWED = range(3)
FULL_QUEUE, FULL_LABELS, FULL_POOL, FULL_POINTS, FULL_STATES, FULL_STAGES, FULL_MOVES = range(3, 10)

# What the loop keeps between calls.
LABELS, POINTS, BAD_WORD, BAD_GUARDS, _MOVES, _POOL, _WIDEST, _HEAP, _EQUAL, _RUN, _RUN_IS_DOMINATED, COUNTERS = range(
    12
)


class Labels(NamedTuple):
    queue: Queue  # waiting, with a higher leading cost
    heap: Integers  # waiting, with the present leading cost
    settled: Indices  # [label, STATE ...]
    pool: Integers  # of the fronts
    points: Integers  # [point]: its words, then its label
    present: Integers  # [word]: the costs of the present run
    counters: Integers


@tight
def advance(labels: Labels, states: States, network: Network, bounds: Bounds, packing: Packing, steps: int) -> int:
    """Search on for about `steps` labels. Returns why it stopped."""
    if labels.counters[LABELS] == 0:
        add_end_and_start(states, bounds)
        item = new_item(labels.queue)
        labels.queue.items[item, LINK], labels.queue.items[item, PAYLOAD] = NONE, pack_origin(START, 0, 0)
        labels.counters[_EQUAL] = item
        labels.counters[LABELS] = labels.counters[_MOVES] = labels.counters[_RUN] = 1
    # With two words, the usual case, the compiler removes every loop over words from this copy.
    if len(packing.masks) == 2:
        return _advance(labels, states, network, bounds, packing, steps, np.int64(2))  # type: ignore[arg-type]
    return _advance(labels, states, network, bounds, packing, steps, len(packing.masks))


@inline
def _advance(
    labels: Labels, states: States, network: Network, bounds: Bounds, packing: Packing, steps: int, words: int
) -> int:
    """Take up to `steps` waiting labels in lexicographic order, and settle and expand each that is not dominated.

    Throughout, no waiting label is lexicographically less than a settled one, so a settled label is never dominated
    later; and each optimal route has either been recorded, or has a prefix that is waiting.
    """
    queue, counters, masks = labels.queue, labels.counters, packing.masks
    for _ in range(steps):
        full = _what_is_full(labels, states, words)
        if full:
            return full
        item = counters[_EQUAL]
        if item != NONE:
            counters[_EQUAL] = queue.items[item, LINK]
        elif counters[_HEAP]:
            item = _pop(labels, states, masks, words)
        elif _refill(labels, states, masks, words):
            continue
        else:
            return FINISHED
        state, arrives, parent = unpack_origin(queue.items[item, PAYLOAD])
        release(queue, item)
        row = states.rows[state]
        if row[NEWEST] >= counters[_RUN]:
            _record_tie(labels, row[NEWEST], state, arrives, parent)
        elif not (counters[_RUN_IS_DOMINATED] or is_weakly_dominated(labels.pool, row, labels.present, masks, words)):
            label = _settle(labels, row, state, arrives, parent, masks, words)
            if state == END:
                _record_point(labels, label, words)
                continue
            if row[FIRST_MOVE] == 0:
                counters[_MOVES] = add_moves(states, network, bounds, packing, state, counters[_MOVES])
            for move in range(row[FIRST_MOVE], row[LAST_MOVE]):
                if not _extend(labels, label, opposite(arrives), states.moves[move], masks, words):
                    return OVERFLOWED
    return PAUSED


@inline
def _what_is_full(labels: Labels, states: States, words: int) -> int:
    """Which array could not take one more step's worth, or 0."""
    counters = labels.counters
    if not has_room(labels.queue, 8):
        return FULL_QUEUE
    if counters[LABELS] >= len(labels.settled):
        return FULL_LABELS
    if counters[_POOL] + (2 * counters[_WIDEST] + 1) * (words - 1) + LANES > len(labels.pool):
        return FULL_POOL
    if counters[POINTS] >= len(labels.points):
        return FULL_POINTS
    if states.table.keys[0] + 8 >= len(states.rows):
        return FULL_STATES
    if states.stages.keys[0] + 8 >= len(states.rests):
        return FULL_STAGES
    return FULL_MOVES if counters[_MOVES] + 8 > len(states.moves) else 0


@inline
def _refill(labels: Labels, states: States, masks: Integers, words: int) -> bool:
    """Move the labels of the next leading cost to the heap. Most are dominated by now, and need never be sorted."""
    queue = labels.queue
    item = take_least(queue)
    if item == NONE:
        return False
    while item != NONE:
        following, costs = queue.items[item, LINK], queue.items[item, PAYLOAD:]
        if is_weakly_dominated(labels.pool, states.rows[unpack_origin(costs[0])[0]], costs, masks, words):
            release(queue, item)
        else:
            labels.counters[_HEAP] = heap_push(labels.heap, labels.counters[_HEAP], queue.items, item, words)
        item = following
    return True


@inline
def _pop(labels: Labels, states: States, masks: Integers, words: int) -> int:
    """The heap's least item. If it begins a new run, test its costs against the routes found so far."""
    items, counters, present = labels.queue.items, labels.counters, labels.present
    item = heap_pop(labels.heap, counters[_HEAP], items, words)
    counters[_HEAP] -= 1
    changed = present[0] ^ items[item, KEY]
    present[0] = items[item, KEY]
    for word in range(1, words):
        changed |= present[word] ^ items[item, PAYLOAD + word]
        present[word] = items[item, PAYLOAD + word]
    if changed:
        counters[_RUN] = counters[LABELS]
        counters[_RUN_IS_DOMINATED] = is_weakly_dominated(labels.pool, states.rows[END], present, masks, words)
    return item


@inline
def _new_row(labels: Labels, state: int, arrives: int, parent: int, next_tie: int) -> int:
    label: int = labels.counters[LABELS]
    labels.counters[LABELS] += 1
    row = labels.settled[label]
    row[STATE], row[ARRIVES], row[PARENT], row[NEXT_TIE] = state, arrives, parent, next_tie
    return label


@inline
def _record_tie(labels: Labels, label: int, state: int, arrives: int, parent: int) -> None:
    labels.settled[label, NEXT_TIE] = _new_row(labels, state, arrives, parent, labels.settled[label, NEXT_TIE])


@inline
def _settle(labels: Labels, row: Indices, state: int, arrives: int, parent: int, masks: Integers, words: int) -> int:
    counters = labels.counters
    counters[_POOL] = insert(labels.pool, counters[_POOL], row, labels.present, masks, words)
    counters[_WIDEST] = max(counters[_WIDEST], row[ROOM])
    label = row[NEWEST] = _new_row(labels, state, arrives, parent, 0)
    return label


@inline
def _record_point(labels: Labels, label: int, words: int) -> None:
    point = labels.points[labels.counters[POINTS]]
    labels.counters[POINTS] += 1
    for word in range(words):
        point[word] = labels.present[word]
    point[words] = label


@inline
def _extend(labels: Labels, label: int, back: int, move: Integers, masks: Integers, words: int) -> bool:
    """Queue `label` extended by `move`, unless that turns back or passes a limit. False if a field overflows."""
    target, arrives, leaves = unpack_origin(move[words])
    key = labels.present[0] + move[0]
    if leaves == back or key > masks[0, LIMIT]:
        return True
    queue, counters = labels.queue, labels.counters
    item, rise = new_item(queue), 0
    for word in range(1, words):
        costs, guards = labels.present[word] + move[word], masks[word, GUARDS]
        if costs & guards:
            counters[BAD_WORD], counters[BAD_GUARDS] = word, costs & guards
            return False
        if (masks[word, LIMIT] | guards) - costs & guards != guards:
            release(queue, item)
            return True
        queue.items[item, PAYLOAD + word] = costs
        rise |= move[word]
    queue.items[item, KEY], queue.items[item, PAYLOAD] = key, pack_origin(target, arrives, label)
    if move[0]:
        push(queue, item, key)
    elif rise:
        counters[_HEAP] = heap_push(labels.heap, counters[_HEAP], queue.items, item, words)
    else:
        queue.items[item, LINK], counters[_EQUAL] = counters[_EQUAL], item
    return True
