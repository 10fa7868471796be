"""Of equally near cells, `snap` takes those that give the shortest route."""

import itertools
import math
import random

import numpy as np
import pytest

from manyways.maps import Map
from manyways.solver import solve
from manyways.solver.query.clearance import nearest_open
from manyways.solver.registry import ALGORITHMS
from manyways.solver.search import group_tour
from tests.oracle import front
from tests.samples import draw


def test_a_goal_in_a_wall_goes_to_the_side_of_the_start():
    result = solve(draw("..#.. ..#.. ..#.."), start=(4, 1), goal=(2, 1), snap=1)
    assert front(result) == {(2,): 1}
    assert result.snapped == (("goal", (2, 1), (3, 1)),)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_pick_in_a_rack_is_made_from_the_near_aisle(algorithm):
    options = None if algorithm == "exact" else {"evaluations": 200}
    fields = {"start": (0, 2), "goal": (4, 2), "waypoints": [(2, 1)], "snap": 1, "options": options, "seed": 0}
    assert front(solve(draw("..... .###. ....."), algorithm=algorithm, **fields)) == {(5,): 1}


@pytest.mark.parametrize("seed", range(60))
def test_no_other_choice_gives_a_shorter_route(seed):
    rng, choice, side = np.random.default_rng(seed), random.Random(seed), 80 if seed % 2 else 9
    blocked = rng.random((side, side)) < 0.3
    stops = [tuple(cell) for cell in (side // 2 + rng.integers(-4, 4, (choice.randint(2, 4), 2))).tolist()]
    blocked[tuple(np.transpose(stops)[::-1])] = True
    map = Map(blocked, one_way=(1 << rng.integers(4, size=blocked.shape)) * (rng.random(blocked.shape) < 0.1))
    fields = {"moves": choice.choice([4, 8]), "waypoint_order": choice.choice(["any", "given"])}
    split = choice.randint(1, len(stops) - 1)

    def shortest(cells, snap=0):
        result = solve(map, start=cells[0], waypoints=cells[1:split], goals=cells[split:], snap=snap, **fields)
        return result.front[0].costs[0] if result.front else math.inf

    choices = itertools.product(*(nearest_open(blocked, set(), cell) for cell in stops))
    assert shortest(stops, snap=5) == min(shortest(cells) for cells in choices)


def test_many_picks_along_an_aisle_are_all_made_from_it():
    map = draw(f"{'.' * 32} .{'#' * 30}. {'.' * 32}")
    picks = random.Random(0).sample([(x, 1) for x in range(2, 30)], 28)
    assert front(solve(map, start=(0, 2), goal=(31, 2), waypoints=picks, snap=1)) == {(32,): 1}


def test_the_local_search_comes_near_the_best_tour(monkeypatch):
    places = np.random.default_rng(0).random((25, 2))
    distances = np.linalg.norm(places[:24, None] - places, axis=2)
    arguments = distances, [range(i, i + 2) for i in range(0, 24, 2)], range(24, 25), False
    best = group_tour.shortest_tour(*arguments)
    monkeypatch.setattr(group_tour, "_MOST_WORK", 0)
    good = group_tour.shortest_tour(*arguments)
    assert sorted(member // 2 for member in good) == list(range(13))
    assert 1 <= distances[good[:-1], good[1:]].sum() / distances[best[:-1], best[1:]].sum() + 1e-9 < 1.2
