"""Other ways for one leg, from the tree of its first stop and the tree to its last.

The best way through a node costs the sum of its two distances. That sum is constant along a plateau, a path that both
trees share. On open ground plateaus lie side by side, and only one with
no cheaper neighbour can be locally optimal.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from manyways.solver.alternatives.corridor import Corridor, Ground, corridor, leg_network, nodes_at
from manyways.solver.kernels.arrays import UNREACHED, Bools, Indices, Integers, unsigned
from manyways.solver.kernels.bit_set import BitSet
from manyways.solver.kernels.compiler import inline, short_loops, tight
from manyways.solver.network.network import Network, cells_of
from manyways.solver.network.paths import path_costs, tree_costs, tree_path
from manyways.solver.network.trees import Weights, grow_one
from manyways.solver.search.budget import Budget, OutOfTime

_MOST_ROUNDS = 12  # of improving a way within its corridor
_BATCH = 4096  # vias whose costs are judged at once
_TRIES_A_WAY = 6
_PENALTY, _PENALTY_ROUNDS = 0.4, 4  # the share of its weight that each round adds to a step near a known way


class Wanted(NamedTuple):
    ways: int  # how many are enough
    least: int  # what a via's way may weigh
    most: int
    reach: int  # of a corridor
    max_overlap: float
    is_cheap: Callable[[Integers], Bools]  # judges rows of costs
    is_new: Callable[[BitSet], bool]  # judges a corridor


class LegTrees:
    """The two trees between the cell `source` and the cells `targets`. Its methods raise OutOfTime."""

    def __init__(
        self, network: Network, weights: Weights, source: int, targets: Indices, ground: Ground, budget: Budget
    ) -> None:
        self._network, self._weights, self._source, self._targets = network, weights, source, targets
        self._ground, self._budget = ground, budget
        first, last = (nodes_at(network, cells).astype(np.int32) for cells in (np.array([source], np.int32), targets))
        self._forward, self._backward = budget.run_all(
            2 * len(network.heads),
            [
                lambda stop: grow_one(network, weights, first, False, stop),
                lambda stop: grow_one(network, weights, last, True, stop),
            ],
        )
        self._first, self._last = int(first[0]), last
        self.least = int(self._backward.distances[0, 0, self._first])

    def least_leaving(self, may_end_outside: bool) -> int:
        """No way that leaves the network weighs less."""
        out, back = (
            int(tree.distances[0, 0, self._network.border].min(initial=UNREACHED))
            for tree in (self._forward, self._backward)
        )
        return out if may_end_outside else out + back

    def other_ways(self, own: Indices, wanted: Wanted) -> Iterator[tuple[Indices, BitSet]]:
        """Locally optimal ways that share little with `own` and with each other, and the cells near each."""
        found = [own]
        yield from self._by_vias(found, wanted)
        yield from self._by_penalties(found, wanted)

    def _by_vias(self, found: list[Indices], wanted: Wanted) -> Iterator[tuple[Indices, BitSet]]:
        network, vias = self._network, self._cheap_vias(wanted)
        if not len(vias):
            return
        middles = network.cells[(network.first_cell[vias] + network.first_cell[vias + 1] - 1) // 2]
        most_shared = wanted.max_overlap * self._sums(vias, self._steps[None])[:, 0]

        def apart_from(near: BitSet) -> Bools:
            shared = self._sums(vias, self._ground.arc_sizes(network, near)[None])[:, 0]
            return ~near.holds(middles) & (shared <= most_shared)

        is_left = apart_from(self._corridor(found[0], wanted.reach).near)
        for _ in range(_TRIES_A_WAY * (wanted.ways + 2)):
            if not is_left.any():
                return
            place = int(is_left.argmax())
            cells, near = self._improved(self._through(int(vias[place])), found, wanted)
            is_left[place] = False
            is_left &= ~near.holds(middles)  # these would be improved to the same way
            if cells is not None:
                yield cells, near
                found.append(cells)
                if is_left.any():
                    is_left &= apart_from(near)

    def _by_penalties(self, found: list[Indices], wanted: Wanted) -> Iterator[tuple[Indices, BitSet]]:
        """A via gives one detour. A way that needs several is the lightest once steps near known ways weigh more."""
        network, plain = self._network, self._weights.arcs[0]
        weights = plain.copy()
        known = [self._corridor(cells, wanted.reach).near for cells in found] if len(found) <= wanted.ways else []
        for _ in range(_PENALTY_ROUNDS):
            if len(found) > wanted.ways:
                return
            shared = np.max([self._ground.arc_sizes(network, near) for near in known], axis=0)
            weights += (plain * (_PENALTY * shared / self._steps)).astype(np.int64)
            penalised = Weights(weights[None], self._weights.turns)
            tree = self._budget.run(len(plain), grow_one, network, penalised, self._last, True)
            arcs = tree_path(network.heads, tree, self._first)
            if not len(arcs) or self._weight(arcs) > wanted.most:
                return
            cells, near = self._improved(arcs, found, wanted)
            known = [near]
            if cells is not None:
                yield cells, near
                found.append(cells)

    def _improved(self, arcs: Indices, found: list[Indices], wanted: Wanted) -> tuple[Indices | None, BitSet]:
        """The way once it is locally optimal, or None if it is no longer new by then; and its last corridor."""
        for _ in range(_MOST_ROUNDS):
            around = self._corridor(cells := self._cells(arcs), wanted.reach)
            shared = max(self._ground.share_near(around.near, other) for other in found)
            if shared > wanted.max_overlap or not wanted.is_new(around.near):
                break
            if (lighter := self._lighter_within(around, arcs)) is None:
                return cells, around.near
            arcs = lighter
        return None, around.near

    @cached_property
    def _steps(self) -> Integers:
        """[arc]: the size of its cells."""
        return self._ground.arc_sizes(self._network)

    def _weight(self, arcs: Indices) -> int:
        weighed = self._network._replace(costs=self._weights.arcs, turn_costs=self._weights.turns)
        return int(path_costs(weighed, arcs)[0])

    def best_way(self) -> Indices:
        return self._cells(tree_path(self._network.heads, self._backward, self._first))

    def _cheap_vias(self, wanted: Wanted) -> Integers:
        """Lightest first."""
        before, after = self._forward.distances[0, 0], self._backward.distances[0, 0]
        network, weights = self._network, self._weights.arcs[0]
        vias = np.empty(len(weights), np.int64)
        vias = vias[: _list_vias(network, weights, before, after, wanted.least, wanted.most, vias)]
        if not len(vias):
            return vias
        vias = vias[np.argsort(before[network.tails[vias]] + weights[vias] + after[network.heads[vias]], kind="stable")]
        costs = self._sums(vias, network.costs, network.turn_costs)
        return vias[np.concatenate([wanted.is_cheap(costs[i : i + _BATCH]) for i in range(0, len(vias), _BATCH)])]

    def _sums(self, vias: Integers, values: Integers, turns: Integers | None = None) -> Integers:
        """[via, row]: the sum of `values[row, arc]` along the way through each via. Turns at its ends are left out."""
        network = self._network._replace(
            costs=values, turn_costs=np.zeros(len(values), np.int64) if turns is None else turns
        )
        before = tree_costs(network, self._forward, False, network.tails[vias])
        after = tree_costs(network, self._backward, True, network.heads[vias])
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
        return corridor(self._network, cells, reach, self._ground)

    def _lighter_within(self, around: Corridor, arcs: Indices) -> Indices | None:
        """None proves that no way in the corridor dominates `arcs`: under positive weights it would be lighter."""
        weight, nodes = self._weight(arcs), around.nodes
        if weight <= self.least:
            return None
        # A lighter way has only nodes whose best way is lighter.
        is_lighter = self._forward.distances[0, 0, nodes] < weight - self._backward.distances[0, 0, nodes]
        lighter = Corridor(around.near, nodes[is_lighter])
        part, numbers = leg_network(self._network, lighter, self._source, self._targets)
        weights = Weights(self._weights.arcs.take(numbers, axis=1), self._weights.turns)
        tree = self._budget.run(len(numbers), grow_one, part, weights, part.stops, True)
        if tree.distances[0, 0, part.start] >= weight:
            return None
        return numbers[tree_path(part.heads, tree, part.start)].astype(np.int32)


@tight
@short_loops
def _list_vias(
    network: Network, weights: Integers, before: Integers, after: Integers, least: int, most: int, vias: Integers
) -> int:
    """The arcs whose best way weighs from `least` to `most`, and has no lighter one a step aside. Returns how many.

    An arc of several steps has only walls beside it.
    """
    count = 0
    for node in range(len(before)):
        if before[node] > most or after[node] > most - before[node]:
            continue
        here, is_lowest = before[node] + after[node], True
        for arc in range(network.first_out[node], network.first_out[node + 1]):
            other = unsigned(network.heads[unsigned(arc)])
            is_lowest &= _is_long(network.first_cell, arc) or after[other] >= here - before[other]
        for arc in range(network.first_out[node], network.first_out[node + 1]):
            rest = after[unsigned(network.heads[unsigned(arc)])]
            through = before[node] + weights[unsigned(arc)] + min(rest, most)
            is_via = _is_long(network.first_cell, arc) or (is_lowest and through == here)
            if is_via and rest <= most and least <= through <= most:
                vias[count], count = arc, count + 1
    return count


@inline
def _is_long(first_cell: Indices, arc: int) -> bool:
    return first_cell[unsigned(arc + 1)] - first_cell[unsigned(arc)] > 1  # type: ignore[no-any-return]
