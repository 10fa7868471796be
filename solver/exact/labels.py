"""The label-setting loop of multi-objective A*, keeping ties.

Labels are taken in order of their leading cost plus bound, then of their state's rank, then of their other words. A
label never comes before its parent, and at each state the order is lexicographic. So a tie at a state is always with
that state's newest label, which gains another parent instead of being expanded again.

Ranks count only once states hold many labels. They bring a state's labels together, so that its front and moves are
read from memory once for all. Without them, routes are found earlier among labels of equal leading cost.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.bounds.cost_to_go import Bounds
from manyways.solver.exact.fronts import insert, is_weakly_dominated
from manyways.solver.exact.heap import copy_label, drop_least, heap_push, heap_size
from manyways.solver.exact.packing import GUARDS, LIMIT, Packing
from manyways.solver.exact.pruning import Pruning, is_pruned
from manyways.solver.exact.states import (
    END,
    FIRST_MOVE,
    HEAD_AND_BACK,
    INTO_START,
    LAST_MOVE,
    NEWEST,
    RANK,
    RISE,
    TARGET_AND_ARC,
    add_moves,
    high_half,
    low_half,
    pair,
)
from manyways.solver.exact.workspace import (
    FINISHED,
    FULL_LATER,
    FULL_RANKED,
    FULL_RUN,
    LABELS_A_CHECK,
    NEXT_TIE,
    OVERFLOWED,
    PAUSED,
    Workspace,
    add_label,
    add_point,
    what_is_full,
)
from manyways.solver.kernels.arrays import Integers, unsigned
from manyways.solver.kernels.chunked_heap import (
    CHUNK,
    EMPTY,
    ChunkedHeap,
    add_row,
    first_in_chunk,
    has_room_for,
    new_chunked_heap,
    release_chunk,
    restart,
    take_least_rows,
)
from manyways.solver.kernels.compiler import inline, kernel, short_loops, tight
from manyways.solver.kernels.hash_table import key_count
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import Network

# From the end of `Workspace.current`. A run is the labels with the same words and rank.
_RUN_BEGAN = -1  # the first label of the present run
_RUN_IS_DOMINATED = -2  # by a route that has been found: _NO, _YES or _UNTESTED
_RANK = -3  # of the labels in the heap, or _UNRANKED
_LEAVING_LATER, _LEAVING_RANKED = -4, -5  # the last of the rows that have been taken from there but not yet moved on
BAD_WORD, BAD_GUARDS = -6, -7  # which fields have overflowed
_NO, _YES, _UNTESTED = range(3)
_UNRANKED = -1


class Waiting(NamedTuple):
    """The labels that are not in the heap. A label's tag is its move and its parent."""

    later: ChunkedHeap  # with a higher leading cost, which is their key
    ranked: ChunkedHeap  # with the present leading cost and a higher rank, which is their key
    run: Integers  # the tags of those of the present run. Entry 0 counts them
    scratch: Integers  # a label
    labels_per_state: int  # from which on ranks count


@kernel
def new_waiting(capacity: int, words: int, labels_per_state: int) -> Waiting:
    """With the label at the start."""
    run = np.empty(capacity, np.int64)
    run[0], run[1] = 1, pair(INTO_START, 0)
    return Waiting(
        new_chunked_heap(8 * capacity, words + 1),
        new_chunked_heap(2 * LABELS_A_CHECK * CHUNK * CHUNK, words + 1),
        run,
        np.empty(words, np.int64),
        labels_per_state,
    )


@tight
@short_loops
def advance(
    space: Workspace,
    waiting: Waiting,
    network: Network,
    bounds: Bounds,
    packing: Packing,
    pruning: Pruning | None,
    steps: int,
    words: int | None,
) -> int:
    """`_advance`, with its arguments by reference. `words` is None for two, the usual case, which gets its own code."""
    count = 2 if words is None else words
    references = by_reference(space), by_reference(waiting), by_reference(network), by_reference(bounds)
    return _advance(*references, by_reference(packing), by_reference(pruning), steps, count)


@inline
def _advance(
    space: Workspace,
    waiting: Waiting,
    network: Network,
    bounds: Bounds,
    packing: Packing,
    pruning: Pruning | None,
    steps: int,
    words: int,
) -> int:
    """Take up to `steps` waiting labels, and settle and expand each that may lead to an optimal route.

    Throughout, no waiting label can lead to one that is lexicographically less than a settled one at the same state, so
    a settled label is never dominated later; and each optimal route has either been recorded, or has a prefix that is
    waiting. Returns why it stopped.
    """
    states, current, run = space.states, space.current, waiting.run
    if current[_RUN_BEGAN] == 0:
        current[_RUN_BEGAN], current[_RANK] = 1, _UNRANKED
    unchecked = LABELS_A_CHECK  # labels settled and chunks moved since the last check for room
    while steps:
        if unchecked >= LABELS_A_CHECK:
            full, unchecked = _what_is_full(space, waiting, network.degree, words), 0
            if full:
                return full
        if run[0]:
            tag, run[0] = run[unsigned(run[0])], run[0] - 1
        elif current[_LEAVING_LATER] | current[_LEAVING_RANKED] == EMPTY and heap_size(space.heap):
            tag = _pop(space, words)
        elif _refill(space, waiting, packing, words):
            unchecked += 1
            continue
        else:
            return FINISHED
        move, parent, steps = high_half(tag), low_half(tag), steps - 1
        state = high_half(states.moves[unsigned(move), TARGET_AND_ARC])
        row = states.rows[unsigned(state)]
        if row[NEWEST] >= current[_RUN_BEGAN]:
            space.settled[row[NEWEST], NEXT_TIE] = add_label(space, move, parent, space.settled[row[NEWEST], NEXT_TIE])
            unchecked += 1
            continue
        if current[_RUN_IS_DOMINATED] == _YES or is_weakly_dominated(
            space.fronts, space.states.rows, state, current, packing, words
        ):
            continue
        if current[_RUN_IS_DOMINATED] == _UNTESTED:
            current[_RUN_IS_DOMINATED] = is_weakly_dominated(
                space.fronts, space.states.rows, END, current, packing, words
            )
        if current[_RUN_IS_DOMINATED] or (state != END and is_pruned(pruning, states, bounds, packing, state, current)):
            continue
        insert(space.fronts, space.states.rows, state, current, packing, words)
        label = row[NEWEST] = add_label(space, move, parent, 0)
        unchecked += 1
        if state == END:
            add_point(space, current, label, words)
            continue
        if row[FIRST_MOVE] == 0:
            add_moves(states, network, bounds, packing, state)
        back = low_half(states.moves[unsigned(move), HEAD_AND_BACK])
        for onward in range(row[FIRST_MOVE], row[LAST_MOVE]):
            is_loop = high_half(states.moves[unsigned(onward), HEAD_AND_BACK]) == back
            if not (is_loop or _extend(space, waiting, label, onward, packing.masks, words)):
                return OVERFLOWED
    return PAUSED


@inline
def _what_is_full(space: Workspace, waiting: Waiting, degree: int, words: int) -> int:
    if not has_room_for(waiting.later, LABELS_A_CHECK * degree):
        return FULL_LATER
    if not has_room_for(waiting.ranked, LABELS_A_CHECK * (degree + CHUNK)):
        return FULL_RANKED
    return (
        FULL_RUN if waiting.run[0] + LABELS_A_CHECK * degree >= len(waiting.run) else what_is_full(space, degree, words)
    )


@inline
def _refill(space: Workspace, waiting: Waiting, packing: Packing, words: int) -> bool:
    """Move a chunk of labels a step nearer to the heap. False if none is left."""
    current, is_taken = space.current, space.current[_LEAVING_LATER] | space.current[_LEAVING_RANKED] != EMPTY
    if not is_taken:
        current[1] = -1  # no label has that word, so the next begins a run
        current[_LEAVING_RANKED] = EMPTY if current[_RANK] == _UNRANKED else take_least_rows(waiting.ranked)
    if current[_LEAVING_RANKED] != EMPTY:
        last = current[_LEAVING_RANKED]
        for row in range(first_in_chunk(last), last + 1):
            heap_push(space.heap, waiting.ranked.rows[unsigned(row), 1:], words)
        current[_RANK], current[_LEAVING_RANKED] = waiting.ranked.rows[last, 0], release_chunk(waiting.ranked, last)
        return True
    if not is_taken:
        last = current[_LEAVING_LATER] = take_least_rows(waiting.later)
        if last == EMPTY:
            return False
        is_ranked = space.settled[0, 0] > waiting.labels_per_state * key_count(space.states.table)
        current[0], current[_RANK] = waiting.later.rows[last, 0], 0 if is_ranked else _UNRANKED
        restart(waiting.ranked)
    _admit_chunk(space, waiting, packing, words)
    return True


@inline
def _admit_chunk(space: Workspace, waiting: Waiting, packing: Packing, words: int) -> None:
    """Move on some labels of the present leading cost. Many are dominated by now, and need never be sorted."""
    last, is_ranked = space.current[_LEAVING_LATER], space.current[_RANK] != _UNRANKED
    is_quick = packing.objectives <= 2 or not is_ranked  # else the test is quicker when the state's turn comes
    for row in range(first_in_chunk(last), last + 1):
        label = waiting.later.rows[unsigned(row), 1:]
        move = space.states.moves[unsigned(high_half(label[0]))]
        if is_quick and is_weakly_dominated(
            space.fronts, space.states.rows, high_half(move[TARGET_AND_ARC]), label, packing, words
        ):
            continue
        if is_ranked:
            copy_label(label, waiting.ranked.rows[unsigned(add_row(waiting.ranked, move[RANK])), 1:], words)
        else:
            heap_push(space.heap, label, words)
    space.current[_LEAVING_LATER] = release_chunk(waiting.later, last)


@inline
def _pop(space: Workspace, words: int) -> int:
    """The tag of the heap's least label, whose words become the current ones."""
    label, current, changed = space.heap[1], space.current, 0
    for word in range(1, words):
        changed |= current[unsigned(word)] ^ label[unsigned(word)]
        current[unsigned(word)] = label[unsigned(word)]
    if changed:
        current[_RUN_BEGAN], current[_RUN_IS_DOMINATED] = space.settled[0, 0] + 1, _UNTESTED
    tag: int = label[0]
    drop_least(space.heap, words)
    return tag


@inline
def _extend(space: Workspace, waiting: Waiting, parent: int, move: int, masks: Integers, words: int) -> bool:
    """Queue the label `parent` extended by `move`, unless that passes a limit. False if a field overflows."""
    current, row, label, rise = space.current, space.states.moves[unsigned(move)], waiting.scratch, 0
    key, label[0] = current[0] + row[RISE], pair(move, parent)
    if key > masks[0, LIMIT]:
        return True
    for each in range(1, words):
        word = unsigned(each)
        costs, guards = current[word] + row[unsigned(RISE + each)], masks[word, GUARDS]
        if costs & guards:
            current[BAD_WORD], current[BAD_GUARDS] = each, costs & guards
            return False
        if (masks[word, LIMIT] | guards) - costs & guards != guards:
            return True
        label[word], rise = costs, rise | row[unsigned(RISE + each)]
    if row[RISE]:
        copy_label(label, waiting.later.rows[unsigned(add_row(waiting.later, key)), 1:], words)
    elif current[_RANK] != _UNRANKED and row[RANK] != current[_RANK]:
        copy_label(label, waiting.ranked.rows[unsigned(add_row(waiting.ranked, row[RANK])), 1:], words)
    elif rise:
        heap_push(space.heap, label, words)
    else:
        waiting.run[0] += 1
        waiting.run[unsigned(waiting.run[0])] = label[0]
    return True
