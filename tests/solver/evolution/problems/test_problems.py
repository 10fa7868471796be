import numpy as np
import pytest
from pymoo.problems.multi.omnitest import OmniTest
from scipy.io import loadmat
from scipy.spatial import KDTree

from manyways.solver import InputError
from manyways.solver.evolution.problems import PROBLEM_NAMES, igdx, load_problem
from manyways.solver.evolution.selection.dominance import dominance

PUBLISHED = {
    **{f"mmf{n}": f"MMF{n}truePSPF" for n in range(1, 9)},
    **{f"idmpm2t{n}{e}": f"IDMPM2T{n}{e}" for n in range(1, 5) for e in ("", "_e")},
    "sym-part-simple": "SYM_PART_simple_turePSPF",
    "sym-part-rotated": "SYM_PART_rotatedtruePSPF",
    "omni-test": "Omni_testtruePSPF",
}


def anywhere(problem, count):
    lower, upper = np.array(problem.bounds).T
    return np.random.default_rng(0).uniform(lower, upper, (count, len(lower)))


def farthest(points, others):
    return KDTree(others).query(points)[0].max()


@pytest.mark.parametrize("name", PUBLISHED)
def test_reference_sets_are_the_published_ones(data, name):
    published = {key.upper(): value for key, value in loadmat(data / "continuous" / f"{PUBLISHED[name]}.mat").items()}
    x, costs = published.get("PSS", published.get("PS")), published.get("PFS", published.get("PF"))
    problem = load_problem(name)
    ours = problem.pareto_set(40_000, local=True)
    assert farthest(x, ours) < 0.006
    assert igdx(x, ours) < 1.1 * KDTree(x).query(x, 3)[0][:, 2].mean()  # ours has no part that theirs lacks
    assert farthest(costs, problem.evaluate(ours)) < 0.01
    assert igdx(costs, problem.evaluate(ours)) < 0.04


@pytest.mark.parametrize("name", PROBLEM_NAMES)
def test_nothing_beats_the_reference_set_and_its_parts_share_one_front(name):
    problem = load_problem(name)
    x, (lower, upper) = problem.pareto_set(540), np.array(problem.bounds).T
    assert ((lower <= x) & (x <= upper)).all()
    nearby = (x + np.random.default_rng(0).normal(0, 0.01, x.shape)).clip(lower, upper)
    rivals = problem.evaluate(np.concatenate([x, nearby, anywhere(problem, 2000)]))
    assert not dominance(rivals + 1e-9, problem.pareto_front(540)).any()
    first, *others = map(problem.evaluate, problem.pareto_sets(540))
    assert all(farthest(other, first) < 1e-9 for other in others)


def test_omni_test_agrees_with_pymoo():
    problem = load_problem("omni-test")
    x = anywhere(problem, 200)
    assert np.allclose(problem.evaluate(x), OmniTest(3).evaluate(x))


@pytest.mark.parametrize(
    ("name", "x", "costs"),
    [
        ("mmf1", [2.25, 0], [0.25, 2.5]),
        ("mmf4", [-0.5, 1.5], [0.5, 1.25]),
        ("mmf7", [2, 0.5], [0, 1.25]),
        ("sym-part-simple", [6, -18], [73, 89]),
        ("sym-part-rotated", [2**0.5, 2**0.5], [5, 5]),
        ("idmpm2t1", [0.5, 0.6], [0.4, 0.4]),
        ("idmpm2t4", [0.5, 0.75], [6.35, 6.35]),
    ],
)
def test_values_away_from_the_optimum(name, x, costs):
    assert load_problem(name).evaluate(np.array([x], float))[0] == pytest.approx(costs)


def test_local_fronts_lie_one_and_two_steps_behind():
    problem = load_problem("IDMPM2T4_e")
    sums = [round(problem.evaluate(x).sum(axis=1).mean(), 6) for x in problem.pareto_sets(local=True)]
    assert sums == [0.2, 0.22, 0.22, 0.22, 0.22, 0.24, 0.24]
    assert len(problem.pareto_sets()) == 1


def test_sizes():
    assert len(load_problem("omni-test", variables=5).pareto_sets()) == 243
    polygons = load_problem("multi-polygon", variables=6, objectives=5)
    assert polygons.pareto_set(100).shape == (100, 6)
    assert np.allclose(polygons.evaluate(np.zeros((1, 6))), np.full((1, 5), 3**0.5))


@pytest.mark.parametrize(
    ("name", "sizes", "message"),
    [
        ("omnitest", {}, "Did you mean 'omni-test'"),
        (3, {}, "no test problem 3"),
        ("mmf1", {"variables": 3}, "fixed number of variables"),
        ("multi-polygon", {"objectives": 2}, "objectives must be from 3 to 16"),
    ],
)
def test_refusals(name, sizes, message):
    with pytest.raises(InputError, match=message):
        load_problem(name, **sizes)
