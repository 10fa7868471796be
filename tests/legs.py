"""The parts of the evolutionary search on their own, for tests."""

import numpy as np

from manyways.maps import Map
from manyways.solver.evolution.context import SearchContext
from manyways.solver.evolution.cost_graph import cost_graph
from manyways.solver.evolution.encoding.routes import offsets
from manyways.solver.evolution.encoding.turn_points import encode
from manyways.solver.evolution.spaces.leg import Leg
from manyways.solver.network.problem import Problem
from manyways.solver.query.query import make_query
from manyways.solver.search.budget import Budget


def leg(map, combine_ties=True, **fields):
    """The space of routes from start to goal."""
    context = SearchContext(cost_graph(Problem(make_query(map, **fields))), 0, Budget())
    return Leg(context, (int(context.stops[0]), int(context.stops[-1])), combine_ties)


def walked(space, *routes):
    """A batch of routes that are spelled as steps: E, S, W and N."""
    strides = {"E": 1, "S": space.network.width, "W": -1, "N": -space.network.width}
    strings = [encode(space.network, np.cumsum([space.source, *map(strides.get, steps)])) for steps in routes]
    return space.evaluate(offsets([len(links) for links in strings]), np.concatenate(strings))


def places(space, routes):
    """Each route as a list of (x, y)."""
    width = space.network.width
    return [[(cell % width, cell // width) for cell in space.cells(routes, i).tolist()] for i in range(routes.size)]


def field(side, layers=0, seed=0):
    """Open ground with a few obstacles inside, from corner to corner."""
    rng = np.random.default_rng(seed)
    blocked = np.zeros((side, side), bool)
    blocked[1:-1:2, 1:-1:2] = rng.random(blocked[1:-1:2, 1:-1:2].shape) < 0.3
    values = {f"f{i + 1}": rng.integers(1, 10, (side, side)) for i in range(layers)}
    return Map(blocked, layers=values, start=(0, 0), goal=(side - 1, side - 1))


def scattered(map, count, seed=0):
    """So many distinct open cells."""
    return np.random.default_rng(seed).choice(np.argwhere(~map.blocked)[:, ::-1], count, replace=False).tolist()
