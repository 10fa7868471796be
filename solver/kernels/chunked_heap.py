"""A radix heap, as in `radix_heap`, whose buckets hold their rows by value, in chunks.

With millions of waiting rows, following a link to each costs a cache miss. Here a bucket is written and read in runs of
CHUNK rows. The price is that a row has no lasting place.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Integers, unsigned
from manyways.solver.kernels.bits import lowest_bit
from manyways.solver.kernels.compiler import inline, kernel
from manyways.solver.kernels.radix_heap import BUCKETS, INDEX_SIZE, LAST, LEVELS, MASKS, SPARE, USED, mark_bucket

CHUNK = 16  # rows, of which the first only links to the bucket's previous chunk
EMPTY = 0  # in place of a row: chunk 0 is not used
_ROOM = 66 * CHUNK  # spreading a bucket over 64 others may begin a chunk in each


class ChunkedHeap(NamedTuple):
    rows: Integers  # [row]: the key, then what the caller likes
    index_: Integers  # as a `Queue`'s. A bucket holds its last row


@kernel
def new_chunked_heap(capacity: int, columns: int) -> ChunkedHeap:
    return ChunkedHeap(np.empty((capacity + 2 * _ROOM, columns), np.int64), np.zeros(INDEX_SIZE, np.int64))


@inline
def has_room_for(heap: ChunkedHeap, rows: int) -> bool:
    return heap.index_[USED] + rows * CHUNK + _ROOM < len(heap.rows)  # type: ignore[no-any-return]


@inline
def add_row(heap: ChunkedHeap, key: int) -> int:
    """Returns the row, whose other columns the caller fills in."""
    index = heap.index_
    bucket = unsigned(mark_bucket(index, key))
    row: int = index[bucket] + 1
    if row == 1 or row % CHUNK == 0:
        chunk = index[SPARE]
        if chunk == EMPTY:
            chunk = index[USED] = index[USED] + CHUNK
        else:
            index[SPARE] = heap.rows[chunk, 0]
        heap.rows[chunk, 0], row = row - 1, chunk + 1
    index[bucket], heap.rows[unsigned(row), 0] = row, key
    return row


@inline
def first_in_chunk(last: int) -> int:
    return (last & -CHUNK) + 1


@inline
def release_chunk(heap: ChunkedHeap, last: int) -> int:
    """Free the chunk that ends with the row `last`. Returns the last row of the bucket's previous chunk, or EMPTY."""
    chunk = last & -CHUNK
    previous: int = heap.rows[chunk, 0]
    heap.rows[chunk, 0], heap.index_[SPARE] = heap.index_[SPARE], chunk
    return previous


@inline
def take_least_rows(heap: ChunkedHeap) -> int:
    """Remove all rows of the least key. Returns the last of them, or EMPTY. The caller releases their chunks."""
    index, rows, level = heap.index_, heap.rows, 0
    while level < LEVELS:
        mask = index[MASKS + level]
        if mask == 0:
            level += 1
            continue
        bucket = BUCKETS + 64 * level + lowest_bit(mask)
        last: int = index[bucket]
        index[bucket], index[MASKS + level] = EMPTY, mask & mask - 1
        least = most = rows[last, 0]
        part = last if level else EMPTY
        while part != EMPTY:
            for row in range(first_in_chunk(part), part + 1):
                least, most = min(least, rows[unsigned(row), 0]), max(most, rows[unsigned(row), 0])
            part = rows[part & -CHUNK, 0]
        index[LAST] = least
        if least == most:
            return last
        while last != EMPTY:  # the bucket's rows spread over the lower levels
            for row in range(first_in_chunk(last), last + 1):
                moved = unsigned(add_row(heap, rows[unsigned(row), 0]))
                for column in range(1, rows.shape[1]):
                    rows[moved, column] = rows[unsigned(row), column]
            last = release_chunk(heap, last)
        level = 0
    return EMPTY
