"""A priority queue for keys that never fall below the last one taken: a radix heap in base 64.

A key's bucket is its highest digit that differs from the last key. Small whole costs, the usual case, land in their
final bucket at once; large ones move down at most once for each digit.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Integers
from manyways.solver.kernels.bits import leading_zeros, lowest_bit
from manyways.solver.kernels.compiler import inline, kernel

KEY, LINK, PAYLOAD = range(3)  # an item's columns; the payload may go on for more
NONE = 0  # row 0 is no item, so an index of zeros is an empty queue

_LEVELS = 11
_LAST, _SPARE, _USED, _MASKS = range(4)
_BUCKETS = _MASKS + _LEVELS


class Queue(NamedTuple):
    items: Integers  # [item, column]
    index_: Integers  # the last key, the first spare item, the rows used, a mask for each level, the buckets


INDEX_SIZE = _BUCKETS + 64 * _LEVELS


@kernel
def new_queue(capacity: int, payload: int) -> Queue:
    return Queue(np.empty((capacity, PAYLOAD + payload), np.int64), np.zeros(INDEX_SIZE, np.int64))


@inline
def has_room(queue: Queue, items: int) -> bool:
    return queue.index_[_USED] + items < len(queue.items)  # type: ignore[no-any-return]


@inline
def restart(queue: Queue) -> None:
    """Let an empty queue take keys from 0 again."""
    queue.index_[_LAST] = 0


@inline
def new_item(queue: Queue) -> int:
    item: int = queue.index_[_SPARE]
    if item == NONE:
        item = queue.index_[_USED] = queue.index_[_USED] + 1
    else:
        queue.index_[_SPARE] = queue.items[item, LINK]
    return item


@inline
def release(queue: Queue, item: int) -> None:
    queue.items[item, LINK] = queue.index_[_SPARE]
    queue.index_[_SPARE] = item


@inline
def push(queue: Queue, item: int, key: int) -> None:
    level = (63 - leading_zeros(key ^ queue.index_[_LAST] | 1)) * 43 >> 8  # the highest differing bit, over 6
    digit = key >> 6 * level & 63
    bucket = _BUCKETS + 64 * level + digit
    queue.items[item, KEY] = key
    queue.items[item, LINK] = queue.index_[bucket]
    queue.index_[bucket] = item
    queue.index_[_MASKS + level] |= 1 << digit


@inline
def take_least(queue: Queue) -> int:
    """Remove all items of the least key. Returns the first, from which LINK leads on, or NONE."""
    level = 0
    while level < _LEVELS:
        mask = queue.index_[_MASKS + level]
        if mask == 0:
            level += 1
            continue
        bucket = _BUCKETS + 64 * level + lowest_bit(mask)
        item: int = queue.index_[bucket]
        queue.index_[bucket] = NONE
        queue.index_[_MASKS + level] = mask & mask - 1
        if level == 0 or queue.items[item, LINK] == NONE:
            queue.index_[_LAST] = queue.items[item, KEY]
            return item
        queue.index_[_LAST] = queue.items[item, KEY] >> 6 * level << 6 * level
        while item != NONE:
            following = queue.items[item, LINK]
            push(queue, item, queue.items[item, KEY])
            item = following
        level = 0
    return NONE


@kernel
def enlarged(queue: Queue) -> Queue:
    """With four times the rows."""
    items = np.empty((4 * len(queue.items), queue.items.shape[1]), np.int64)
    for item in range(len(queue.items)):
        for column in range(items.shape[1]):
            items[item, column] = queue.items[item, column]
    return Queue(items, queue.index_)
