"""Other ways for one leg, from the tree of its first stop and the tree to its last.

The best way through a node costs the sum of its two distances. That sum is constant along a plateau, a path that both
trees share. On open ground plateaus lie side by side, and only one with
no cheaper neighbour can be locally optimal.
"""

from collections.abc import Callable, Iterator

import numpy as np

from manyways.solver.alternatives.corridor import Corridor, corridor, leg_network, nodes_at
from manyways.solver.kernels.arrays import UNREACHED, Bools, Indices, Integers, grown
from manyways.solver.kernels.compiler import inline, kernel, short_loops
from manyways.solver.network.network import Network, cells_of
from manyways.solver.network.paths import path_costs, tree_costs, tree_path
from manyways.solver.network.trees import BEST_HEADING, HEADING_BITS, Trees, Weights, grow_one
from manyways.solver.search.budget import Budget, OutOfTime

_MOST_ROUNDS = 12  # of improving a way within its corridor
_BATCH = 4096  # vias whose costs are judged at once


class LegTrees:
    """The two trees between the cell `source` and the cells `targets`. Its methods raise OutOfTime."""

    def __init__(
        self, network: Network, weights: Weights, source: int, targets: Indices, cell_count: int, budget: Budget
    ) -> None:
        self._network, self._weights, self._source, self._targets = network, weights, source, targets
        self._cell_count, self._budget = cell_count, budget
        first, last = (nodes_at(network, cells).astype(np.int32) for cells in (np.array([source], np.int32), targets))
        self._forward, self._backward = budget.run_all(
            2 * len(network.heads),
            [
                lambda stop: grow_one(network, weights, first, False, stop),
                lambda stop: grow_one(network, weights, last, True, stop),
            ],
        )
        self.least = int(self._backward.distances[0, 0, first[0]])

    def least_leaving(self, may_end_outside: bool) -> int:
        """No way that leaves the network weighs less."""
        out, back = (
            int(tree.distances[0, 0, self._network.border].min(initial=UNREACHED))
            for tree in (self._forward, self._backward)
        )
        return out if may_end_outside else out + back

    def other_ways(
        self,
        own: Indices,
        weighing: tuple[int, int],
        reach: int,
        max_overlap: float,
        tries: int,
        is_cheap: Callable[[Integers], Bools],
        is_new: Callable[[Bools], bool],
    ) -> Iterator[tuple[Indices, Bools]]:
        """Locally optimal ways that share little with `own` and with each other, and the cells near each.

        Their weight lies in the range `weighing`. `is_cheap` judges rows of costs, and `is_new` a corridor.
        """
        vias = self._cheap_vias(weighing, is_cheap)
        if not len(vias):
            return
        network, found = self._network, [own]
        middles = network.cells[(network.first_cell[vias] + network.first_cell[vias + 1] - 1) // 2]
        steps = self._sums(vias, np.diff(network.first_cell)[None].astype(np.int64))[:, 0]

        def apart_from(near: Bools) -> Bools:
            walked = network.cells[: network.first_cell[-1]]  # the array may be longer
            counts = np.add.reduceat(near[walked], network.first_cell[:-1], dtype=np.int64)
            return ~near[middles] & (self._sums(vias, counts[None])[:, 0] <= max_overlap * steps)  # type: ignore[no-any-return]

        is_left = apart_from(self._corridor(own, reach).near)
        for _ in range(tries):
            if not is_left.any():
                return
            place = int(is_left.argmax())
            is_left[place], arcs = False, self._through(int(vias[place]))
            for _ in range(_MOST_ROUNDS):
                around = self._corridor(cells := self._cells(arcs), reach)
                is_left &= ~around.near[middles]  # these would be improved to the same way
                if any(around.near[other].mean() > max_overlap for other in found) or not is_new(around.near):
                    break
                if (better := self._lighter_within(around, arcs)) is None:
                    yield cells, around.near
                    found.append(cells)
                    if is_left.any():
                        is_left &= apart_from(around.near)
                    break
                arcs = better

    def best_way(self) -> Indices:
        source = int(nodes_at(self._network, np.array([self._source], np.int32))[0])
        return self._cells(tree_path(self._network.heads, self._backward, source))

    def _cheap_vias(self, weighing: tuple[int, int], is_cheap: Callable[[Integers], Bools]) -> Integers:
        """Lightest first."""
        before, after = self._forward.distances[0, 0], self._backward.distances[0, 0]
        network, weights = self._network, self._weights.arcs[0]
        vias = _vias(network, weights, before, after, *weighing)
        if not len(vias):
            return vias
        vias = vias[np.argsort(before[network.tails[vias]] + weights[vias] + after[network.heads[vias]], kind="stable")]
        costs = self._sums(vias, network.costs, network.turn_costs)
        return vias[np.concatenate([is_cheap(costs[i : i + _BATCH]) for i in range(0, len(vias), _BATCH)])]

    def _sums(self, vias: Integers, values: Integers, turns: Integers | None = None) -> Integers:
        """[via, row]: the sum of `values[row, arc]` along the way through each via. Turns at its ends are left out."""
        network = self._network._replace(
            costs=values, turn_costs=np.zeros(len(values), np.int64) if turns is None else turns
        )
        before = tree_costs(network, self._forward, False)[_best_states(self._forward, network.tails[vias])]
        after = tree_costs(network, self._backward, True)[_best_states(self._backward, network.heads[vias])]
        return before + values[:, vias].T + after

    def _through(self, via: int) -> Indices:
        tails, heads = self._network.tails, self._network.heads
        before, after = (
            tree_path(tails, self._forward, int(tails[via])),
            tree_path(heads, self._backward, int(heads[via])),
        )
        return np.concatenate((before[::-1], np.array([via], np.int32), after))

    def _cells(self, arcs: Indices) -> Indices:
        walked = cells_of(self._network.first_cell, self._network.cells, arcs.astype(np.int64))[1]
        return np.append(np.int32(self._source), walked)

    def _corridor(self, cells: Indices, reach: int) -> Corridor:
        self._budget.report(0)
        if self._budget.expired:
            raise OutOfTime
        return corridor(self._network, cells, reach, self._cell_count)

    def _lighter_within(self, around: Corridor, arcs: Indices) -> Indices | None:
        """None proves that no way in the corridor dominates `arcs`: under positive weights it would be lighter."""
        part, numbers = leg_network(self._network, around, self._source, self._targets)
        weights = Weights(self._weights.arcs.take(numbers, axis=1), self._weights.turns)
        tree = self._budget.run(len(numbers), grow_one, part, weights, part.stops, True)
        weighed = self._network._replace(costs=self._weights.arcs, turn_costs=self._weights.turns)
        if tree.distances[0, 0, part.start] >= path_costs(weighed, arcs)[0]:
            return None
        return numbers[tree_path(part.heads, tree, part.start)].astype(np.int32)


def _best_states(tree: Trees, nodes: Indices) -> Indices:
    return nodes << HEADING_BITS | tree.straight[0, 0, nodes] >> BEST_HEADING if tree.straight.shape[2] else nodes


@kernel
@short_loops
def _vias(network: Network, weights: Integers, before: Integers, after: Integers, least: int, most: int) -> Integers:
    """The arcs whose best way weighs from `least` to `most`, and has no lighter one a step aside.

    An arc of several steps has only walls beside it.
    """
    vias, count = np.empty(64, np.int64), 0
    for node in range(len(before)):
        if before[node] > most or after[node] > most - before[node]:
            continue
        here, is_lowest = before[node] + after[node], True
        for arc in range(network.first_out[node], network.first_out[node + 1]):
            other = network.heads[arc]
            is_lowest &= _is_long(network.first_cell, arc) or after[other] >= here - before[other]
        for arc in range(network.first_out[node], network.first_out[node + 1]):
            rest = after[network.heads[arc]]
            through = before[node] + weights[arc] + min(rest, most)
            is_via = _is_long(network.first_cell, arc) or (is_lowest and through == here)
            if is_via and rest <= most and least <= through <= most:
                if count == len(vias):
                    vias = grown(vias, count + 1)
                vias[count], count = arc, count + 1
    return vias[:count]


@inline
def _is_long(first_cell: Indices, arc: int) -> bool:
    return first_cell[arc + 1] - first_cell[arc] > 1  # type: ignore[no-any-return]
