"""A hash table with open addressing that numbers its 64-bit keys from 1, in the order in which they first come."""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Indices, Integers, wide
from manyways.solver.kernels.compiler import inline, kernel

_GOLDEN_RATIO = -0x61C8864680B583EB  # 2**64 / 1.618..., as a signed word: Fibonacci hashing


class HashTable(NamedTuple):
    keys: Integers  # [number]; entry 0 counts the keys
    slots: Indices  # [slot] -> a number, or 0 where it is free. Twice as long as `keys`, and a power of two


@kernel
def new_table(capacity: int) -> HashTable:
    """An empty table for fewer than `capacity` keys, which is a power of two."""
    return HashTable(np.zeros(capacity, np.int64), np.zeros(2 * capacity, np.int32))


@inline
def key_count(table: HashTable) -> int:
    return table.keys[0]  # type: ignore[no-any-return]


@inline
def number_of(table: HashTable, key: int) -> int:
    """The number of `key`, which is entered if it is new. The caller makes sure that there is room."""
    mask = len(table.slots) - 1
    slot = (key ^ key >> 32) * _GOLDEN_RATIO >> 32 & mask
    while table.slots[slot] and table.keys[table.slots[slot]] != key:
        slot = slot + 1 & mask
    if table.slots[slot] == 0:
        table.keys[0] += 1
        table.slots[slot], table.keys[table.keys[0]] = table.keys[0], key
    return wide(table.slots[slot])


@inline
def is_new(table: HashTable, key: int) -> bool:
    """Enter `key`, and say whether it was missing."""
    before = key_count(table)
    return number_of(table, key) > before


@kernel
def with_room(table: HashTable, more: int) -> HashTable:
    """`table`, or a larger copy, that can take `more` keys."""
    capacity = len(table.keys)
    while key_count(table) + more >= capacity:
        capacity *= 2
    if capacity == len(table.keys):
        return table
    larger = new_table(capacity)
    for number in range(1, key_count(table) + 1):
        number_of(larger, table.keys[number])
    return larger
