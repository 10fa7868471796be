import heapq

import numpy as np
import pytest

from manyways.solver.exact.labels.heap import copy_label, drop_least, heap_push
from manyways.solver.kernels import binary_heap, chunked_heap, radix_heap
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
def test_the_radix_heaps_give_keys_in_the_order_of_heapq(highest):
    rises = np.random.default_rng(highest).integers(highest, size=2000)
    waiting, expected = [0], []
    while waiting:
        expected.append(heapq.heappop(waiting))
        for rise in rises[2 * len(expected) - 2 : 2 * len(expected)]:
            heapq.heappush(waiting, expected[-1] + rise)
    assert through_radix_heap(rises) == through_chunked_heap(rises) == expected


@pytest.mark.parametrize("size", [1, 2, 7, 500])
def test_the_binary_heap_sorts_items_by_their_keys(size):
    keys = np.random.default_rng(size).integers(50, size=size).astype(float)
    popped = through_binary_heap(binary_heap.new_heap(size), keys)
    assert [key for key, _ in popped] == sorted(keys)
    assert sorted(popped) == sorted(zip(keys, range(size), strict=True))


@kernel
def through_chunked_heap(rises):
    """As `through_radix_heap`. Each row also holds its key's double, which must travel with it."""
    heap, taken, used = chunked_heap.new_chunked_heap(16 * len(rises), 2), [0], 0
    heap.rows[chunked_heap.add_row(heap, 0), 1] = 0
    last = chunked_heap.take_least_rows(heap)
    while last != chunked_heap.EMPTY:
        for row in range(chunked_heap.first_in_chunk(last), last + 1):
            taken.append(heap.rows[row, 1] - heap.rows[row, 0])
            for rise in rises[used : used + 2]:
                heap.rows[chunked_heap.add_row(heap, taken[-1] + rise), 1] = 2 * (taken[-1] + rise)
            used += 2
        last = chunked_heap.release_chunk(heap, last)
        if last == chunked_heap.EMPTY:
            last = chunked_heap.take_least_rows(heap)
    return taken[1:]


@kernel
def through_label_heap(labels):
    heap = np.zeros((len(labels) + 1, labels.shape[1]), np.int64)
    for label in labels:
        heap_push(heap, label, len(label))
    for label in labels:
        copy_label(heap[1], label, len(label))
        drop_least(heap, len(label))


@pytest.mark.parametrize(("size", "words"), [(1, 2), (2, 2), (300, 2), (301, 4)])
def test_the_heap_of_labels_sorts_by_all_words_but_the_tag(size, words):
    labels = np.random.default_rng(size).integers(5, size=(size, words))
    before = sorted(labels.tolist())
    through_label_heap(labels)
    assert labels[:, 1:].tolist() == sorted(labels[:, 1:].tolist())
    assert sorted(labels.tolist()) == before
