"""A binary heap for the labels that share the leading cost, ordered by their other words."""

from manyways.solver.kernels.arrays import Integers
from manyways.solver.kernels.compiler import inline
from manyways.solver.kernels.radix_heap import PAYLOAD

_WORD, _ITEM = range(2)  # a row holds its item's word 1, which nearly always decides. Row 0 holds the size.


@inline
def _precedes(items: Integers, word: int, item: int, other_word: int, other: int, words: int) -> bool:
    if words > 2 and word == other_word:
        for column in range(PAYLOAD + 2, PAYLOAD + words):
            if items[item, column] != items[other, column]:
                return items[item, column] < items[other, column]  # type: ignore[no-any-return]
    return word < other_word


@inline
def _rise(heap: Integers, row: int, items: Integers, word: int, item: int, words: int) -> None:
    while row > 1 and _precedes(items, word, item, heap[row >> 1, _WORD], heap[row >> 1, _ITEM], words):
        heap[row, _WORD], heap[row, _ITEM] = heap[row >> 1, _WORD], heap[row >> 1, _ITEM]
        row >>= 1
    heap[row, _WORD], heap[row, _ITEM] = word, item


@inline
def heap_size(heap: Integers) -> int:
    return heap[0, 0]  # type: ignore[no-any-return]


@inline
def heap_push(heap: Integers, items: Integers, item: int, words: int) -> None:
    heap[0, 0] += 1
    _rise(heap, heap[0, 0], items, items[item, PAYLOAD + 1], item, words)


@inline
def heap_pop(heap: Integers, items: Integers, words: int) -> int:
    """Returns the least item. The hole sinks to the bottom first, which needs no unpredictable branch."""
    least: int = heap[1, _ITEM]
    row, size = 1, heap[0, 0]
    heap[0, 0] = size - 1
    while 2 * row < size:
        child = 2 * row
        child += _precedes(
            items, heap[child + 1, _WORD], heap[child + 1, _ITEM], heap[child, _WORD], heap[child, _ITEM], words
        )
        heap[row, _WORD], heap[row, _ITEM] = heap[child, _WORD], heap[child, _ITEM]
        row = child
    _rise(heap, row, items, heap[size, _WORD], heap[size, _ITEM], words)
    return least
