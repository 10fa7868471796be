"""The windows of a road map: all nodes within some number of arcs of the stops, along arcs or against them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from manyways.solver.kernels.arrays import Bytes, Indices, Integers, wide
from manyways.solver.kernels.compiler import short_loops, tight
from manyways.solver.network.network import Network

_SMALL_MAP = 15_000  # nodes, which are searched whole
_LARGEST_WINDOW = 0.08  # as a share of the map. Beyond that, the whole costs little more, and needs no proof
_LEAST_RADIUS, _RADIUS_SHARE = 4, 0.8  # at first: arcs, and a share of those that the stops lie apart
_SEEN, _NEEDED, _GOAL = 1, 2, 4  # a node's marks


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    nodes: Integers  # rising
    border: Indices  # those of them that may have a neighbour outside


def neighbourhoods(network: Network, start: int, needed: list[int], goals: list[int]) -> Iterator[Neighbourhood]:
    """Ever larger ones around `start`, all `needed` nodes and the nearest `goals`, while they are small enough."""
    if len(network.marks) <= _SMALL_MAP:
        return
    marks, queue = np.zeros(len(network.marks), np.uint8), np.empty(int(_LARGEST_WINDOW * len(network.marks)), np.int32)
    marks[needed] = _NEEDED
    marks[goals] |= _GOAL
    count, _, apart = _spread(network, np.array([start], np.int32), 0, len(set(needed)) + 1, marks, queue)
    if count < 0:
        return
    near_goals = [goal for goal in goals if marks[goal] & _SEEN] or goals[:1]
    sources = np.array([*dict.fromkeys([start, *needed, *near_goals])], np.int32)
    radius = _LEAST_RADIUS + int(_RADIUS_SHARE * apart)
    while True:
        marks[queue[:count]] = 0
        count, outermost, _ = _spread(network, sources, radius, 0, marks, queue)
        if count < 0:
            return
        yield Neighbourhood(np.sort(queue[:count]).astype(np.int64), queue[outermost:count].copy())
        if outermost == count:  # nothing else is joined to the stops
            return
        radius *= 2


@tight
@short_loops
def _spread(
    network: Network, sources: Indices, radius: int, missing: int, marks: Bytes, queue: Indices
) -> tuple[int, int, int]:
    """Breadth first, up to `radius` arcs and until no marked node is `missing`. All goals count as one.

    Returns how many nodes are in `queue`, or -1 if they do not fit; where the last level begins; and its depth.
    """
    count, first, depth, has_goal = len(sources), 0, 0, False
    if count > len(queue):
        return -1, 0, 0
    for place in range(count):
        queue[place] = sources[place]
        marks[sources[place]] |= _SEEN
    while first < count:
        last = count
        for place in range(first, last if missing > 0 else first):
            mark = marks[queue[place]]
            missing -= wide(mark & _NEEDED != 0) + wide(mark & _GOAL != 0 and not has_goal)
            has_goal |= mark & _GOAL != 0
        if missing <= 0 and depth >= radius:
            break
        for place in range(first, last):
            node = queue[place]
            leaving = network.first_out[node + 1] - network.first_out[node]
            for i in range(leaving + network.first_in[node + 1] - network.first_in[node]):
                if i < leaving:
                    other = network.heads[network.first_out[node] + i]
                else:
                    other = network.tails[network.in_arcs[network.first_in[node] + i - leaving]]
                if not marks[other] & _SEEN:
                    if count == len(queue):
                        return -1, 0, 0
                    marks[other] |= _SEEN
                    queue[count], count = other, count + 1
        first, depth = last, depth + 1
    return count, first, depth
