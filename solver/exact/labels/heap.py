"""A binary heap of labels that share their leading cost, in lexicographic order of their other words.

A row is a label with a tag in place of word 0. Row 0 holds the size.
"""

from manyways.solver.kernels.arrays import Integers, unsigned
from manyways.solver.kernels.compiler import inline


@inline
def heap_size(heap: Integers) -> int:
    return heap[0, 0]  # type: ignore[no-any-return]


@inline
def copy_label(source: Integers, target: Integers, words: int) -> None:
    target[0], target[1] = source[0], source[1]
    for word in range(2, words):
        target[unsigned(word)] = source[unsigned(word)]


@inline
def _precedes(one: Integers, other: Integers, words: int) -> bool:
    if words > 2 and one[1] == other[1]:
        for word in range(2, words):
            if one[word] != other[word]:
                return one[word] < other[word]  # type: ignore[no-any-return]
    return one[1] < other[1]  # type: ignore[no-any-return]


@inline
def _rise(heap: Integers, row: int, label: Integers, words: int) -> None:
    while row > 1 and _precedes(label, heap[unsigned(row >> 1)], words):
        copy_label(heap[unsigned(row >> 1)], heap[unsigned(row)], words)
        row >>= 1
    copy_label(label, heap[unsigned(row)], words)


@inline
def heap_push(heap: Integers, label: Integers, words: int) -> None:
    heap[0, 0] += 1
    _rise(heap, heap[0, 0], label, words)


@inline
def drop_least(heap: Integers, words: int) -> None:
    """Remove row 1. The hole sinks to the bottom first, which needs no unpredictable branch."""
    row, size = 1, heap[0, 0]
    heap[0, 0] = size - 1
    while 2 * row + 1 < size:
        child = 2 * row + _precedes(heap[unsigned(2 * row + 1)], heap[unsigned(2 * row)], words)
        copy_label(heap[unsigned(child)], heap[unsigned(row)], words)
        row = child
    if 2 * row < size:
        copy_label(heap[unsigned(2 * row)], heap[unsigned(row)], words)
        row *= 2
    _rise(heap, row, heap[unsigned(size)], words)
