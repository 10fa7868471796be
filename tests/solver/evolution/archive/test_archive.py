import numpy as np
import pytest

from manyways.solver.evolution.archive.elites import Elites
from manyways.solver.evolution.archive.front import DOMINATED, Front
from manyways.solver.evolution.encoding.routes import concatenate
from tests.legs import field, leg, walked
from tests.samples import draw


def undominated(costs, objectives):
    """The rows that no other dominates in the objectives or, tying there, in the column after them."""
    costs = np.unique(costs, axis=0)
    main, rest = costs[:, :objectives], costs[:, objectives:].sum(axis=1)
    dominated = [
        ((main <= row).all(axis=1) & ((main < row).any(axis=1) | (rest < extra))).any()
        for row, extra in zip(main, rest, strict=True)
    ]
    return {tuple(row) for row in costs[~np.array(dominated)].tolist()}


@pytest.mark.parametrize(("columns", "objectives", "most"), [(1, 1, 50), (2, 2, 900), (4, 3, 30), (7, 7, 1 << 57)])
def test_a_front_holds_just_the_undominated_points_of_each_group(columns, objectives, most):
    rng = np.random.default_rng(columns)
    costs, groups = rng.integers(most, size=(1500, columns)), rng.integers(2, size=1500)
    costs[:, 0] += (most - costs[:, 1:objectives]).sum(axis=1) - costs[:, 0] * 9 // 10  # for a large front
    costs[1000:] = costs[:500]
    front = Front(columns, objectives, groups=2)
    points = np.concatenate([front.offer(costs[:700], groups[:700]), front.offer(costs[700:], groups[700:])])
    standing = (points != DOMINATED) & front.alive[points]
    assert (front.costs[points[standing]] == costs[standing]).all()
    for group in range(2):
        own = standing & (groups == group)
        assert {tuple(row) for row in costs[own].tolist()} == undominated(costs[groups == group], objectives)
        assert len(set(points[own].tolist())) == len(np.unique(costs[own], axis=0))


def test_the_archive_loses_no_route_and_no_tie_while_it_discards_the_dominated():
    space = leg(field(14, 5), combine_ties=False)
    pool, seen = space.sample(300), []
    for _ in range(40):
        seen.append(pool)
        space.archive.add(pool)
        members, _ = space.archive.members()
        pool = space.vary(space.archive.stored, *space.rng.choice(members, (2, 300)))
    space.archive._discard_dominated()
    seen.append(pool)
    space.archive.add(concatenate(seen))
    every = concatenate(seen)
    best = undominated(every.costs, space.columns)
    expected = {
        route for route, costs in zip(every.signatures, every.costs.tolist(), strict=True) if tuple(costs) in best
    }
    assert sorted(space.archive.stored.signatures[space.archive.members()[0]]) == sorted(expected)


@pytest.mark.parametrize(("combine", "stored"), [(True, [0, 1]), (False, [0, 1, 2, 3])])
def test_a_tie_that_combines_two_others_needs_no_room(combine, stored):
    space = leg(draw("S.# ... #.G"), combine_ties=combine)
    assert space.archive.add(walked(space, "ESES", "SESE", "ESSE", "SEES", "ESES")).tolist() == stored


def test_elites_are_the_best_that_have_come_under_their_weights():
    space = leg(field(10, 3))
    first, second = space.sample(100), space.sample_guided(100)
    elites = Elites(space.context, first)
    assert elites.update(second) > 0
    assert elites.update(first) == 0
    lightest = (concatenate([first, second]).costs @ elites._weights).min(axis=0)
    assert (elites.routes.costs @ elites._weights).min(axis=0) == pytest.approx(lightest)
