"""Fronts and whole route sets on road maps, against brute force and networkx."""

import random

import networkx as nx
import numpy as np
import pytest

from manyways.maps import RoadMap, load_map
from manyways.solver import solve
from manyways.solver.bounds.region import find_region, region_of
from manyways.solver.exact import search as exact
from manyways.solver.network.building import problem_of
from manyways.solver.network.roads import neighbourhoods
from manyways.solver.query.query import make_query
from manyways.solver.registry import ALGORITHMS
from manyways.solver.search.budget import Budget
from tests.forcing import force_gates, force_neighbourhoods, force_weighted_bounds
from tests.roads import Rules, lattice, random_case, roads, route_sets


def missed_by(front, optimal):
    """The least gap that is true."""
    ratio = lambda mine, best: 1 if mine <= best else mine / best if best else np.inf  # noqa: E731
    return max((min(max(map(ratio, point.costs, costs)) for point in front) for costs in optimal), default=1) - 1


@pytest.mark.parametrize("forced", [None, force_neighbourhoods, force_weighted_bounds])
def test_the_exact_search_finds_what_brute_force_does(forced, monkeypatch):
    if forced:
        forced(monkeypatch)
    tied = 0
    for seed in range(700):
        map, request = random_case(seed)
        rules, result = Rules(map, request), solve(map, **request)
        assert (result.complete, result.tie_break) == (True, "hops" if rules.breaks_ties else None), seed
        assert route_sets(result) == rules.optimal(), seed
        assert bool(result.reason) != bool(result.front), seed
        for route in result.routes():
            rules.check(route)
        tied += result.route_count > len(result.front)
    assert tied > 50


def test_mmea_ses_finds_what_brute_force_does():
    for seed in range(120):
        map, request = random_case(seed)
        result = solve(map, algorithm="mmea-ses", seed=seed, options={"population": 30}, **request)
        assert route_sets(result) == Rules(map, request).optimal(), seed


@pytest.mark.parametrize("algorithm", [name for name, each in ALGORITHMS.items() if not each.proves])
def test_every_algorithm_obeys_the_rules_and_proves_a_true_gap(algorithm):
    for seed in range(25):
        map, request = random_case(seed)
        result = solve(map, algorithm=algorithm, seed=seed, options={"population": 12, "evaluations": 200}, **request)
        rules = Rules(map, request)
        for route in [*result.routes(), *result.alternatives]:
            rules.check(route)
        if result.front and result.gap is not None:
            assert missed_by(result.front, rules.optimal()) <= result.gap + 1e-9, seed


@pytest.mark.parametrize("seed", range(12))
def test_one_objective_gives_all_shortest_paths_of_networkx(seed):
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(60, rng.choice([150, 900]), seed, directed=seed % 2)
    graph.add_edges_from((0, node) for node in range(1, 60) if seed % 3 == 0)
    nx.set_edge_attributes(graph, {edge: rng.randint(1, 3) for edge in graph.edges}, "cost")
    map = RoadMap.from_networkx(graph)
    for start, goal in (rng.sample(range(60), 2) for _ in range(10)):
        for objective, weight in ("cost", "cost"), ("hops", None):
            expected = (
                list(nx.all_shortest_paths(graph, start, goal, weight)) if nx.has_path(graph, start, goal) else []
            )
            found = solve(map, start=start, goal=goal, objectives=[objective]).routes()
            assert sorted(route.nodes for route in found) == sorted(expected)


@pytest.mark.parametrize(("algorithm", "options"), [("exact", None), ("mmea-ses", {"evaluations": 600})])
def test_a_node_may_have_thousands_of_edges(algorithm, options):
    spokes = np.arange(2, 3002)
    tails, heads = np.append(spokes * 0, spokes), np.append(spokes, spokes * 0 + 1)
    hub = RoadMap(np.arange(3002), tails, heads, {"p": np.tile(spokes % 3, 2), "q": np.tile(2 - spokes % 3, 2)})
    result = solve(hub, start=0, goal=1, algorithm=algorithm, seed=0, options=options)
    assert [point.costs for point in result.front] == [(0, 4), (2, 2), (4, 0)]
    assert result.route_count == 3000 or not result.complete


@pytest.mark.parametrize("seed", range(6))
def test_a_neighbourhood_holds_all_that_the_whole_map_gives(seed, monkeypatch):
    rng, side, inside = random.Random(seed), 70, 0
    map = lattice(side, seed, [[1, 2], range(1, 10), range(4)][seed % 3])
    for _ in range(25):
        middle = rng.randrange(8, side - 8) * side + rng.randrange(8, side - 8)
        start, goal, *others = (middle + rng.randint(-3, 3) * side + rng.randint(-3, 3) for _ in range(4))
        request = {"start": start, "objectives": rng.sample(["p", "q", "hops"], rng.randint(1, 2))}
        request |= rng.choice([{"goal": goal}, {"goal": goal, "waypoints": others}, {"goals": [goal, 0, *others]}])
        monkeypatch.setattr(neighbourhoods, "_SMALL_MAP", 0)
        monkeypatch.setattr(neighbourhoods, "_LARGEST_WINDOW", 0.3)
        near = solve(map, **request)
        inside += len(find_region(problem_of(make_query(map, **request)), Budget()).network.marks) < side * side
        monkeypatch.setattr(neighbourhoods, "_SMALL_MAP", side * side)
        whole = solve(map, **request)
        assert (near.front, near.reason) == (whole.front, whole.reason)
        assert np.allclose(near.usage().share, whole.usage().share)
    assert inside > 3


def test_a_cheap_road_that_leaves_the_neighbourhood_is_found(monkeypatch):
    force_neighbourhoods(monkeypatch)
    far = ", ".join(f"{node}>{node + 1} 0.01" for node in range(40))
    result = solve(roads(f"s>g 1, s>0 0.01, {far}, 40>g 0.01"), start="s", goal="g")
    assert result.front == [((0.42,), 1)]


@pytest.mark.parametrize("tolerance", [0.02, 0.3])
def test_a_tolerance_is_kept(tolerance, monkeypatch):
    for seed in range(4):
        map = lattice(12, seed, range(1, 100))
        request = {"start": 13, "goal": 130, "waypoints": [21][: seed % 2], "objectives": list("pqr"[: 2 + seed // 2])}
        monkeypatch.undo()
        optimal = [point.costs for point in solve(map, **request).front]
        force_weighted_bounds(monkeypatch)
        result = solve(map, tolerance=tolerance, **request)
        assert missed_by(result.front, optimal) - 1e-9 <= result.gap <= tolerance
        assert 0 < len(result.front) < len(optimal) or tolerance < 0.1
        for route in result.routes():
            Rules(map, request).check(route)


def test_no_route_is_lost_at_a_gate_among_forbidden_turns(monkeypatch):
    cases, request = [], {"start": 11, "goal": 88, "objectives": list("pqr")}
    for seed in range(6):
        map = lattice(10, seed, range(1, 100))
        turns = np.argwhere(map.heads[:, None] == map.tails)[::15]
        layers = {name: np.random.default_rng([seed, ord(name)]).integers(1, 100, len(map.tails)) for name in "pqr"}
        map = RoadMap(map.nodes, map.tails, map.heads, layers, forbidden_turns=turns)
        cases.append((map, [point.costs for point in solve(map, **request).front]))
    gates = force_gates(monkeypatch, is_random=False)
    for map, optimal in cases:
        result = solve(map, algorithm="exact", tolerance=0.001, **request)
        assert missed_by(result.front, optimal) - 1e-9 <= result.gap <= 0.001
        for route in result.routes():
            Rules(map, request).check(route)
    assert sum(gates) > 5


def test_a_long_search_goes_on_with_whole_trees(monkeypatch):
    map, request = lattice(30, 2, range(1, 100)), {"start": 345, "goal": 0}
    quick = solve(map, **request)
    monkeypatch.setattr(exact, "_QUICK_STEPS", 10)  # so that it gives up on the trees that stop after the start
    grown = []
    monkeypatch.setattr(exact, "region_of", lambda *arguments: grown.append(1) or region_of(*arguments))
    assert route_sets(solve(map, **request)) == route_sets(quick)
    assert grown


def test_the_published_fronts_of_washington(data):
    map = load_map(data / "dimacs" / "DC-c1.gr.gz", layers={"c2": data / "dimacs" / "DC-c2.gr.gz"})
    for start, goal, points in np.loadtxt(data / "dimacs" / "DC.queries", int).tolist():
        result = solve(map, start=start, goal=goal)
        assert (result.complete, len(result.front)) == (True, points)


def test_a_gap_is_true_where_the_bound_through_the_waypoints_is_negative(monkeypatch):
    force_weighted_bounds(monkeypatch)
    one_way = ["0>3 1", "0>4 1000", "1>2 1000", "1>5 1", "2>4 1", "3>2 1", "3>4 1", "3>5 1", "4>1 1"]
    text = [f"{edge}00 {edge.split()[1]}00" for edge in one_way] + ["15>16 99200 99200"]
    text += [f"{5 + i}>{6 + i} {256 << i} 0, {5 + i}>{6 + i} 0 {256 << i}" for i in range(10)]
    map = roads(", ".join(text), start="0", goal="16", waypoints=list("1234"))
    result = solve(map, tolerance=0.01)
    assert missed_by(result.front, [point.costs for point in solve(map).front]) - 1e-9 <= result.gap <= 0.01
    assert min(result.lower_bounds) == 0
