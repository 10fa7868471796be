"""A binary heap of whole items under real keys, least key first."""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Floats, Indices, Integers
from manyways.solver.kernels.compiler import inline


class Heap(NamedTuple):
    keys: Floats
    items: Indices
    size: Integers  # one number


def new_heap(capacity: int) -> Heap:
    return Heap(np.empty(capacity), np.empty(capacity, np.int32), np.zeros(1, np.int64))


@inline
def push(heap: Heap, key: float, item: int) -> None:
    place = heap.size[0]
    heap.size[0] += 1
    while place and heap.keys[place - 1 >> 1] > key:
        parent = place - 1 >> 1
        heap.keys[place], heap.items[place] = heap.keys[parent], heap.items[parent]
        place = parent
    heap.keys[place], heap.items[place] = key, item


@inline
def pop(heap: Heap) -> tuple[float, int]:
    least = heap.keys[0], heap.items[0]
    size = heap.size[0] = heap.size[0] - 1
    key, item, place = heap.keys[size], heap.items[size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += heap.keys[child + 1] < heap.keys[child]  # past the end stands `key` itself, which stops the descent
        if heap.keys[child] >= key:
            break
        heap.keys[place], heap.items[place] = heap.keys[child], heap.items[child]
        place = child
    heap.keys[place], heap.items[place] = key, item
    return least
