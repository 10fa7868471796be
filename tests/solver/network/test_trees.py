import numpy as np

from manyways.maps import Map
from manyways.solver.network.grids.problem import GridProblem
from manyways.solver.network.trees import Weights, grow, new_trees
from manyways.solver.query.query import make_query
from manyways.solver.search.budget import Budget


def test_no_tree_is_begun_once_the_stop_flag_is_set():
    problem = GridProblem(make_query(Map(np.zeros((9, 9))), start=(0, 0), goal=(8, 8), objectives=["length", "turns"]))
    network = problem.network(problem.whole_map, Budget())
    trees = new_trees(2, 1, len(network.marks), True)
    trees.distances[:] = -1
    grow(network, Weights(network.costs, network.turn_costs), network.stops, True, trees, 0, 2, np.ones(1, bool))
    assert (trees.distances == -1).all()
