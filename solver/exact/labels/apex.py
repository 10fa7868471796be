"""The loop of the approximate search, after A*pex (Zhang, Salzman, Kumar, Felner, Hernández Ulloa and Koenig, 2022).

A label stands for a set of paths to its state. Its apex is nowhere above any of them, and its representative is one
of them that is within the tolerance of the apex. Both are held as cost plus bound, with a word for each column, so
extending a label raises both alike and keeps that true. Labels are ordered and pruned by their apexes.
"""

from typing import NamedTuple

from manyways.solver.bounds.cost_to_go import Bounds, to_next_stop
from manyways.solver.exact.labels.fronts import insert, is_weakly_dominated
from manyways.solver.exact.labels.heap import drop_least, heap_push, heap_size
from manyways.solver.exact.labels.packing import LIMIT, Packing
from manyways.solver.exact.labels.pruning import Pruning, is_pruned
from manyways.solver.exact.labels.states import (
    END,
    FIRST_MOVE,
    INTO_START,
    LAST_MOVE,
    NEWEST,
    RISE,
    TARGET_AND_ARC,
    States,
    add_moves,
    high_half,
    low_half,
    pair,
    parts_of,
)
from manyways.solver.exact.labels.workspace import (
    FINISHED,
    FULL_QUEUE,
    PAUSED,
    Workspace,
    add_label,
    add_point,
    what_is_full,
)
from manyways.solver.kernels.arrays import Floats, Integers, wide
from manyways.solver.kernels.compiler import inline, short_loops, tight
from manyways.solver.kernels.radix_heap import (
    KEY,
    LINK,
    NONE,
    PAYLOAD,
    Queue,
    has_room,
    new_item,
    new_queue,
    push,
    release,
    take_least,
)
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import Network

# An item's KEY is the apex's word 0, its PAYLOAD the move and parent, and the apex's other words follow. Then come the
# representative's words, and last the neighbours in the list of its state's waiting labels, which NEWEST leads to.
_NEXT, _PREVIOUS = -1, -2
_LEAST_SHARE = 0.01
_MERGED = -1  # in place of an item's move and parent
_HAS_BEGUN, _ARRIVING = -1, -2  # in `Workspace.current`. The second is the next item on its way to the heap


class Tolerances(NamedTuple):
    """Each array has an entry for each word. The factors are rounded down by more than floats err."""

    lowest: Integers  # the bound at the start, from which the word is counted
    merging: Floats  # by what factor a representative may exceed its apex: 1 under a limit, and 0 for no objective
    covering: float  # by what factor a route may exceed those that it stands for
    scratch: Integers


def new_waiting(capacity: int, words: int) -> Queue:
    return new_queue(8 * capacity, 2 * words + 2)


@tight
@short_loops
def advance(
    space: Workspace,
    queue: Queue,
    network: Network,
    bounds: Bounds,
    packing: Packing,
    pruning: Pruning,
    steps: int,
    tolerances: Tolerances,
) -> int:
    """`_advance`, for Python."""
    references = by_reference(space), by_reference(queue), by_reference(network), by_reference(bounds)
    return _advance(*references, by_reference(packing), by_reference(pruning), steps, by_reference(tolerances))


@inline
def _advance(
    space: Workspace,
    queue: Queue,
    network: Network,
    bounds: Bounds,
    packing: Packing,
    pruning: Pruning,
    steps: int,
    tolerances: Tolerances,
) -> int:
    """Take up to `steps` waiting labels.

    Each that is not pruned takes in all that it can at its state, and is expanded.

    Throughout, the leading costs of the apexes taken never fall; and each route within the limits is either within the
    tolerance of a recorded or known one, or is weakly dominated by the apex of a waiting label and its way on.
    """
    apex, words = space.current, len(packing.masks)
    if not apex[_HAS_BEGUN]:
        item, apex[_HAS_BEGUN] = new_item(queue), 1
        for column in range(queue.items.shape[1]):
            queue.items[item, column] = 0
        _enqueue(space, queue, item, pair(INTO_START, 0), words)
    for _ in range(steps):
        full = what_is_full(space, network.degree, words) if has_room(queue, network.degree) else FULL_QUEUE
        if full:
            return full
        if apex[_ARRIVING] != NONE or not heap_size(space.heap):
            if _refill(space, queue, words):
                continue
            return FINISHED
        item = space.heap[1, 0]
        drop_least(space.heap, words)
        label = queue.items[item]
        if label[PAYLOAD] != _MERGED:
            state = _unlink(space, queue, item)
            apex[0] = label[KEY]
            for word in range(1, words):
                apex[word] = label[PAYLOAD + word]
            if not _is_needless(space, bounds, packing, pruning, state, apex):
                _merge_waiting(space, queue, bounds, packing, pruning, tolerances, state, label)
                _settle(space, queue, network, bounds, packing, tolerances, state, label)
        release(queue, item)
    return PAUSED


@inline
def _refill(space: Workspace, queue: Queue, words: int) -> bool:
    """Move one label of the least leading cost to the heap. False if none is left."""
    item = space.current[_ARRIVING] if space.current[_ARRIVING] != NONE else take_least(queue)
    if item == NONE:
        return False
    space.current[_ARRIVING] = queue.items[item, LINK]
    if queue.items[item, PAYLOAD] == _MERGED:
        release(queue, item)
    else:
        _to_heap(space.heap, queue.items, item, words)
    return True


@inline
def _to_heap(heap: Integers, items: Integers, item: int, words: int) -> None:
    """In the heap, a label's tag is its item."""
    origin, items[item, PAYLOAD] = items[item, PAYLOAD], item
    heap_push(heap, items[item, PAYLOAD:], words)
    items[item, PAYLOAD] = origin


@inline
def _enqueue(space: Workspace, queue: Queue, item: int, origin: int, words: int) -> None:
    items, row = queue.items, space.states.rows[high_half(space.states.moves[high_half(origin), TARGET_AND_ARC])]
    items[item, PAYLOAD], items[item, _NEXT], items[item, _PREVIOUS] = origin, row[NEWEST], NONE
    items[row[NEWEST], _PREVIOUS] = item  # row 0 is no item, so this may write there
    row[NEWEST] = item
    if items[item, KEY] == space.current[0]:
        _to_heap(space.heap, items, item, words)
    else:
        push(queue, item, items[item, KEY])


@inline
def _unlink(space: Workspace, queue: Queue, item: int) -> int:
    """Take `item` off its state's list. Returns the state."""
    items = queue.items
    state = high_half(space.states.moves[high_half(items[item, PAYLOAD]), TARGET_AND_ARC])
    following, previous = items[item, _NEXT], items[item, _PREVIOUS]
    items[following, _PREVIOUS], items[previous, _NEXT] = previous, following
    if previous == NONE:
        space.states.rows[state, NEWEST] = following
    return state


@inline
def _is_needless(
    space: Workspace, bounds: Bounds, packing: Packing, pruning: Pruning, state: int, apex: Integers
) -> bool:
    """Whether a settled apex at the state is as good, or a recorded or known route is within the tolerance."""
    words = len(packing.masks)
    if is_weakly_dominated(space.fronts, space.states.rows, END, apex, packing, words):
        return True
    return state != END and (
        is_weakly_dominated(space.fronts, space.states.rows, state, apex, packing, words)
        or is_pruned(pruning, space.states, bounds, packing, state, apex)
    )


@tight
@short_loops
def _share_of_way(states: States, bounds: Bounds, objectives: int, state: int) -> float:
    """About how much of a route lies before `state`, going by the bounds. Merging there may use so much of its factor.

    Were all of it used up near the start, no labels could be merged further on, where there are the most.
    """
    (number, node, heading), left, counted = parts_of(states, state), 0.0, 0
    for column in range(objectives):
        if bounds.at_start[column] > 0:
            bound = to_next_stop(bounds, column, states.stages.keys[number], node, heading)
            left, counted = left + (bound + states.rests[number, column]) / bounds.at_start[column], counted + 1
    return min(max(1 - left / max(counted, 1), _LEAST_SHARE), 1.0)  # a Held-Karp bound can be negative


@inline
def _room_left(
    tolerances: Tolerances, representative: Integers, apex: Integers, other: Integers, share: float
) -> float:
    """The least part of its `share` of the tolerance that `representative` leaves unused over both apexes.

    Negative if it exceeds it.
    """
    least = 1.0
    for word in range(len(tolerances.lowest)):
        merged = min(apex[word], other[PAYLOAD + word]) if word else apex[0]  # `apex` was taken first
        if tolerances.merging[word] and representative[word] > merged:
            allowed = share * (tolerances.merging[word] - 1) * (merged + tolerances.lowest[word])
            if representative[word] - merged > allowed:
                return -1.0
            least = min(least, 1 - (representative[word] - merged) / allowed)
    return least


@inline
def _merge_waiting(
    space: Workspace,
    queue: Queue,
    bounds: Bounds,
    packing: Packing,
    pruning: Pruning,
    tolerances: Tolerances,
    state: int,
    label: Integers,
) -> None:
    items, apex, words, scratch = queue.items, space.current, len(packing.masks), tolerances.scratch
    item, own = space.states.rows[state, NEWEST], label[PAYLOAD + words :]
    share = 1.0 if state == END or item == NONE else _share_of_way(space.states, bounds, packing.objectives, state)
    while item != NONE:
        other = items[item]
        following, rival = other[_NEXT], other[PAYLOAD + words :]
        own_room, rival_room = (
            _room_left(tolerances, own, apex, other, share),
            _room_left(tolerances, rival, apex, other, share),
        )
        if max(own_room, rival_room) >= 0:
            _unlink(space, queue, item)
            lowers = False
            for word in range(words):
                scratch[word] = other[PAYLOAD + word] if word else other[KEY]
                lowers |= scratch[word] < apex[word]
            if not (lowers and _is_needless(space, bounds, packing, pruning, state, scratch)):
                for word in range(words):
                    apex[word] = min(apex[word], scratch[word])
                    own[word] = rival[word] if rival_room > own_room else own[word]
                label[PAYLOAD] = other[PAYLOAD] if rival_room > own_room else label[PAYLOAD]
            other[PAYLOAD] = _MERGED
        item = following


@inline
def _settle(
    space: Workspace,
    queue: Queue,
    network: Network,
    bounds: Bounds,
    packing: Packing,
    tolerances: Tolerances,
    state: int,
    label: Integers,
) -> None:
    states, apex, words, scratch = space.states, space.current, len(packing.masks), tolerances.scratch
    number, own = add_label(space, high_half(label[PAYLOAD]), low_half(label[PAYLOAD]), 0), label[PAYLOAD + words :]
    if state == END:
        # The front at the end holds the least costs that each route stands for. It does for its apex, and in the
        # leading column for every later one.
        add_point(space, own, number, words)
        for word in range(words):
            least = wide((own[word] + tolerances.lowest[word]) / tolerances.covering) + 1
            apex[word] = min(apex[word], max(least - tolerances.lowest[word], 0)) if word else apex[0]
    insert(space.fronts, space.states.rows, state, apex, packing, words)
    if state != END and states.rows[state, FIRST_MOVE] == 0:
        add_moves(states, network, bounds, packing, state)
    for move in range(states.rows[state, FIRST_MOVE], states.rows[state, LAST_MOVE]):
        rises, is_within_limits = states.moves[move, RISE:], True
        for word in range(words):
            scratch[word] = apex[word] + rises[word]
            is_within_limits &= scratch[word] <= packing.masks[word, LIMIT]
        target = high_half(states.moves[move, TARGET_AND_ARC])
        if is_within_limits and not is_weakly_dominated(
            space.fronts, space.states.rows, target, scratch, packing, words
        ):
            item = new_item(queue)
            for word in range(words):
                queue.items[item, PAYLOAD + word if word else KEY] = scratch[word]
                queue.items[item, PAYLOAD + words + word] = own[word] + rises[word]
            _enqueue(space, queue, item, pair(move, number), words)
