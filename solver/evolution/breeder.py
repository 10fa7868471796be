"""The offspring that a guided search adds to the population's: from new trees, the archive and its champions."""

import numpy as np

from manyways.solver.evolution.champions import TITLES, Champions
from manyways.solver.evolution.encoding import Routes, concatenate
from manyways.solver.evolution.route_space import RouteSpace
from manyways.solver.kernels.arrays import Integers

_TREE_SHARE = 0.15  # nodes settled for new trees, for each link of the offspring: about a quarter of the time
_NOISES = (0.3, 1.0, 3.0)  # in trees, to reach routes that are the lightest under no weights
_TIE_BREAK = 1e-6  # the least noise
_CHAMPIONS_SHARE, _CHAMPIONS_GRAFTING = 0.85, 0.85  # of the brood, and of their children
_LITTER = 4  # children of one mother
_BROOD_LINKS = 500_000  # the most in one generation


class Breeder:
    def __init__(self, space: RouteSpace) -> None:
        self._space = space
        self._champions: Champions | None = None
        self._converging = False  # whether titles still change hands
        self._credit = 0.0  # the pairs of trees that the offspring so far have paid for

    def keep(self, routes: Routes) -> bool:
        """Offer `routes` to the archive, and say whether any was news."""
        space, archive = self._space, self._space.archive
        news = archive.add(routes)
        if self._champions is not None:
            self._converging = self._champions.challenge(routes.take(news)) > 2
        elif len(news) and archive.counts[1] > TITLES:
            self._champions = Champions(space.terrain, archive.stored)
        return bool(len(news))

    def add_to(self, children: Routes) -> Routes:
        """`children`, then the routes of new trees, then the archive's brood, which grows with the archive."""
        space, (members, _) = self._space, self._space.archive.members()
        most = _BROOD_LINKS * children.size // len(children.links)
        count = min(max(space.population, min(len(members), most)), space.remaining)
        brood = []
        if self._champions is not None and self._converging:
            parents = self._champions.pairs(int(count * _CHAMPIONS_SHARE), _LITTER)
            brood.append(space.vary_guided(self._champions.routes, *parents, _CHAMPIONS_GRAFTING))
            count -= brood[0].size
        if len(members):
            brood.append(space.vary_guided(space.archive.stored, *self._parents(members, count)))
        links = sum(len(routes.links) for routes in (children, *brood))
        self._credit += _TREE_SHARE * links / len(space.network.cells) / 2
        pairs = int(min(self._credit, space.terrain.most_trees, space.remaining / 4))
        self._credit -= pairs
        return concatenate([children, *([self._plant(pairs)] if pairs else []), *brood])

    def _parents(self, members: Integers, count: int) -> Integers:
        """A row of mothers and one of fathers. Mothers are mostly young, as less has been tried near them."""
        rng = self._space.rng
        mothers = np.repeat(1 - rng.random(count // _LITTER + 1) ** 3, _LITTER)[:count]
        places = (np.array([mothers, rng.random(count)]) * len(members)).astype(np.int64)
        return members.take(places, mode="clip")

    def _plant(self, pairs: int) -> Routes:
        """Grow trees at both ends under new weights, at an evaluation each. Returns their lightest routes."""
        space = self._space
        noisy = not self._converging and space.rng.random() < 0.75
        noise = _NOISES[space.rng.integers(len(_NOISES))] if noisy else _TIE_BREAK
        trees, _ = space.terrain.grow(space.ends, space.terrain.random_weights(2 * pairs), noise)
        space.evaluations += 2 * pairs
        rows = np.arange(2 * pairs) % pairs
        return space.through(trees[:pairs], trees[pairs:], np.repeat(space.ends[::-1], pairs), rows, rows)
