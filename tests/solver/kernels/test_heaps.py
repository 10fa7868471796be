import heapq

import numpy as np
import pytest

from manyways.solver.kernels import binary_heap, radix_heap
from manyways.solver.kernels.compiler import kernel
from manyways.solver.kernels.radix_heap import KEY, LINK, NONE, PAYLOAD


@kernel
def through_radix_heap(rises):
    """For each item taken, push two whose keys are higher by the next of `rises`. Returns the keys as taken."""
    queue, taken, used = radix_heap.new_queue(len(rises) + 2, 1), [0], 0
    radix_heap.push(queue, radix_heap.new_item(queue), np.int64(0))
    item = radix_heap.take_least(queue)
    while item != NONE:
        while item != NONE:
            key, following = queue.items[item, KEY], queue.items[item, LINK]
            radix_heap.release(queue, item)
            taken.append(key)
            for rise in rises[used : used + 2]:
                new = radix_heap.new_item(queue)
                queue.items[new, PAYLOAD] = used
                radix_heap.push(queue, new, key + rise)
            item, used = following, used + 2
        item = radix_heap.take_least(queue)
    return taken[1:]


@kernel
def through_binary_heap(heap, keys):
    for item, key in enumerate(keys):
        binary_heap.push(heap, key, item)
    return [binary_heap.pop(heap) for _ in keys]


@pytest.mark.parametrize("highest", [1, 3, 64, 5000, 2**50])
def test_the_radix_heap_gives_keys_in_the_order_of_heapq(highest):
    rises = np.random.default_rng(highest).integers(highest, size=2000)
    waiting, expected = [0], []
    while waiting:
        expected.append(heapq.heappop(waiting))
        for rise in rises[2 * len(expected) - 2 : 2 * len(expected)]:
            heapq.heappush(waiting, expected[-1] + rise)
    assert through_radix_heap(rises) == expected


@pytest.mark.parametrize("size", [1, 2, 7, 500])
def test_the_binary_heap_sorts_items_by_their_keys(size):
    keys = np.random.default_rng(size).integers(50, size=size).astype(float)
    popped = through_binary_heap(binary_heap.new_heap(size), keys)
    assert [key for key, _ in popped] == sorted(keys)
    assert sorted(popped) == sorted(zip(keys, range(size), strict=True))
