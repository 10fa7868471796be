"""The label-setting loop of multi-objective A*, keeping ties.

Labels settle in lexicographic order of cost plus bound. So labels of equal cost settle in one run, and a tie at a
state is always with that state's newest label, which gains another parent instead of being expanded again.
"""

from manyways.solver.bounds.cost_to_go import Bounds
from manyways.solver.exact.fronts import insert, is_weakly_dominated
from manyways.solver.exact.heap import heap_pop, heap_push, heap_size
from manyways.solver.exact.packing import GUARDS, LIMIT, Packing
from manyways.solver.exact.pruning import Pruning, is_pruned
from manyways.solver.exact.states import (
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
from manyways.solver.exact.workspace import (
    FINISHED,
    NEXT_TIE,
    OVERFLOWED,
    PAUSED,
    Workspace,
    add_label,
    add_point,
    what_is_full,
)
from manyways.solver.kernels.arrays import Integers
from manyways.solver.kernels.compiler import inline, short_loops, tight
from manyways.solver.kernels.radix_heap import KEY, LINK, NONE, PAYLOAD, new_item, push, release, take_least
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import Network

# From the end of `Workspace.current`. A run is the labels with the same words.
_RUN_BEGAN = -1  # the first label of the present run
_RUN_IS_DOMINATED = -2  # by a route that has been found
_RUN_WAITING = -3  # the first waiting item of the run; LINK leads on
BAD_WORD, BAD_GUARDS = -4, -5  # which fields have overflowed


@tight
@short_loops
def advance(
    space: Workspace, network: Network, bounds: Bounds, packing: Packing, pruning: Pruning | None, steps: int
) -> int:
    """`_advance`, for Python."""
    references = by_reference(space), by_reference(network), by_reference(bounds)
    return _advance(*references, by_reference(packing), by_reference(pruning), steps)


@inline
def _advance(
    space: Workspace, network: Network, bounds: Bounds, packing: Packing, pruning: Pruning | None, steps: int
) -> int:
    """Take up to `steps` waiting labels, and settle and expand each that may lead to an optimal route.

    Throughout, no waiting label is lexicographically less than a settled one, so a settled label is never dominated
    later; and each optimal route has either been recorded, or has a prefix that is waiting. Returns why it stopped.
    """
    queue, states, current, words = space.queue, space.states, space.current, len(packing.masks)
    if current[_RUN_BEGAN] == 0:
        item = current[_RUN_WAITING] = new_item(queue)
        queue.items[item, LINK], queue.items[item, PAYLOAD], current[_RUN_BEGAN] = NONE, pair(INTO_START, 0), 1
    for _ in range(steps):
        full = what_is_full(space, network.degree, words)
        if full:
            return full
        item = current[_RUN_WAITING]
        if item != NONE:
            current[_RUN_WAITING] = queue.items[item, LINK]
        elif heap_size(space.heap):
            item = _pop(space, packing, words)
        elif _refill(space, packing, words):
            continue
        else:
            return FINISHED
        move, parent = high_half(queue.items[item, PAYLOAD]), low_half(queue.items[item, PAYLOAD])
        state = high_half(states.moves[move, TARGET_AND_ARC])
        release(queue, item)
        row = states.rows[state]
        if row[NEWEST] >= current[_RUN_BEGAN]:
            space.settled[row[NEWEST], NEXT_TIE] = add_label(space, move, parent, space.settled[row[NEWEST], NEXT_TIE])
            continue
        if current[_RUN_IS_DOMINATED] or is_weakly_dominated(space.fronts, state, current, packing, words):
            continue
        if state != END and is_pruned(pruning, states, bounds, packing, state, current):
            continue
        insert(space.fronts, state, current, packing, words)
        label = row[NEWEST] = add_label(space, move, parent, 0)
        if state == END:
            add_point(space, current, label, words)
            continue
        if row[FIRST_MOVE] == 0:
            add_moves(states, network, bounds, packing, state)
        back = low_half(states.moves[move, HEAD_AND_BACK])
        for onward in range(row[FIRST_MOVE], row[LAST_MOVE]):
            is_loop = high_half(states.moves[onward, HEAD_AND_BACK]) == back
            if not (is_loop or _extend(space, label, onward, packing.masks, words)):
                return OVERFLOWED
    return PAUSED


@inline
def _refill(space: Workspace, packing: Packing, words: int) -> bool:
    """Move the labels of the next leading cost to the heap. Most are dominated by now, and need never be sorted."""
    queue = space.queue
    item = take_least(queue)
    if item == NONE:
        return False
    while item != NONE:
        following, costs = queue.items[item, LINK], queue.items[item, PAYLOAD:]
        state = high_half(space.states.moves[high_half(costs[0]), TARGET_AND_ARC])
        if is_weakly_dominated(space.fronts, state, costs, packing, words):
            release(queue, item)
        else:
            heap_push(space.heap, queue.items, item, words)
        item = following
    return True


@inline
def _pop(space: Workspace, packing: Packing, words: int) -> int:
    """The heap's least item. If it begins a new run, test its costs against the routes found so far."""
    items, current = space.queue.items, space.current
    item = heap_pop(space.heap, items, words)
    changed = current[0] ^ items[item, KEY]
    current[0] = items[item, KEY]
    for word in range(1, words):
        changed |= current[word] ^ items[item, PAYLOAD + word]
        current[word] = items[item, PAYLOAD + word]
    if changed:
        current[_RUN_BEGAN] = space.settled[0, 0] + 1
        current[_RUN_IS_DOMINATED] = is_weakly_dominated(space.fronts, END, current, packing, words)
    return item


@inline
def _extend(space: Workspace, label: int, move: int, masks: Integers, words: int) -> bool:
    """Queue `label` extended by `move`, unless that passes a limit. False if a field overflows."""
    queue, current, rises = space.queue, space.current, space.states.moves[move, RISE:]
    key = current[0] + rises[0]
    if key > masks[0, LIMIT]:
        return True
    item, rise = new_item(queue), 0
    for word in range(1, words):
        costs, guards = current[word] + rises[word], masks[word, GUARDS]
        if costs & guards:
            current[BAD_WORD], current[BAD_GUARDS] = word, costs & guards
            return False
        if (masks[word, LIMIT] | guards) - costs & guards != guards:
            release(queue, item)
            return True
        queue.items[item, PAYLOAD + word] = costs
        rise |= rises[word]
    queue.items[item, KEY], queue.items[item, PAYLOAD] = key, pair(move, label)
    if rises[0]:
        push(queue, item, key)
    elif rise:
        heap_push(space.heap, queue.items, item, words)
    else:
        queue.items[item, LINK], current[_RUN_WAITING] = current[_RUN_WAITING], item
    return True
