import networkx as nx
import numpy as np
import pytest

from manyways.maps import Map
from manyways.solver.bounds.region import region_of
from manyways.solver.kernels.arrays import UNREACHED
from manyways.solver.network.building import problem_of
from manyways.solver.network.grids.problem import GridProblem
from manyways.solver.network.trees import Weights, grow, new_trees
from manyways.solver.query.query import make_query
from manyways.solver.search.budget import Budget
from tests.roads import lattice


def test_no_tree_is_begun_once_the_stop_flag_is_set():
    problem = GridProblem(make_query(Map(np.zeros((9, 9))), start=(0, 0), goal=(8, 8), objectives=["length", "turns"]))
    network = problem.network(problem.whole_map, Budget())
    trees = new_trees(2, 1, len(network.marks), True)
    trees.distances[:] = -1
    grow(network, Weights(network.costs, network.turn_costs), network.stops, True, trees, 0, 2, -1, np.ones(1, bool))
    assert (trees.distances == -1).all()


@pytest.mark.parametrize("values", [range(1, 10), [0, 0, 1, 5], [1, *[1000] * 60, 5000], range(10**9)])
def test_a_tree_is_exact_up_to_the_key_at_which_it_stops(values):
    map, capped = lattice(30, 1, list(values[:: len(values) // 1000 + 1])), 0
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(zip(map.heads, map.tails, map.weights.values[0], strict=True))
    least = nx.single_source_dijkstra_path_length(graph, 465)
    exact = np.array([least.get(node, UNREACHED) for node in range(900)])
    for start in range(0, 900, 37):
        network = problem_of(make_query(map, start=start, goal=465, objectives=["p"])).network(None, Budget())
        assert (region_of(network, Budget()).bounds.distances[0, 0] == exact).all()
        region = region_of(network, Budget(), may_cap=True)
        found = region.bounds.distances[0, 0]
        assert (found == np.minimum(exact, found.max())).all()
        assert region.has_routes == (start in least)
        capped += region.is_capped and found.max() < max(least.values())
    assert capped > 5
