import pytest

from manyways.maps import load_map
from manyways.solver import solve
from manyways.solver.warm import warm
from tests.oracle import Rules, routes_of
from tests.samples import random_query

NAMES = ["commea", "mmea-wi", "moead-ad", "wolf-pack", "nsga2", "nsga2-ses"]


@pytest.fixture(scope="module", autouse=True)
def kernels():
    warm(["commea"], None)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("kind", ["congestion", "layers", "waypoints"])
def test_each_kind_of_map_repeatably(name, kind):
    map, options = load_map(f"roads-{kind}-40"), {"population": 60, "evaluations": 3000}
    result = solve(map, algorithm=name, options=options, seed=1)
    assert (result.algorithm, result.complete, result.reason, result.evaluations) == (name, False, None, 3000)
    assert routes_of(result) == routes_of(solve(map, algorithm=name, options=options, seed=1))
    assert {point.costs for point in result.front} & {point.costs for point in solve(map).front}


@pytest.mark.parametrize("name", NAMES)
def test_routes_are_legal_under_every_rule(name):
    for seed in range(24):
        map, request = random_query(seed)
        options = {"population": 2 + seed % 9, "evaluations": 1 + 5 * seed}
        options |= {} if name == "wolf-pack" else {"guided": seed % 2 == 0}
        result, rules = solve(map, **request, algorithm=name, options=options, seed=seed), Rules(map, **request)
        assert result.route_count or request["limits"] or not rules.optimal_routes()
        for route in [*result.routes(limit=50), *result.alternatives]:
            assert rules.price(route.cells) == route.costs


@pytest.mark.parametrize("name", NAMES)
def test_the_time_limit_gives_the_best_so_far_after_progress(name):
    map, shares = load_map("roads-layers-40"), []
    result = solve(map, algorithm=name, options={"evaluations": 10**9}, time_limit=0.6, progress=shares.append)
    assert "time limit" in result.reason
    assert result.route_count
    assert shares
    assert shares == sorted(shares)


def test_the_special_selection_finds_more_optimal_routes_than_nsga2():
    map = load_map("roads-congestion-64")
    optimal, options = set().union(*routes_of(solve(map)).values()), {"population": 100, "evaluations": 10_000}

    def found(name):
        runs = (routes_of(solve(map, algorithm=name, options=options, seed=seed)) for seed in range(3))
        return sum(len(optimal & routes) for run in runs for routes in run.values())

    assert found("nsga2-ses") > found("nsga2")
