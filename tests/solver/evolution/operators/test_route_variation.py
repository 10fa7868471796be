import numpy as np
import pytest

from manyways.maps import generate_map, load_map
from manyways.solver.evolution.encoding.routes import backwards
from manyways.solver.evolution.operators.guided_variation import EndTrees, Vias
from tests.legs import field, leg, places, walked
from tests.oracle import Rules
from tests.samples import draw

LADDER = """
    S......
    .##.##.
    ......G
"""


def test_problem_1_has_the_papers_turn_points(data):
    space = leg(load_map(data / "cec2021" / "Problem_1.json"))
    numbered = sorted((cell % 40, cell // 40) for cell in space.network.cells.tolist())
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
    assert space.network.cells.tolist() == [1, 3, 15, 17]
    assert space.network.heads.reshape(4, 4).tolist() == [
        [1, -1, -1, -1],
        [-1, 2, 0, -1],
        [3, -1, -1, 1],
        [-1, -1, 2, -1],
    ]
    assert space.context.reach.reshape(4, 4).sum(axis=1).tolist() == [1, 2, 2, 1]


def test_a_turn_point_reaches_all_others_in_its_straight_lines():
    assert leg(draw(LADDER)).context.reach.reshape(6, 4).sum(axis=1).tolist() == [3] * 6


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
    space.context.grow(space.ends, space.context.random_weights(8), 1.0)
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


def test_a_route_from_its_other_end_costs_the_same():
    space = leg(field(9, 2), objectives=["f1", "f2", "turns"])
    routes = space.sample(20)
    turned = backwards(space.network, space.context.cell_costs(space.ends[1]), routes)
    assert turned.costs[::-1].tolist() == routes.costs.tolist()
    assert [cells[::-1] for cells in places(space, turned)[::-1]] == places(space, routes)


@pytest.mark.parametrize("moves", [4, 8])
@pytest.mark.parametrize("weights", [(1, 0), (0, 1), (1, 3), (1, 40)])
def test_a_tree_leads_along_a_lightest_route_with_turns_paid_for(moves, weights):
    map, fields = field(6, 1, seed=moves), {"objectives": ["f1", "turns"], "moves": moves}
    space = leg(map, **fields)
    trees, _ = space.context.grow(space.ends[1:], np.array([weights], float))
    route = space.through(EndTrees(trees, trees), Vias(np.array(space.ends[:1]), np.zeros(1, int), np.zeros(1, int)))
    assert route.costs[0] @ weights == min(np.dot(costs, weights) for costs in Rules(map, **fields).optimal_routes())


def test_routes_over_a_limit_lose_to_all_within_and_to_those_less_over():
    space = leg(draw("S... .... .... ...G"), objectives=["length", "turns"], limits={"length": 7})
    costs = space.penalised_costs(walked(space, "EEESSS", "SSSENEES", "SSSENNEESS"))
    assert (np.diff(costs, axis=0) > 0).all()
