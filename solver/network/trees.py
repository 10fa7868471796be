"""Shortest-path trees under one weight for each arc, by Dijkstra's algorithm.

Where turns weigh something, the search runs over states: a node with the heading of the last arc that was followed.
Otherwise a state is a node.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.solver.kernels.arrays import UNREACHED, Bools, Floats, Indices, Integers, unsigned, wide
from manyways.solver.kernels.bits import is_set, leading_zeros
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.kernels.prefetch import prefetch
from manyways.solver.kernels.radix_heap import (
    LAST,
    LINK,
    NONE,
    PAYLOAD,
    Queue,
    enlarged,
    has_room,
    new_item,
    new_queue,
    push,
    release,
    restart,
    take_least,
)
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import ARRIVES, HEADINGS, LEAVES, NO_HEADING, Network
from manyways.solver.search.budget import Budget

ROOT = -1  # in `parents`
NO_NODE = -1
HEADING_BITS = 3
BEST_HEADING = 12  # the lowest of its bits in `straight`
_SAMPLED_ARCS = 32
_STOPPED = -1  # in place of an item of the queue
_MARGIN_BITS = 4  # a tree stops once its distances are a sixteenth more than that of the node that it is grown to
_STATE, _DISTANCE = PAYLOAD, PAYLOAD + 1  # of an item of the queue
_BATCH, _BATCH_ARCS = 64, 512  # the states that are settled together, and about the most arcs that they have
_BATCHES_BETWEEN_CHECKS = 1 << 10
_MOST_WEIGHT = 2.0**33  # of an arc, so that no path of up to 2**28 arcs can overflow


class Weights(NamedTuple):
    """One row for each cost under which trees are grown."""

    arcs: Integers  # [row, arc]
    turns: Integers  # [row]


class Trees(NamedTuple):
    """For each row of weights, a tree for each root. They lead to their roots if they were grown backward."""

    distances: Integers  # [row, root, node], or UNREACHED. A turn at the node itself is not counted
    # [row, root, node], or without nodes where no turn weighs anything. Two things in one number. Bit h says that a
    # route with heading h achieves the distance without a turn here, as one with NO_HEADING always does. The bits from
    # BEST_HEADING on are the heading of the node's best state.
    straight: NDArray[np.uint16]
    # [state], for the tree that was grown last: `arc << HEADING_BITS | heading`, where the arc leads towards the root,
    # and the heading is that of the state at its other end
    parents: Indices


def weighted(network: Network, weights: Floats) -> Weights:
    """The arcs and turns under one weight for each column, rounded down so that distances stay lower bounds."""
    arcs = np.empty((1, len(network.heads)), np.int64)
    _weigh(network.costs, weights * (1 - 1e-12), arcs[0])
    return Weights(arcs, np.array([min(weights @ network.turn_costs * (1 - 1e-12), _MOST_WEIGHT)], np.int64))


@tight
def _weigh(costs: Integers, weights: Floats, arcs: Integers) -> None:
    for arc in range(len(arcs)):
        total = 0.0
        for column in range(len(weights)):
            total += weights[column] * costs[column, arc]
        arcs[arc] = min(total, _MOST_WEIGHT)


def grow_all(network: Network, weights: Weights, roots: Indices, count: int, budget: Budget) -> Trees:
    """`count` backward trees for each row, as in `grow`, on the budget's threads. It has no use for `parents`."""
    return grow_to(network, weights, roots, count, NO_NODE, budget)[0]


def grow_to(
    network: Network, weights: Weights, roots: Indices, count: int, node: int, budget: Budget
) -> tuple[Trees, bool]:
    """As `grow_all`, but a tree may stop soon after `node`. Also says whether one did."""
    rows, nodes, turning = len(weights.turns), len(network.marks), bool(weights.turns.any())
    workers = min(budget.threads, rows * count)  # each has its own states
    if (
        rows * count * nodes * (10 if turning else 8) + workers * nodes * (12 * HEADINGS if turning else 4)
        > budget.memory
    ):
        raise MemoryError
    trees = new_trees(rows, count, nodes, turning)

    def grow_part(numbers: range, stop: Bools) -> bool:
        own = trees._replace(parents=np.empty_like(trees.parents))
        return grow(network, weights, roots, True, own, numbers.start, numbers.stop, node, stop)

    each = -(-rows * count // budget.threads)
    parts = [range(first, min(first + each, rows * count)) for first in range(0, rows * count, each)]
    return trees, any(budget.run_all(rows * count * len(network.heads), [partial(grow_part, part) for part in parts]))


def grow_one(network: Network, weights: Weights, roots: Indices, backward: bool, stop: Bools) -> Trees:
    """One tree for all `roots` together, under the only row of `weights`."""
    trees = new_trees(1, 1, len(network.marks), bool(weights.turns[0]))
    grow(network, weights, roots, backward, trees, 0, 1, NO_NODE, stop)
    return trees


@kernel
def new_trees(rows: int, count: int, nodes: int, turning: bool) -> Trees:
    return Trees(
        np.empty((rows, count, nodes), np.int64),
        np.empty((rows, count, nodes if turning else 0), np.uint16),
        np.empty(nodes << HEADING_BITS if turning else nodes, np.int32),
    )


class _Search(NamedTuple):
    weights: Integers  # [arc]
    turn: int
    backward: bool
    distances: Integers  # [node]
    by_state: Integers  # [state]: its distance. Without turns, this is `distances`
    parents: Indices
    coarseness: int  # the low bits of a distance that the queue leaves out
    batch: Integers  # [state of the batch]: the state, and its distance
    improved: Integers  # [arc that improved a state]: the state, its distance, and its parent


@kernel
def grow(
    network: Network,
    weights: Weights,
    roots: Indices,
    backward: bool,
    trees: Trees,
    first: int,
    last: int,
    node: int,
    stop: Bools,
) -> bool:
    """Grow the trees numbered `first` up to `last`, counted through all rows.

    Each has one of `roots`, but the last of a row has all that remain. Unless `node` is NO_NODE, no turn may
    weigh anything, and a tree stops soon after that node, unless it is half grown by then. Its key then stands for all
    greater distances, which leaves them consistent lower bounds. Returns whether any tree stopped so.
    """
    count, nodes = trees.distances.shape[1:]
    queue, has_stopped = new_queue(2 * _BATCH_ARCS + HEADINGS * len(roots), 2), False
    by_state = np.empty(len(trees.parents) if len(trees.parents) > nodes else 0, np.int64)
    batch, improved = np.empty((_BATCH, 2), np.int64), np.empty((_BATCH_ARCS + network.degree, 3), np.int64)
    for number in range(first, last):
        if is_set(stop):  # the queue still holds the items of an unfinished tree, so it has no room for new roots
            break
        row, root = divmod(number, count)
        arcs, turn, distances = weights.arcs[row], weights.turns[row], trees.distances[row, root]
        states = by_state if turn else distances
        search = _Search(arcs, turn, backward, distances, states, trees.parents, _coarseness(arcs), batch, improved)
        _begin(by_reference(search), queue, roots[root : root + 1 if root + 1 < count else len(roots)])
        waiting, settled = take_least(queue), 0
        while waiting > NONE and not is_set(stop):
            if not has_room(queue, len(improved)):
                queue = enlarged(queue)
            waiting, settled = _settle(by_reference(network), by_reference(search), queue, waiting, settled, node)
        if waiting == _STOPPED:
            has_stopped |= _cap(by_reference(search), queue)
        _mark_straight(by_reference(search), trees.straight[row, root])
    return has_stopped


@inline
def _coarseness(weights: Integers) -> int:
    """States whose distances differ by less than the lightest arc cannot improve each other (Dinitz, 1978).

    It takes the lightest of a sample. The few states that a lighter arc improves are merely queued again.
    """
    least = UNREACHED
    for arc in range(0, len(weights), len(weights) // _SAMPLED_ARCS | 1):
        least = min(least, weights[arc] or UNREACHED)
    least %= UNREACHED
    return 63 - leading_zeros(least | 1)  # type: ignore[no-any-return]


@inline
def _begin(search: _Search, queue: Queue, roots: Indices) -> None:
    for node in range(len(search.distances)):
        search.distances[node] = UNREACHED
    for state in range(len(search.by_state) if search.turn else 0):
        search.by_state[state] = UNREACHED
    restart(queue)
    headings = HEADINGS if search.turn else 1
    for root in roots:
        for state in range(root * headings, (root + 1) * headings):
            search.distances[root] = search.by_state[state] = 0
            search.parents[state], item = ROOT, new_item(queue)
            queue.items[item, _STATE], queue.items[item, _DISTANCE] = state, 0
            push(queue, item, 0)


@inline
def _settle(network: Network, search: _Search, queue: Queue, waiting: int, settled: int, last: int) -> tuple[int, int]:
    """Settle states in order of distance, from the item `waiting` on. All distances below the present key are final.

    Returns the next item, NONE or _STOPPED; and the count of `settled` states.

    Whether an item is outdated, and whether an arc improves a state, is more than the processor can predict. So a batch
    of states goes through three loops that branch on neither, and the cache misses of several states overlap.
    """
    for _ in range(_BATCHES_BETWEEN_CHECKS):
        if waiting == NONE or not has_room(queue, len(search.improved)):
            break
        key, may_stop = queue.index_[LAST] << search.coarseness, last != NO_NODE and 2 * settled < len(search.distances)
        if may_stop and key - (key >> _MARGIN_BITS) > search.distances[unsigned(last)]:
            return _STOPPED, settled
        waiting, count = _take_batch(network, search, queue, waiting)
        settled += count
        for row in range(_relax(network, search, count)):
            state, distance, item = search.improved[row, 0], search.improved[row, 1], new_item(queue)
            search.parents[unsigned(state)] = search.improved[row, 2]
            queue.items[unsigned(item), _STATE], queue.items[unsigned(item), _DISTANCE] = state, distance
            push(queue, item, distance >> search.coarseness)
        if waiting == NONE:
            waiting = take_least(queue)
    return waiting, settled


@inline
def _take_batch(network: Network, search: _Search, queue: Queue, waiting: int) -> tuple[int, int]:
    """Move items of one key to the batch, unless they are outdated. Returns the next item, and the batch's size."""
    first, count, arcs = network.first_in if search.backward else network.first_out, 0, 0
    while waiting != NONE and count < _BATCH and arcs < _BATCH_ARCS:
        item = unsigned(waiting)  # unsigned indices spare numba's test for a negative one
        state, distance, waiting = queue.items[item, _STATE], queue.items[item, _DISTANCE], queue.items[item, LINK]
        release(queue, wide(item))
        search.batch[unsigned(count), 0], search.batch[unsigned(count), 1] = state, distance
        count += distance == search.by_state[unsigned(state)]
        node = state >> (HEADING_BITS if search.turn else 0)
        arcs += first[unsigned(node + 1)] - first[unsigned(node)]
        prefetch(network.in_arcs if search.backward else network.heads, first[unsigned(node)])
        prefetch(search.weights, first[unsigned(node)])
    return waiting, count


@inline
def _relax(network: Network, search: _Search, size: int) -> int:
    """Follow the arcs of the batch, and list those that improved a state. Returns how many."""
    distances, by_state, improved, turn, count = search.distances, search.by_state, search.improved, search.turn, 0
    first, ends = (network.first_in, network.tails) if search.backward else (network.first_out, network.heads)
    near, far = (ARRIVES, LEAVES) if search.backward else (LEAVES, ARRIVES)
    bits = HEADING_BITS if turn else 0
    for entry in range(size):
        state, distance = search.batch[entry, 0], search.batch[entry, 1]
        node, heading = state >> bits, state & (1 << bits) - 1
        for place in range(first[unsigned(node)], first[unsigned(node + 1)]):
            arc = np.uint32(network.in_arcs[np.uint32(place)] if search.backward else place)
            other = reached = np.uint32(ends[arc])
            further = distance + search.weights[arc]
            if turn:
                further += turn * (network.headings[arc, near] != heading)
                reached = np.uint32(other << bits | network.headings[arc, far])
                if further >= distances[other] + turn:  # the node's best state does as well, even after a turn
                    continue
                distances[other] = min(distances[other], further)
            row, before = unsigned(count), by_state[reached]
            improved[row, 0], improved[row, 1], improved[row, 2] = reached, further, arc << HEADING_BITS | heading
            by_state[reached], count = min(before, further), count + (further < before)
    return count


@inline
def _cap(search: _Search, queue: Queue) -> bool:
    """Lower all distances to the key at which the tree stopped, and empty the queue. Says whether it lowered any."""
    key, lowered = queue.index_[LAST] << search.coarseness, False
    for node in range(len(search.distances)):
        lowered |= search.distances[node] > key
        search.distances[node] = min(search.distances[node], key)
    for entry in range(len(queue.index_)):
        queue.index_[entry] = 0
    return lowered


@inline
def _mark_straight(search: _Search, straight: NDArray[np.uint16]) -> None:
    for node in range(len(straight)):
        marks, best = 1 << NO_HEADING, 0
        for heading in range(HEADINGS):
            extra = search.by_state[node << HEADING_BITS | heading] - search.distances[node] if search.turn else 0
            marks |= (extra < search.turn or extra == 0) << heading
            best = heading if extra == 0 and search.turn else best
        straight[node] = marks | best << BEST_HEADING
