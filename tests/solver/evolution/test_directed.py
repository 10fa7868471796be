"""Every algorithm against the exact search, with one-way steps, costs that differ by direction, and several goals."""

import math
import random
from itertools import count, pairwise

import numpy as np
import pytest

from manyways.maps import Map, generate_map
from manyways.solver import solve
from manyways.solver.exact import a_star, small
from manyways.solver.network.grids.grid import DX, DY
from manyways.solver.network.grids.problem import GridProblem
from manyways.solver.network.units import shown_costs
from manyways.solver.query.query import make_query
from manyways.solver.search import clock
from tests.legs import field, scattered
from tests.oracle import front, routes_of
from tests.samples import random_query


class Directions:
    """Random rules on top of a query: steps that are barred, a surcharge on steps, and further goals."""

    def __init__(self, monkeypatch, map, request, seed, barred=None):
        rng, chance = np.random.default_rng(seed), random.Random(seed)
        cells, width = map.blocked.size, map.width
        barred = chance.choice([0, 0.1, 0.3]) if barred is None else barred
        self.allowed = np.packbits(rng.random((cells, 8)) >= barred, axis=1, bitorder="little")[:, 0]
        heights, wind = rng.integers(3, size=cells), rng.integers(3, size=(cells, 2))
        self.surcharge = chance.choice(
            [
                lambda tails, heads: 0 * tails,
                lambda tails, heads: np.maximum(heights[heads] - heights[tails], 0),  # a leg still serves both ways
                lambda tails, heads: wind[tails, (heads > tails).astype(int)],
            ]
        )
        self.column = next((i for i, name in enumerate(request["objectives"]) if name != "turns"), None)
        closed = {y * width + x for x, y in request.get("avoid", [])} | set(np.flatnonzero(map.blocked).tolist())
        stops = [y * width + x for x, y in request["waypoints"]]
        self.goals = chance.choices([*stops, *(set(range(cells)) - closed)], k=chance.choice([0, 1, 3]))
        self._patch(monkeypatch)
        self.problem = GridProblem(make_query(map, **request))

    def _patch(self, monkeypatch):
        monkeypatch.undo()
        init, exits, network, evaluate = (
            GridProblem.__init__,
            GridProblem.exits,
            GridProblem.network,
            GridProblem.evaluate,
        )

        def with_goals(problem, query):
            init(problem, query)
            problem.goals = list(dict.fromkeys(problem.goals + self.goals))
            problem.trip = problem.trip._replace(stops=np.array(problem.waypoints + problem.goals, np.int32))

        def one_way(problem, window):
            assert window == problem.whole_map
            out = exits(problem, window)[0] & self.allowed
            links = out.copy()
            for direction in range(8):
                tails = np.flatnonzero(out >> direction & 1)
                links[tails + DY[direction] * window.right + DX[direction]] |= 1 << (direction ^ 2)
            return out, links

        def surcharged_network(problem, *given, **named):
            built = network(problem, *given, **named)
            if self.column is not None and len(built.heads):
                heads = built.cells[: built.first_cell[-1]]
                tails = np.roll(heads, 1)
                tails[built.first_cell[:-1]] = built.node_cells[built.tails]
                built.costs[self.column] += np.add.reduceat(self.surcharge(tails, heads), built.first_cell[:-1])
            return built

        def surcharged(problem, cells):
            costs = evaluate(problem, cells)
            if self.column is not None:
                costs[self.column] += self.surcharge(cells[:-1], cells[1:]).sum()
            return costs

        patches = {"__init__": with_goals, "exits": one_way, "network": surcharged_network, "evaluate": surcharged}
        for name, patch in patches.items():
            monkeypatch.setattr(GridProblem, name, patch)
        for shortcut in (a_star, small):
            monkeypatch.setattr(shortcut, "suits", lambda *_: False)

    def price(self, places):
        """The costs of a route, after asserting that it is legal."""
        problem = self.problem
        exits, cells = problem.exits(problem.whole_map)[0], places @ (1, problem.whole_map.right)
        steps = list(zip(DX.tolist(), DY.tolist(), strict=True))
        waiting = list(problem.waypoints)
        assert cells[0] == problem.start
        for (here, there), step in zip(pairwise(cells.tolist()), np.diff(places, axis=0).tolist(), strict=True):
            assert waiting or here not in problem.goals, "the route goes on after its end"
            assert exits[here] >> steps.index(tuple(step)) & 1
            if there in (waiting[:1] if problem.trip.ordered else waiting):
                waiting.remove(there)
        assert not waiting
        assert cells[-1] in problem.goals
        costs = problem.evaluate(cells.astype(np.int32))
        assert (costs <= problem.limits).all()
        return shown_costs(costs[None, : problem.objectives], problem.units)[0]

    def check(self, result, exact, limits=None):
        assert result.route_count or limits or not exact.route_count
        for route in [*result.spread(30), *result.alternatives]:
            assert self.price(route.cells) == route.costs
        assert result.complete or all(np.less_equal(result.lower_bounds, costs).all() for costs in front(exact))


@pytest.mark.parametrize("first_seed", [0, 80])
def test_mmea_ses_finds_what_the_exact_search_does(first_seed, monkeypatch):
    for seed in range(first_seed, first_seed + 80):
        map, request = random_query(seed)
        rules = Directions(monkeypatch, map, request, seed)
        exact = solve(map, algorithm="exact", **request)
        result = solve(map, algorithm="mmea-ses", seed=1, time_limit=math.inf, **request)
        rules.check(result, exact)
        assert exact.route_count > 2000 or routes_of(result) == routes_of(exact), seed


@pytest.mark.parametrize("name", ["mmea-ses", "commea", "mmea-wi", "moead-ad", "wolf-pack", "nsga2", "nsga2-ses"])
def test_routes_are_legal_and_bounds_hold(name, monkeypatch):
    for seed in range(30):
        map, request = random_query(seed, side=8)
        rules = Directions(monkeypatch, map, request, seed)
        options = {"population": 2 + seed % 9, "evaluations": 1 + 3 * seed}
        options |= {} if name == "wolf-pack" else {"guided": seed % 2 == 0}
        options |= {"epsilon": 2, "max_overlap": 0.95} if name == "commea" else {}
        result = solve(map, **request, algorithm=name, options=options, seed=seed)
        rules.check(result, solve(map, algorithm="exact", **request), request["limits"])


def test_alternatives_from_trees_are_legal(monkeypatch):
    seen = 0
    for seed in range(60):
        map = generate_map("waypoints", 30, seed=seed, waypoints=2)
        request = {"objectives": [["length"], ["length", "turns"]][seed % 2], "waypoints": map.waypoints[: seed % 3]}
        rules = Directions(monkeypatch, map, request, seed, barred=0.01)
        result = solve(map, algorithm="exact", alternatives=3, slack=50, **request)
        rules.check(result, result)
        seen += len(result.alternatives)
    assert seen >= 5


@pytest.mark.parametrize("waypoints", [10, 14])
def test_the_order_of_many_waypoints_is_searched(waypoints, monkeypatch):
    for seed in range(4):
        map = field(10, 1, seed)
        request = {"waypoints": scattered(map, waypoints, seed), "objectives": ["f1"]}
        rules = Directions(monkeypatch, map, request, seed, barred=0.08)
        exact = solve(map, algorithm="exact", **request)
        result = solve(map, algorithm="mmea-ses", seed=1, options={"evaluations": 2000}, **request)
        rules.check(result, exact)
        assert front(result).keys() == front(exact).keys()


@pytest.mark.parametrize("time_limit", [0.5, math.inf])
def test_a_near_waypoint_behind_a_one_way_step_comes_after_the_far_ones(time_limit, monkeypatch):
    map = Map([[0] * 20], start=(11, 0), goal=(19, 0))
    request = {"waypoints": [(x, 0) for x in (12, 15, 13, 0, 1, 2, 3, 4, 5, 17)], "objectives": ["length"]}
    rules = Directions(monkeypatch, map, request, 0, barred=0)
    rules.allowed[[12, 15]] = 0b0001  # east only
    exact = solve(map, algorithm="exact", **request)
    monkeypatch.setattr(clock, "now", count().__next__)  # every look at the clock takes a second
    result = solve(map, algorithm="mmea-ses", seed=1, time_limit=time_limit, **request)
    rules.check(result, exact)
    assert front(result).keys() == front(exact).keys() != set()
