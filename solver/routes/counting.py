"""Exactly how many paths reach each node of an ordered route graph, and from that, path number k.

A count is a row of 64-bit limbs, lowest first. All rows of a large open map would take gigabytes, so nodes are taken in
blocks. Only the counts that a later block reads are kept; the others share rows, and are worked out again when needed.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.solver.kernels.arrays import Bools, Indices
from manyways.solver.kernels.bits import is_set
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.routes.graph import RouteGraph
from manyways.solver.routes.magnitudes import SCALE_BITS, magnitudes

Limbs = NDArray[np.uint64]

_MOST_BLOCKS = 64


class PathCounts(NamedTuple):
    block: int  # nodes in a block
    rows: Indices  # [node] -> its row of `counts`
    counts: Limbs  # [row, limb]
    totals: Limbs  # [point, limb]
    longest: Indices  # [point]: the most cells of a route


@kernel
def count_paths(routes: RouteGraph, block_limbs: int, stop: Bools) -> PathCounts:
    """Count, in blocks of at least `block_limbs` limbs."""
    sizes, nodes, bits = magnitudes(routes), len(routes.first_edge) - 1, 0.0
    longest = np.empty(len(routes.ends), np.int32)
    for point, end in enumerate(routes.ends):
        bits = max(bits, math.log2(sizes.mantissa[end]) + SCALE_BITS * sizes.scale[end])
        longest[point] = sizes.longest[end]
    limbs = int(bits + 0.01) // 64 + 1
    block = min(nodes, max(block_limbs // limbs, nodes // _MOST_BLOCKS + 1))
    rows = np.empty(nodes, np.int32)
    counts = np.empty((_assign_rows(routes, block, rows), limbs), np.uint64)
    result = PathCounts(block, rows, counts, np.empty((len(routes.ends), limbs), np.uint64), longest)
    for first in range(0, nodes, block):
        if is_set(stop):
            break
        _count_block(routes, result, first)
    for point, end in enumerate(routes.ends):
        for limb in range(limbs):
            result.totals[point, limb] = counts[rows[end], limb]
    return result


@tight
def _assign_rows(routes: RouteGraph, block: int, rows: Indices) -> int:
    """Shared rows come first, then one for each end and each node that a later block reads. Returns how many."""
    used = block
    for first in range(0, len(rows), block):
        for node in range(first, min(first + block, len(rows))):
            rows[node] = node - first
        for edge in range(routes.first_edge[first], routes.first_edge[min(first + block, len(rows))] if first else 0):
            if routes.tails[edge] < first and rows[routes.tails[edge]] < block:
                rows[routes.tails[edge]] = used
                used += 1
    for end in routes.ends:
        if block < len(rows):
            rows[end] = used
            used += 1
    return used


@tight
def _count_block(routes: RouteGraph, counted: PathCounts, first: int) -> None:
    for node in range(first, min(first + counted.block, len(counted.rows))):
        total, edge = counted.counts[counted.rows[node]], routes.first_edge[node]
        if node == 0:
            for limb in range(len(total)):
                total[limb] = limb == 0
            continue
        so_far = counted.counts[counted.rows[routes.tails[edge]]]
        if routes.first_edge[node + 1] == edge + 1:
            for limb in range(len(total)):
                total[limb] = so_far[limb]
        for further in range(edge + 1, routes.first_edge[node + 1]):
            _add(so_far, counted.counts[counted.rows[routes.tails[further]]], total)
            so_far = total


@inline
def _add(left: Limbs, right: Limbs, total: Limbs) -> None:
    carry = False
    for limb in range(len(total)):
        plain = left[limb] + right[limb]
        carried = plain + np.uint64(carry)
        carry = (plain < right[limb]) | (carried < plain)
        total[limb] = carried


@inline
def _take(number: Limbs, count: Limbs) -> bool:
    """Subtract `count` from `number` unless it is larger."""
    top = len(number) - 1
    while top and number[top] == count[top]:
        top -= 1
    if number[top] < count[top]:
        return False
    borrow = False
    for limb in range(len(number)):
        plain = number[limb] - count[limb]
        number[limb], borrow = plain - np.uint64(borrow), (number[limb] < count[limb]) | (plain < np.uint64(borrow))
    return True


@tight
def unrank(routes: RouteGraph, counted: PathCounts, nodes: Indices, numbers: Limbs, paths: Indices) -> None:
    """Write into `paths[i]` how many edges the path to `nodes[i]` has, then those edges, from the last back.

    The path's number stands in the last limbs of `numbers[i]`. Path 0 takes every first edge, and is left empty.
    Uses up `nodes` and `numbers`.
    """
    lowest = numbers.shape[1] - counted.counts.shape[1]
    for i in range(len(nodes)):
        paths[i, 0], is_first = 0, True
        for limb in numbers[i, lowest:]:
            is_first &= limb == 0
        nodes[i] *= not is_first
    for first in range((len(counted.rows) - 1) // counted.block * counted.block, -1, -counted.block):
        is_counted = counted.block == len(counted.rows)
        for i in range(len(nodes)):
            while nodes[i] >= max(first, 1):
                if not is_counted:
                    _count_block(routes, counted, first)
                    is_counted = True
                edge, last = np.int64(routes.first_edge[nodes[i]]), routes.first_edge[nodes[i] + 1] - 1
                while edge < last and _take(numbers[i, lowest:], counted.counts[counted.rows[routes.tails[edge]]]):
                    edge += 1
                paths[i, 0] += 1
                paths[i, paths[i, 0]], nodes[i] = edge, routes.tails[edge]
