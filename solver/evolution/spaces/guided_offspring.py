"""The offspring that a guided search adds to the population's: from new trees, the archive and the elites."""

import numpy as np

from manyways.solver.evolution.archive.elites import WEIGHT_VECTORS, Elites
from manyways.solver.evolution.encoding.arcs import GOALS
from manyways.solver.evolution.encoding.routes import Routes, concatenate
from manyways.solver.evolution.operators.guided_variation import EndTrees, Vias
from manyways.solver.evolution.operators.trees import TIE_BREAK
from manyways.solver.evolution.spaces.leg import Leg
from manyways.solver.kernels.arrays import Integers

_TREE_SHARE = 0.15  # nodes settled for new trees, for each arc of the offspring: about a quarter of the time
_NOISES = (0.3, 1.0, 3.0)  # on the weights of a tree's arcs, to reach routes that no weighted sum prefers
_ELITE_SHARE = 0.85  # of the archive's offspring, while the elites still improve
_ELITE_CROSSOVER_RATE = 0.85
_SIBLINGS = 4  # children of one mother
_MOST_ARCS = 500_000  # the most arcs in the archive's offspring of one generation


class GuidedOffspring:
    """Of one leg. It keeps elites once the archive has more points than there are weight vectors."""

    def __init__(self, leg: Leg) -> None:
        self._leg = leg
        self._elites: Elites | None = None
        self._converging = False  # true while the elites still improve
        self._tree_allowance = 0.0  # how many pairs of trees may be grown, by `_TREE_SHARE`

    def archive(self, routes: Routes) -> bool:
        """Offer `routes` to the archive, and return whether any was newly added."""
        leg, archive = self._leg, self._leg.archive
        added = archive.add(routes)
        if self._elites is not None:
            self._converging = self._elites.update(routes.take(added)) > 2
        elif len(added) and archive.counts.points > WEIGHT_VECTORS:
            self._elites = Elites(leg.context, archive.stored)
        return bool(len(added))

    def add_to(self, children: Routes) -> Routes:
        """`children`, then the routes of new trees, then offspring of the archive: the more, the larger it is."""
        leg, (members, _) = self._leg, self._leg.archive.members()
        most = _MOST_ARCS * children.size // len(children.arcs)
        count = min(max(leg.population, min(len(members), most)), leg.remaining)
        offspring = []
        if self._elites is not None and self._converging:
            parents = self._elites.pairs(int(count * _ELITE_SHARE), _SIBLINGS)
            offspring.append(leg.vary_guided(self._elites.routes, *parents, _ELITE_CROSSOVER_RATE))
            count -= offspring[0].size
        if len(members):
            offspring.append(leg.vary_guided(leg.archive.stored, *self._parents(members, count)))
        arcs = sum(len(routes.arcs) for routes in (children, *offspring))
        self._tree_allowance += _TREE_SHARE * arcs / len(leg.network.node_cells) / 2
        pairs = int(min(self._tree_allowance, leg.context.most_trees, leg.remaining / 4))
        self._tree_allowance -= pairs
        return concatenate([children, *([self._routes_of_new_trees(pairs)] if pairs else []), *offspring])

    def _parents(self, members: Integers, count: int) -> Integers:
        """A row of mothers and one of fathers. Recent members are the likelier mothers: less was tried near them."""
        rng = self._leg.rng
        mothers = np.repeat(1 - rng.random(count // _SIBLINGS + 1) ** 3, _SIBLINGS)[:count]
        places = (np.array([mothers, rng.random(count)]) * len(members)).astype(np.int64)
        return members.take(places, mode="clip")

    def _routes_of_new_trees(self, pairs: int) -> Routes:
        """Grow trees at both ends under new weights, at one evaluation each. Returns their lightest routes."""
        leg = self._leg
        noisy = not self._converging and leg.rng.random() < 0.75
        noise = _NOISES[leg.rng.integers(len(_NOISES))] if noisy else TIE_BREAK
        context, (source, target) = leg.context, leg.ends
        trees = [
            context.grow(*root, context.shortest_paths.weigh(context.random_weights(pairs), noise))[0]
            for root in leg.roots
        ]
        leg.evaluations += 2 * pairs
        rows = np.arange(2 * pairs) % pairs
        far_ends = np.repeat([target, source], pairs)  # through these, each route follows one tree all the way
        if target == GOALS:
            goals = leg.network.stops[leg.network.waypoints :]
            far_ends[:pairs] = goals[leg.rng.integers(len(goals), size=pairs)]
        return leg.through(EndTrees(*trees), Vias(far_ends, rows, rows))
