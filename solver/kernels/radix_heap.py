"""A priority queue for keys that never fall below the last one taken: a radix heap in base 64.

A key's bucket is its highest digit that differs from the last key. Small whole costs, the usual case, land in their
final bucket at once; large ones move down at most once for each digit.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Integers, unsigned
from manyways.solver.kernels.bits import leading_zeros, lowest_bit
from manyways.solver.kernels.compiler import inline, kernel

KEY, LINK, PAYLOAD = range(3)  # an item's columns; the payload may go on for more
NONE = 0  # row 0 is no item, so an index of zeros is an empty queue

LEVELS = 11
LAST, SPARE, USED, MASKS = range(4)
BUCKETS = MASKS + LEVELS


class Queue(NamedTuple):
    items: Integers  # [item, column]
    index_: Integers  # the last key, the first spare item, the rows used, a mask for each level, the buckets


INDEX_SIZE = BUCKETS + 64 * LEVELS


@kernel
def new_queue(capacity: int, payload: int) -> Queue:
    return Queue(np.empty((capacity, PAYLOAD + payload), np.int64), np.zeros(INDEX_SIZE, np.int64))


@inline
def has_room(queue: Queue, items: int) -> bool:
    return queue.index_[USED] + items < len(queue.items)  # type: ignore[no-any-return]


@inline
def restart(queue: Queue) -> None:
    """Let an empty queue take keys from 0 again."""
    queue.index_[LAST] = 0


@inline
def new_item(queue: Queue) -> int:
    item: int = queue.index_[SPARE]
    if item == NONE:
        item = queue.index_[USED] = queue.index_[USED] + 1
    else:
        queue.index_[SPARE] = queue.items[unsigned(item), LINK]
    return item


@inline
def release(queue: Queue, item: int) -> None:
    queue.items[unsigned(item), LINK] = queue.index_[SPARE]
    queue.index_[SPARE] = item


@inline
def mark_bucket(index: Integers, key: int) -> int:
    """The place in `index` of the bucket for `key`, which is marked as in use."""
    level = (63 - leading_zeros(key ^ index[LAST] | 1)) * 43 >> 8  # the highest differing bit, over 6
    digit = key >> 6 * level & 63
    index[unsigned(MASKS + level)] |= 1 << digit
    return BUCKETS + 64 * level + digit  # type: ignore[no-any-return]


@inline
def push(queue: Queue, item: int, key: int) -> None:
    bucket, row = unsigned(mark_bucket(queue.index_, key)), unsigned(item)
    queue.items[row, KEY], queue.items[row, LINK] = key, queue.index_[bucket]
    queue.index_[bucket] = item


@inline
def take_least(queue: Queue) -> int:
    """Remove all items of the least key. Returns the first, from which LINK leads on, or NONE."""
    level = 0
    while level < LEVELS:
        mask = queue.index_[MASKS + level]
        if mask == 0:
            level += 1
            continue
        bucket = BUCKETS + 64 * level + lowest_bit(mask)
        item: int = queue.index_[bucket]
        queue.index_[bucket] = NONE
        queue.index_[MASKS + level] = mask & mask - 1
        if level == 0 or queue.items[item, LINK] == NONE:
            queue.index_[LAST] = queue.items[item, KEY]
            return item
        queue.index_[LAST] = queue.items[item, KEY] >> 6 * level << 6 * level
        while item != NONE:
            following = queue.items[unsigned(item), LINK]
            push(queue, item, queue.items[unsigned(item), KEY])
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
