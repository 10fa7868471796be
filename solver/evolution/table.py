"""A hash table that numbers 64-bit hashes in the order in which they first come."""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.kernels.compiler import inline, kernel


class Table(NamedTuple):
    keys: Integers  # [slot]
    numbers: Indices  # [slot]: the key's number plus one, or 0 where the slot is free
    size: Integers  # one number: how many keys it holds


@kernel
def new_table() -> Table:
    return Table(np.empty(64, np.int64), np.zeros(64, np.int32), np.zeros(1, np.int64))


@inline
def _slot(table: Table, key: int) -> int:
    last = len(table.keys) - 1
    slot = key & last
    while table.numbers[slot] and table.keys[slot] != key:
        slot = slot + 1 & last
    return slot


@inline
def number_of(table: Table, key: int) -> int:
    """The number of `key`, which is entered if it is new."""
    slot = _slot(table, key)
    if not table.numbers[slot]:
        table.size[0] += 1
        table.keys[slot], table.numbers[slot] = key, table.size[0]
    return table.numbers[slot] - 1  # type: ignore[no-any-return]


@inline
def is_new(table: Table, key: int) -> bool:
    """Enter `key`, and say whether it was missing."""
    size: int = table.size[0]
    return number_of(table, key) == size


@kernel
def with_room(table: Table, more: int) -> Table:
    """`table`, or a larger copy, that can take `more` keys."""
    slots = len(table.keys)
    if 2 * (table.size[0] + more) <= slots:
        return table
    while 2 * (table.size[0] + more) > slots:
        slots *= 2
    larger = Table(np.empty(slots, np.int64), np.zeros(slots, np.int32), table.size)
    for old in range(len(table.keys)):
        if table.numbers[old]:
            slot = _slot(larger, table.keys[old])
            larger.keys[slot], larger.numbers[slot] = table.keys[old], table.numbers[old]
    return larger
