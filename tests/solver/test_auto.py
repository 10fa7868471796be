import subprocess
import sys
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

from manyways.maps import Map, generate_map
from manyways.solver import auto, solve
from manyways.solver.exact import a_star, search, small
from manyways.solver.exact.labels.search import LabelSearch
from manyways.solver.exact.prover import Prover
from manyways.solver.search import clock
from tests.legs import field
from tests.oracle import Rules, front, routes_of
from tests.samples import random_query


@pytest.fixture
def stopped_halfway(monkeypatch):
    """The exact search proves the first half of its points, and then neither it nor the trees get further."""
    prove, answer = Prover.prove, LabelSearch.answer

    def out_of_memory(*_):
        raise MemoryError

    def halted(prover, budget):
        prove(prover, budget)
        prover.is_complete = False
        raise MemoryError

    def first_half(search):
        costs, routes = answer(search)
        return costs[: len(costs) // 2], routes._replace(ends=routes.ends[: len(costs) // 2].copy())

    def stop():
        for shortcut in (a_star, small):
            monkeypatch.setattr(shortcut, "suits", lambda *_: False)
        monkeypatch.setattr(search, "_if_quick", lambda *_: None)
        monkeypatch.setattr(Prover, "prove", halted)
        monkeypatch.setattr(Prover, "lower_gap", out_of_memory)
        monkeypatch.setattr(LabelSearch, "answer", first_half)

    return stop


def test_an_easy_query_is_proven_without_loading_the_evolutionary_search():
    code = """
import sys
from manyways.maps import Map
from manyways.solver import solve
result = solve(Map([[0, 0], [0, 0]]), start=(0, 0), goal=(1, 1))
print(result.algorithm, result.complete, result.route_count, "manyways.solver.evolution.waypoints.split" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["exact", "True", "2", "False"]


@pytest.mark.parametrize("kind", ["layers", "waypoints"])
def test_what_was_proved_is_kept_with_its_ties(kind, stopped_halfway):
    map = generate_map(kind, 64, seed=5)
    optimal = routes_of(solve(map))
    stopped_halfway()
    result = solve(map, seed=1, options={"evaluations": 1})
    found = routes_of(result)
    assert (result.algorithm, result.complete, result.seed) == ("mmea-ses", False, 1)
    assert sum(found.get(costs) == routes for costs, routes in optimal.items()) >= len(optimal) // 2 > 0
    assert all(Rules(map).price(route.cells) == route.costs for route in result.routes())


def test_the_two_searches_together_give_the_whole_answer_under_every_rule(stopped_halfway):
    queries = [random_query(seed) for seed in range(200, 260)]
    proven = [solve(map, **request) for map, request in queries]
    stopped_halfway()
    for (map, request), whole in zip(queries, proven, strict=True):
        if whole.route_count < 2000:
            assert routes_of(solve(map, seed=1, **request)) == routes_of(whole), request


def test_it_hands_over_in_time_to_find_each_objectives_optimum(monkeypatch):
    ticks = count()
    monkeypatch.setattr(clock, "now", lambda: next(ticks))  # every look at the clock takes a second
    result = solve(field(30, 6), seed=1, time_limit=160)
    assert next(ticks) < 180
    assert not result.complete
    assert "raise time_limit" in result.reason
    assert tuple(np.min(list(front(result)), axis=0)) == result.lower_bounds


def test_it_hands_over_when_the_exact_search_lacks_memory():
    result = solve(field(40, 6), seed=1, memory_limit=10, options={"evaluations": 2000})
    assert "raise memory_limit" in result.reason
    assert result.route_count > 0


def test_a_cut_off_goal_is_proven_even_when_the_exact_search_stops():
    result = solve(Map(np.tile([0, 1] + [0] * 498, (500, 1))), start=(0, 0), goal=(2, 0), memory_limit=1)
    assert (result.complete, result.reason) == (True, "goal [2, 0] is cut off from start [0, 0]")


def test_the_labels_give_their_memory_to_the_searches_that_follow():
    result = solve(field(40, 6), seed=1, memory_limit=40, options={"evaluations": 2000})
    assert "raise memory_limit" in result.reason
    assert (result.evaluations >= 2000, result.gap < 1) == (True, True)


def test_a_front_that_there_is_no_time_to_merge_is_returned_as_it_is(stopped_halfway, monkeypatch):
    map = generate_map("layers", 64, seed=5)
    optimal = front(solve(map))
    stopped_halfway()
    ticks = count()
    monkeypatch.setattr(auto, "_LARGE_FRONT", 0)
    monkeypatch.setattr(auto, "clock", SimpleNamespace(now=lambda: next(ticks)))  # its sample takes a second
    monkeypatch.setattr(Prover, "offer", lambda *_: pytest.fail("it was merged"))
    result = solve(map, seed=1)
    assert (front(result), result.complete) == (optimal, False)
    assert result.gap is not None
