"""A map as a graph file, for the peers that read graphs."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.exact.timing import require
from manyways.maps import Map


@dataclass(frozen=True)
class Graph:
    """Nodes count from 0. A peer's sums lack `start_costs`, which ours include."""

    nodes: int
    ends: NDArray[np.int64]  # (arcs, 2): tail and head
    costs: NDArray[np.int64]  # (arcs, objectives)
    start_costs: NDArray[np.int64]
    start: int
    goal: int

    @property
    def arcs(self) -> int:
        return len(self.ends)

    def write(self, file: Path, header: str, prefix: str, *, first_node: int, objective: int | None = None) -> None:
        """Write `header`, then a line for each arc: `prefix`, tail, head, and its cost in one objective or in all."""
        costs = self.costs if objective is None else self.costs[:, [objective]]
        rows = np.column_stack((self.ends + first_node, costs))
        line = prefix + " ".join(["%d"] * rows.shape[1]) + "\n"
        file.write_text(f"{header}\n" + line * len(rows) % tuple(rows.ravel().tolist()))


def graph_of(map: Map) -> Graph:
    """A node for each open cell, and an arc for each of 4 moves, which costs what its head does."""
    assert map.start is not None
    assert map.goal is not None
    assert map.objectives is not None
    is_open = ~map.blocked
    numbers = np.full((map.height + 2, map.width + 2), -1)  # with a closed border
    own = numbers[1:-1, 1:-1]
    own[is_open] = np.arange(is_open.sum())
    beside = np.stack((numbers[:-2, 1:-1], numbers[1:-1, :-2], numbers[1:-1, 2:], numbers[2:, 1:-1]), axis=-1)
    neighbours = beside[is_open]
    tails, moves = np.nonzero(neighbours >= 0)
    values = {
        "length": is_open,
        "congestion": map.congested,
        "intersections": (beside >= 0).sum(axis=-1) >= 3,
        **map.layers,
    }
    costs = np.column_stack([values[name][is_open] for name in map.objectives]).astype(float)
    require(bool((costs % 1 == 0).all()), "the peers read whole costs only")
    ends = np.column_stack((tails, neighbours[tails, moves]))
    whole, start = costs.astype(np.int64), int(own[map.start[::-1]])
    return Graph(len(costs), ends, whole[ends[:, 1]], whole[start], start, int(own[map.goal[::-1]]))
