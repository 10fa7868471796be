import tracemalloc

import numpy as np
import pytest

from manyways.maps import generate_map
from manyways.solver.evolution.encoding.routes import concatenate
from manyways.solver.evolution.selection.diversity import second_selection
from manyways.solver.evolution.selection.dominance import ranks
from manyways.solver.evolution.selection.environmental import distinct
from manyways.solver.evolution.selection.tournament import tournament
from tests.legs import field, leg, places

SPACES = {"roads": lambda: leg(generate_map("layers", 48, seed=1)), "open ground": lambda: leg(field(9, 2), moves=8)}


def plain_similarity(space, routes):
    """Eq. 4."""
    cells = [set(route) for route in places(space, routes)]
    return np.array([[2 * len(a & b) / (len(a) + len(b)) for b in cells] for a in cells])


def plain_fitness(similarity):
    """Eq. 5."""
    return similarity.sum(axis=1) / similarity.max() / len(similarity)


@pytest.mark.parametrize("name", SPACES)
def test_similarity_is_that_of_equation_4(name):
    space = SPACES[name]()
    routes = space.sample(30)
    assert space.similarity(routes.head(10), routes) == pytest.approx(plain_similarity(space, routes)[:10])


@pytest.mark.parametrize("name", SPACES)
@pytest.mark.parametrize("count", [200, 70, 45])
def test_second_selection_deletes_as_the_plain_formula_does(name, count):
    space = SPACES[name]()
    routes = space.sample(100)
    routes = routes.take(distinct(routes))
    removable = np.arange(routes.size) >= 30
    similarity, left = plain_similarity(space, routes), np.arange(routes.size)
    while len(left) > count:
        left = np.delete(left, (plain_fitness(similarity[np.ix_(left, left)]) * removable[left]).argmax())
    kept, fitness = second_selection(space.network, space.context.corridors, routes, removable, count)
    assert kept.tolist() == left.tolist()
    assert fitness == pytest.approx(plain_fitness(similarity[np.ix_(left, left)]))


def test_selection_builds_no_table_of_all_pairs():
    space = leg(generate_map("layers", 64, seed=1))
    routes = space.sample(10_000)
    space.survivors(routes.head(10), 5)
    tracemalloc.start()
    survivors, _ = space.survivors(routes, 5000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert survivors.size == 5000
    assert peak < 5000 * 5000


def test_environmental_selection_drops_repeats_and_keeps_better_fronts_whole():
    space = SPACES["roads"]()
    routes = space.sample(200)
    routes = routes.take(distinct(routes))
    fronts = dict(zip(routes.signatures.tolist(), ranks(space.penalised_costs(routes)).tolist(), strict=True))
    survivors = space.survivors(concatenate([routes, routes]), 50)[0].signatures.tolist()
    worst = max(map(fronts.get, survivors))
    assert len(set(survivors)) == len(survivors) == 50
    assert {route for route, front in fronts.items() if front < worst} <= set(survivors)


def test_ranks_put_ties_in_one_front():
    assert ranks(np.array([[1.0, 2], [2, 1], [1, 2], [2, 2], [3, 3]])).tolist() == [0, 0, 0, 1, 2]
    assert ranks(np.array([[5.0], [1], [5], [2]])).tolist() == [2, 0, 2, 1]


def test_the_lower_fitness_wins_a_tournament():
    winners = tournament(np.random.default_rng(0), np.array([0.9, 0.1]), 4000)
    assert winners.mean() == pytest.approx(0.75, abs=0.03)
