import numpy as np
import pytest

from manyways.maps import generate_map, load_map
from manyways.solver.evolution.encoding.routes import backwards
from manyways.solver.evolution.operators.guided_variation import Vias
from tests.legs import field, grow, leg, places, walked
from tests.oracle import Rules
from tests.samples import draw

LADDER = """
    S......
    .##.##.
    ......G
"""


def test_problem_1_has_the_papers_turn_points(data):
    space = leg(load_map(data / "cec2021" / "Problem_1.json"))
    numbered = sorted((cell % 40, cell // 40) for cell in space.network.node_cells.tolist())
    assert len(numbered) == 45
    assert (numbered.index((9, 29)) + 1, numbered.index((24, 14)) + 1) == (11, 28)


def test_turn_points_are_bends_junctions_and_stops_and_dead_ends_get_no_link():
    space = leg(
        draw("""
        .S....
        ###.##
        ###..G
        """)
    )
    assert space.network.node_cells.tolist() == [1, 3, 15, 17]
    assert list(zip(space.network.tails, space.network.heads, strict=True)) == [
        (0, 1),
        (1, 2),
        (1, 0),
        (2, 3),
        (2, 1),
        (3, 2),
    ]
    assert np.bincount(space.network.tails, space.context.lines.reach).tolist() == [1, 2, 2, 1]


def test_a_turn_point_reaches_all_others_in_its_straight_lines():
    space = leg(draw(LADDER))
    assert np.bincount(space.network.tails, space.context.lines.reach).tolist() == [3] * 6


@pytest.mark.parametrize(
    ("map", "fields"),
    [
        (generate_map("layers", 40, seed=3), {"objectives": ["length", "f1", "turns", "intersections"]}),
        (field(12, 1), {"objectives": ["distance", "turns", "f1"], "moves": 8}),
    ],
)
def test_every_operator_makes_legal_routes_without_loops_evaluates_them_and_counts_them(map, fields):
    space, rules = leg(map, **fields), Rules(map, **fields)
    rng, pool = space.rng, space.sample(40)
    grow(space, space.context.random_weights(4), 1.0)
    parents = rng.integers(40, size=(2, 40))
    lightest = space.shortest(rng.random((40, space.columns)), rng.random((40, 2)))
    batches = [pool, space.sample_guided(40), space.vary(pool, *parents), space.vary_guided(pool, *parents), lightest]
    assert space.evaluations == 200
    for routes in batches:
        for cells, costs, length in zip(places(space, routes), routes.costs, routes.lengths, strict=True):
            assert len(set(cells)) == len(cells) == length
            assert rules.price(cells)[1:] == pytest.approx(costs[1:] / _units(map, fields["objectives"][1:]))
        assert len(set(routes.signatures.tolist())) == len({tuple(cells) for cells in places(space, routes)}) > 5


def _units(map, names):
    return [1e6 / map.weights.units[map.weights.names.index(name)] if name in map.layers else 1 for name in names]


def test_crossover_swaps_at_a_common_point_and_mutation_finds_the_other_ways():
    space = leg(draw(LADDER))
    parents = walked(space, "EEESSEEE", "SSEEENNEEESS")
    children = space.vary(parents, np.zeros(300, int), np.ones(300, int))
    every_route = walked(space, "EEESSEEE", "SSEEENNEEESS", "EEEEEESS", "SSEEEEEE")
    assert set(children.signatures.tolist()) == set(every_route.signatures.tolist())


def test_a_route_from_its_other_end_pays_for_its_start_in_place_of_its_goal():
    map = field(9, 2)
    space = leg(map, objectives=["f1", "f2", "turns"])
    routes = space.sample(20)
    turned = backwards(space.network, routes)
    first, last = (np.array([layer[i, i] for layer in map.layers.values()]) for i in (0, -1))
    assert (turned.costs[::-1] - routes.costs == [*(first - last), 0]).all()
    assert [cells[::-1] for cells in places(space, turned)[::-1]] == places(space, routes)


@pytest.mark.parametrize("moves", [4, 8])
@pytest.mark.parametrize("weights", [(1, 0), (0, 1), (1, 3), (1, 40)])
def test_a_tree_leads_along_a_lightest_route_with_turns_paid_for(moves, weights):
    map, fields = field(6, 1, seed=moves), {"objectives": ["f1", "turns"], "moves": moves}
    space = leg(map, **fields)
    ends = np.array([space.network.start, space.network.stops[0]])  # through each, a route follows the other's tree
    routes = space.through(grow(space, np.array([weights], float)), Vias(ends, np.zeros(2, int), np.zeros(2, int)))
    least = min(np.dot(costs, weights) for costs in Rules(map, **fields).optimal_routes())
    assert (routes.costs @ weights).tolist() == [least, least]


def test_routes_over_a_limit_lose_to_all_within_and_to_those_less_over():
    space = leg(draw("S... .... .... ...G"), objectives=["length", "turns"], limits={"length": 7})
    costs = space.penalised_costs(walked(space, "EEESSS", "SSSENEES", "SSSENNEESS"))
    assert (np.diff(costs, axis=0) > 0).all()
