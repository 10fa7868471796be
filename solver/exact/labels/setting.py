"""The label-setting loop of multi-objective A*, keeping ties.

Labels settle in lexicographic order of cost plus bound. So labels of equal cost settle in one run, and a tie at a
state is always with that state's newest label, which gains another parent instead of being expanded again.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.bounds.cost_to_go import Bounds
from manyways.solver.exact.labels.fronts import IS_DIRECTORY, insert, is_weakly_dominated
from manyways.solver.exact.labels.heap import drop_least, heap_push, heap_size
from manyways.solver.exact.labels.packing import GUARDS, LIMIT, Packing
from manyways.solver.exact.labels.pruning import Pruning, is_pruned
from manyways.solver.exact.labels.states import (
    END,
    FIRST_MOVE,
    HEAD_AND_BACK,
    INTO_START,
    LAST_MOVE,
    NEWEST,
    RISE,
    TARGET_AND_ARC,
    add_moves,
    high_half,
    low_half,
    pair,
)
from manyways.solver.exact.labels.workspace import (
    FINISHED,
    FULL_LATER,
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
    EMPTY,
    ChunkedHeap,
    add_row,
    first_in_chunk,
    has_room_for,
    new_chunked_heap,
    release_chunk,
    take_least_rows,
)
from manyways.solver.kernels.compiler import inline, kernel, short_loops, tight
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import Network

# From the end of `Workspace.current`. A run is the labels with the same words.
_RUN_BEGAN = -1  # the first label of the present run
_RUN_IS_DOMINATED = -2  # by a route that has been found
_ARRIVING = -3  # the last of the rows of the present leading cost that are not yet in the heap
BAD_WORD, BAD_GUARDS = -4, -5  # which fields have overflowed


class Waiting(NamedTuple):
    """The labels that are not in the heap. A label's tag is its move and its parent."""

    later: ChunkedHeap  # with a higher leading cost, which is their key
    run: Integers  # the tags of those of the present run. Entry 0 counts them
    scratch: Integers  # a label


@kernel
def new_waiting(capacity: int, words: int) -> Waiting:
    """With the label at the start."""
    run = np.empty(capacity, np.int64)
    run[0], run[1] = 1, pair(INTO_START, 0)
    return Waiting(new_chunked_heap(8 * capacity, words + 1), run, np.empty(words, np.int64))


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

    Throughout, no waiting label is lexicographically less than a settled one, so a settled label is never dominated
    later; and each optimal route has either been recorded, or has a prefix that is waiting. Returns why it stopped.
    """
    states, current, run = space.states, space.current, waiting.run
    current[_RUN_BEGAN] = max(current[_RUN_BEGAN], 1)
    unchecked = LABELS_A_CHECK  # labels settled and chunks moved since the last check for room
    while steps:
        if unchecked >= LABELS_A_CHECK:
            full, unchecked = _what_is_full(space, waiting, network.degree, words), 0
            if full:
                return full
        if run[0]:
            tag, run[0] = run[unsigned(run[0])], run[0] - 1
        elif current[_ARRIVING] == EMPTY and heap_size(space.heap):
            tag = _pop(space, packing, words)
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
        if current[_RUN_IS_DOMINATED] or is_weakly_dominated(
            space.fronts, space.states.rows, state, current, packing, words
        ):
            continue
        if state != END and is_pruned(pruning, states, bounds, packing, state, current):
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
    return (
        FULL_RUN if waiting.run[0] + LABELS_A_CHECK * degree >= len(waiting.run) else what_is_full(space, degree, words)
    )


@inline
def _refill(space: Workspace, waiting: Waiting, packing: Packing, words: int) -> bool:
    """Move a chunk of the labels of the least leading cost to the heap. False if none is left.

    Many are dominated by now, and need never be sorted.
    """
    current, rows = space.current, waiting.later.rows
    last = take_least_rows(waiting.later) if current[_ARRIVING] == EMPTY else current[_ARRIVING]
    if last == EMPTY:
        return False
    current[0], current[1] = rows[last, 0], -1  # no label has that word, so the next begins a run
    fronts, states, few_points = space.fronts, space.states.rows, not space.states.rows[END, IS_DIRECTORY]
    for row in range(first_in_chunk(last), last + 1):
        label = rows[unsigned(row), 1:]
        state = high_half(space.states.moves[unsigned(high_half(label[0])), TARGET_AND_ARC])
        is_dominated = is_weakly_dominated(fronts, states, state, label, packing, words)
        if few_points:  # with many, the test costs more than the heap
            is_dominated |= is_weakly_dominated(fronts, states, END, label, packing, words)
        if not is_dominated:
            heap_push(space.heap, label, words)
    current[_ARRIVING] = release_chunk(waiting.later, last)
    return True


@inline
def _pop(space: Workspace, packing: Packing, words: int) -> int:
    """The tag of the heap's least label, whose words become the current ones.

    A new run is tested against the routes.
    """
    label, current, changed = space.heap[1], space.current, 0
    for word in range(1, words):
        changed |= current[unsigned(word)] ^ label[unsigned(word)]
        current[unsigned(word)] = label[unsigned(word)]
    if changed:
        current[_RUN_BEGAN] = space.settled[0, 0] + 1
        current[_RUN_IS_DOMINATED] = is_weakly_dominated(space.fronts, space.states.rows, END, current, packing, words)
    tag: int = label[0]
    drop_least(space.heap, words)
    return tag


@inline
def _extend(space: Workspace, waiting: Waiting, parent: int, move: int, masks: Integers, words: int) -> bool:
    """Queue the label `parent` extended by `move`, unless that passes a limit. False if a field overflows."""
    current, row, rise = space.current, space.states.moves[unsigned(move)], 0
    key, tag = current[0] + row[RISE], pair(move, parent)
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
        rise |= row[unsigned(RISE + each)]
    if row[RISE]:
        _write(waiting.later.rows[unsigned(add_row(waiting.later, key)), 1:], tag, current, row, words)
    elif rise:
        _write(waiting.scratch, tag, current, row, words)
        heap_push(space.heap, waiting.scratch, words)
    else:
        waiting.run[0] += 1
        waiting.run[unsigned(waiting.run[0])] = tag
    return True


@inline
def _write(label: Integers, tag: int, current: Integers, move: Integers, words: int) -> None:
    label[0] = tag
    for word in range(1, words):
        label[unsigned(word)] = current[unsigned(word)] + move[unsigned(RISE + word)]
