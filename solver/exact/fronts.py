"""Each state's front: the packed costs, but for the leading word, of its labels that no later one weakly dominates.

Labels settle in rising order, so the leading word never decides. All fronts share one pool. A front of `room` labels
keeps word w of label i at `place + (w - 1) * room + i`, where vector instructions test LANES labels at once.
"""

from manyways.solver.exact.packing import COMPARED, GUARDS
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.kernels.bits import LANES, lanes_with, lowest_bit
from manyways.solver.kernels.compiler import inline

PLACE, SIZE, ROOM = range(3)  # the first columns of a state
_ALL = (1 << LANES) - 1


@inline
def is_weakly_dominated(pool: Integers, front: Indices, costs: Integers, masks: Integers, words: int) -> bool:
    """Whether some label of `front` is nowhere worse than `costs`. The newest are the likeliest."""
    if front[SIZE] == 0:
        return False
    offset = (front[SIZE] - 1) & -LANES
    present = (1 << front[SIZE] - offset) - 1
    while offset >= 0:
        for word in range(1, words):
            place = front[PLACE] + (word - 1) * front[ROOM] + offset
            present &= lanes_with(pool, place, costs[word] | masks[word, GUARDS], -1, masks[word, COMPARED])
        if present:
            return True
        offset, present = offset - LANES, _ALL
    return False


@inline
def insert(pool: Integers, used: int, front: Indices, costs: Integers, masks: Integers, words: int) -> int:
    """Add `costs` to `front` in place of the labels that it weakly dominates. Returns how much of the pool is used."""
    # `+ 0` widens to 64 bits, so that numba gives each variable one type.
    size, room, first = front[SIZE] + 0, front[ROOM] + 0, front[PLACE] + 0
    offset = 0
    while offset < size:
        dominated = _ALL if size - offset >= LANES else (1 << size - offset) - 1
        for word in range(1, words):
            place = first + (word - 1) * room + offset
            dominated &= lanes_with(pool, place, masks[word, GUARDS] - costs[word], 1, masks[word, COMPARED])
        if dominated:
            size -= 1
            for word in range(words - 1):
                pool[first + word * room + offset + lowest_bit(dominated)] = pool[first + word * room + size]
        else:
            offset += LANES
    if size == room:
        larger = max(1, 2 * room)
        for word in range(words - 1):
            for i in range(size):
                pool[used + word * larger + i] = pool[first + word * room + i]
        first, room, used = used, larger, used + larger * (words - 1)
        front[PLACE], front[ROOM] = first, room
    for word in range(1, words):
        pool[first + (word - 1) * room + size] = costs[word]
    front[SIZE] = size + 1
    return used
