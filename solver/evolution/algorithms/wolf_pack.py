"""The wolf pack with random adaptive-shrinking grid search and a raid towards the global best archive.

Wolves move through real vectors, so its space's genes must be shares of a box.
"""

from collections.abc import Iterator
from functools import partial
from itertools import cycle

import numpy as np

from manyways.solver.evolution.on_routes import search_vias
from manyways.solver.evolution.selection.crowding import best_first, special_crowding
from manyways.solver.evolution.selection.dominance import on_front, spans
from manyways.solver.evolution.spaces.vectors import Vectors, VectorSpace
from manyways.solver.kernels.arrays import Floats, Integers
from manyways.solver.search.algorithm_options import WolfPackOptions

_REACH = 2  # K: a grid has 2K + 1 nodes a side
_ITERATIONS = 50  # as in the paper
_MOST_NODES = 125  # of a grid
_LAST_SIEGE_STEP = 1e-40
_RENEWED = 0.1  # the share of the pack that is replaced after each iteration


def paper_evaluations(size: int, dimensions: int) -> int:
    """What the paper's 50 iterations cost, when every node of every grid is counted."""
    return size + _ITERATIONS * (size * (2 * _full_grid(dimensions) + 1) + int(_RENEWED * size))


def evolve(space: VectorSpace, options: WolfPackOptions) -> Iterator[Vectors]:
    """Repeat the paper's four stages. After each, the archive holds at most N mutually non-dominated solutions."""
    pack = _Pack(space, options.neighbourhood_raid)
    stages = cycle([pack.migrate, pack.raid, pack.besiege, pack.renew])
    while space.remaining:
        yield pack.archive
        next(stages)()
    yield pack.archive


class _Pack:
    """Steps are those of Eq. 9 and 10, as shares of the box."""

    def __init__(self, space: VectorSpace, raids_neighbours: bool) -> None:
        self._space, self._raids_neighbours = space, raids_neighbours
        # With fewer evaluations than the paper's, the grids get fewer nodes before there are fewer iterations.
        self._nodes = min(
            max((space.allowance // (space.size * _ITERATIONS) - 1) // 2, 2), _full_grid(space.dimensions)
        )
        self.wolves = space.sample(space.size)
        self.archive = self.wolves[:0]  # the global best archive, best first
        self._update_archive(self.wolves)

    def migrate(self) -> None:
        self._move_to_best(grids(self.wolves.genes, (1 - self._space.done**5) / 2, self._nodes, self._space.rng))

    def raid(self) -> None:
        places = self.wolves.genes
        leaders = self._neighbourhood_leaders() if self._raids_neighbours else self.archive.genes[0]
        steps = self._space.rng.random(places.shape) * (1 - self._space.done**5) / 10
        self._move_to_best((places + steps * np.sign(leaders - places))[:, None])

    def besiege(self) -> None:
        first = self._space.dimensions / 20
        step = first * (_LAST_SIEGE_STEP / first) ** self._space.done
        self._move_to_best(grids(self.wolves.genes, step, self._nodes, self._space.rng))

    def renew(self) -> None:
        """Survival of the fittest: the worst wolves are replaced by random ones."""
        if count := int(_RENEWED * len(self.wolves)):
            newcomers = self._space.sample(count)
            self._update_archive(newcomers)
            self.wolves = self.wolves[np.sort(_sorted(self.wolves, len(self.wolves) - len(newcomers)))] + newcomers

    def _move_to_best(self, places: Floats) -> None:
        """Evaluate each wolf's row of `places`, and move it to the best of those that dominate its position."""
        wolves, nodes, dimensions = places.shape
        seen = self._space.evaluate(places.reshape(-1, dimensions).clip(0, 1))
        self._update_archive(seen)
        if len(seen) == wolves * nodes:  # else the run is over
            changes = (seen.costs.reshape(wolves, nodes, -1) - self.wolves.costs[:, None]) / spans(self.wolves.costs)
            gains = np.where((changes <= 0).all(axis=2), changes.sum(axis=2), 0)
            moved = wolves + np.arange(wolves) * nodes + gains.argmin(axis=1)
            self.wolves = (self.wolves + seen)[np.where(gains.min(axis=1) < 0, moved, np.arange(wolves))]

    def _neighbourhood_leaders(self) -> Floats:
        """For each wolf, the best of itself and its two neighbours on a ring."""
        rank = _sorted(self.wolves, len(self.wolves)).argsort()
        ring = np.array([np.roll(np.arange(len(rank)), shift) for shift in (1, 0, -1)])
        return self.wolves[np.choose(rank[ring].argmin(axis=0), ring)].genes

    def _update_archive(self, seen: Vectors) -> None:
        joint = self.archive + seen
        front = joint[on_front(joint.costs)].distinct()
        self.archive = front[_sorted(front, self._space.size)]


def _sorted(wolves: Vectors, count: int) -> Integers:
    """The first `count` by the paper's non-dominated_scd_sort."""
    return best_first(wolves.costs, lambda front: special_crowding(wolves.genes[front], wolves.costs[front]), count)


def _full_grid(dimensions: int) -> int:
    return min(int((2 * _REACH + 1) ** dimensions), _MOST_NODES)


def grids(centres: Floats, step: float, nodes: int, rng: np.random.Generator) -> Floats:
    """Eq. 8, as [wolf, node, variable]: the whole grid if `nodes` allows, else that many of its nodes at random."""
    wolves, dimensions = centres.shape
    side = 2 * _REACH + 1
    ticks = np.arange(-_REACH, _REACH + 1) + rng.random((wolves, dimensions, side))
    ticks[ticks > _REACH] = 0
    if nodes == side**dimensions:
        picks = np.indices([side] * dimensions).reshape(1, dimensions, nodes)
    else:
        picks = rng.integers(side, size=(wolves, dimensions, nodes))
    return centres[:, None] + step * np.take_along_axis(ticks, picks, axis=2).transpose(0, 2, 1)


search = partial(search_vias, "wolf-pack", evolve)
