"""The parts of the evolutionary search on their own, for tests."""

import numpy as np

from manyways.maps import Map
from manyways.solver.evolution.context import SearchContext
from manyways.solver.evolution.encoding.arcs import encode
from manyways.solver.evolution.encoding.routes import offsets
from manyways.solver.evolution.operators.guided_variation import EndTrees
from manyways.solver.evolution.spaces.leg import Leg
from manyways.solver.network.grids.problem import GridProblem
from manyways.solver.query.query import make_query
from manyways.solver.search.budget import Budget


def leg(map, combine_ties=True, **fields):
    """The space of routes from start to goal."""
    problem = GridProblem(make_query(map, **fields))
    context = SearchContext(problem, problem.network(problem.whole_map, Budget(), turn_points=True), 0, Budget())
    return Leg(context, (context.stops[0], context.stops[-1]), combine_ties)


def grow(space, weights, noise=0.0):
    """Trees at both ends."""
    weighed = space.context.shortest_paths.weigh(weights, noise)
    return EndTrees(*(space.context.grow(*root, weighed)[0] for root in space.roots))


def walked(space, *routes):
    """A batch of routes that are spelled as steps: E, S, W and N."""
    problem, width = space.context.problem, space.context.problem.query.map.width
    strides = {"E": 1, "S": width, "W": -1, "N": -width}
    walks = [np.cumsum([problem.start, *map(strides.get, steps)]) for steps in routes]
    strings = [encode(space.network, space.network.start, cells) for cells in walks]
    return space.evaluate(offsets([len(arcs) for arcs in strings]), np.concatenate(strings))


def places(space, routes):
    """Each route as a list of (x, y)."""
    width = space.context.problem.query.map.width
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
