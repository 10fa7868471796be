"""Ways in the network of a road map, whatever they cost."""

from collections.abc import Sequence

import numpy as np

from manyways.solver.kernels.arrays import Bools, Indices
from manyways.solver.kernels.compiler import short_loops, tight
from manyways.solver.network.network import Network, cells_of

_UNSEEN, _ORIGIN = -1, -2  # in place of the arc by which a node was reached


class RoadWays:
    is_symmetric = False

    def __init__(self, network: Network) -> None:
        self._network = network

    def reached(self, origin: int) -> tuple[set[int], bool]:
        network = self._network
        seen = flood(network, int(network.node_cells.searchsorted(np.int32(origin))), False)
        return set(network.node_cells[network.stops[seen[network.stops]]].tolist()), bool(seen[network.border].any())

    def steps_apart(self, cell: int, other: int) -> int:
        return abs(cell - other)  # files tend to number the nodes of one area together

    def between(self, source: int, targets: Sequence[int]) -> Indices | None:
        network, arcs = self._network, []
        is_target = np.zeros(len(network.marks), np.bool_)
        is_target[network.stops[np.isin(network.node_cells[network.stops], targets)]] = True
        node, parents = _searched(network, int(network.node_cells.searchsorted(np.int32(source))), False, is_target)
        if node < 0:
            return None
        while parents[node] != _ORIGIN:
            arcs.append(parents[node])
            node = network.tails[parents[node]]
        return cells_of(network.first_cell, network.cells, np.array(arcs[::-1], np.int64))[1]


def flood(network: Network, origin: int, backward: bool) -> Bools:
    """[node]: whether it can be reached from `origin`; or `backward`, whether it can reach that."""
    return _searched(network, origin, backward, np.zeros(len(network.marks), np.bool_))[1] != _UNSEEN  # type: ignore[no-any-return]


def _searched(network: Network, origin: int, backward: bool, is_target: Bools) -> tuple[int, Indices]:
    parents = np.full(len(is_target), _UNSEEN, np.int32)
    return _search(network, origin, backward, is_target, parents, np.empty_like(parents)), parents


@tight
@short_loops
def _search(network: Network, origin: int, backward: bool, is_target: Bools, parents: Indices, queue: Indices) -> int:
    """Breadth first. Returns the first target, or -1."""
    first, ends = (network.first_in, network.tails) if backward else (network.first_out, network.heads)
    parents[origin], queue[0], done, count = _ORIGIN, origin, 0, 1
    while done < count:
        node, done = queue[done], done + 1
        if is_target[node]:
            return node  # type: ignore[no-any-return]
        for place in range(first[node], first[node + 1]):
            arc = network.in_arcs[place] if backward else place
            if parents[ends[arc]] == _UNSEEN:
                parents[ends[arc]], queue[count], count = arc, ends[arc], count + 1
    return -1
