import subprocess
import sys
import time

import numpy as np
import pytest
from pymoo.problems import get_problem

from manyways.solver import InputError, minimize
from manyways.solver.evolution.problems import igd, load_problem, sets_found

NAMES = ["commea", "mmea-wi", "moead-ad", "wolf-pack", "nsga2", "nsga2-ses"]
SMALL = {"population": 30, "evaluations": 1501}


def two_valleys(x):
    return [(abs(x[0]) - 1) ** 2 + x[1] ** 2, (abs(x[0]) - 2) ** 2 + x[1] ** 2]


@pytest.mark.parametrize("name", NAMES)
def test_a_function_is_minimised_repeatably_within_its_evaluations(name):
    calls = []
    found = minimize(lambda x: calls.append(x) or two_valleys(x), name, bounds=[(-3, 3), (-1, 2)], options=SMALL)
    assert found.evaluations == len(calls) == 1501
    assert found.reason is None
    assert np.allclose(found.costs, [two_valleys(x) for x in found.x])
    assert len(found.x) <= 30
    again = minimize(two_valleys, name, bounds=[(-3, 3), (-1, 2)], options=SMALL, seed=found.seed)
    assert np.array_equal(again.x, found.x)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("commea", {}),
        ("mmea-wi", {}),
        ("moead-ad", {"population": 100, "evaluations": 15_000}),
        ("wolf-pack", {"evaluations": 200_000}),
        ("wolf-pack", {"evaluations": 200_000, "neighbourhood_raid": True}),
    ],
)
def test_all_nine_sets_of_sym_part_are_found(name, options):
    problem = load_problem("sym-part-simple")
    found = minimize(problem, name, options={"evaluations": 10_000} | options, seed=1)
    assert sets_found(found.x, problem.pareto_sets()) == 9


@pytest.mark.parametrize("name", ["nsga2", "nsga2-ses"])
def test_a_pymoo_problem(name):
    problem = get_problem("zdt1", n_var=5)
    found = minimize(problem, name, options={"population": 50, "evaluations": 5000}, seed=1)
    t = np.linspace(0, 1, 100)
    assert igd(found.costs, np.column_stack([t, 1 - np.sqrt(t)])) < 0.03


@pytest.mark.parametrize(("epsilon", "levels"), [(0, [0.2]), (0.15, [0.2, 0.22]), (0.6, [0.2, 0.22, 0.24])])
def test_commea_adds_local_fronts_as_epsilon_grows(epsilon, levels):
    problem = load_problem("idmpm2t4_e")
    found = minimize(problem, options={"epsilon": epsilon, "evaluations": 10_000}, seed=1)
    sets = [x for x in problem.pareto_sets(local=True) if sets_found(found.x, [x])]
    assert sorted({round(problem.evaluate(x[:1]).sum(), 6) for x in sets}) == levels
    assert found.on_front.all() == (epsilon == 0)


@pytest.mark.parametrize("seed", [0, 2])
def test_mmea_wi_reaches_the_harder_of_two_sets(seed):
    problem = load_problem("idmpm2t4")
    found = minimize(problem, "mmea-wi", options={"evaluations": 10_000}, seed=seed)
    assert sets_found(found.x, problem.pareto_sets()) == 2


def test_commea_finds_the_four_polygons_in_ten_variables():
    assert sets_found(minimize("multi-polygon", seed=1).x, load_problem("multi-polygon").pareto_sets()) == 4


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(("population", "evaluations"), [(2, 1), (2, 60), (20, 21), (20, 45)])
@pytest.mark.parametrize("function", [lambda x: x[0] ** 2, lambda x: [0, 0, 0]])
def test_tiny_runs_flat_functions_and_fixed_variables(name, population, evaluations, function):
    options = {"population": population, "evaluations": evaluations}
    found = minimize(function, name, bounds=[(-1, 1), (4, 4)], options=options, seed=0)
    assert found.evaluations == evaluations
    assert set(found.x[:, 1]) == {4}


def test_a_vectorized_function_gives_the_same_answer():
    plain = minimize(two_valleys, bounds=[(-3, 3)] * 2, options=SMALL, seed=1)
    rows = minimize(
        lambda x: np.transpose(two_valleys(x.T)), bounds=[(-3, 3)] * 2, vectorized=True, options=SMALL, seed=1
    )
    assert np.allclose(plain.x, rows.x)


def test_a_function_may_reuse_its_list_and_change_its_argument():
    costs = [0, 0]

    def careless(x):
        costs[:] = two_valleys(x)
        x[:] = 99
        return costs

    found = minimize(careless, bounds=[(-3, 3)] * 2, options=SMALL, seed=1)
    assert np.allclose(found.costs, [two_valleys(x) for x in found.x])


@pytest.mark.parametrize("name", NAMES)
def test_the_time_limit_cuts_into_a_generation(name):
    shares = []
    found = minimize(lambda x: time.sleep(0.01) or x, name, bounds=[(0, 1)] * 2, time_limit=0.2, progress=shares.append)
    assert 1 <= found.evaluations <= 21
    assert found.reason == "the time limit was reached"
    assert shares


@pytest.mark.parametrize(
    ("problem", "fields", "message"),
    [
        ("mmf1", {"algorithm": "exact"}, "no algorithm 'exact'.*commea"),
        ("mmf1", {"options": {"guided": True}}, "no option 'guided'"),
        ("mmf1", {"options": {"population": 5000}}, "from 2 to 2000"),
        ("mmf1", {"bounds": [(0, 1)]}, "each of the 2 variables"),
        ("mmf1", {"seed": -1}, "seed must be"),
        (7, {}, "problem must be a function"),
        (two_valleys, {}, "bounds must be a .lower, upper. pair"),
        (two_valleys, {"bounds": [(0, 1), (2, 1)]}, r"bounds\[1\] must be finite"),
        (two_valleys, {"bounds": [(0, np.inf)]}, r"bounds\[0\] must be finite"),
        (lambda x: [1, np.nan], {"bounds": [(3, 3)]}, r"returned \[1.0, nan\] at x = \[3.0\]"),
        (lambda x: "cheap", {"bounds": [(0, 1)]}, "1 to 16 numbers"),
        (lambda x: [0] * (1 + int(x[0] > 0.5)), {"bounds": [(0, 1)]}, "always as many"),
        (lambda x: x.T, {"bounds": [(0, 1)], "vectorized": True, "options": {"population": 4}}, "a row for each"),
        (get_problem("bnh"), {}, "has constraints"),
    ],
)
def test_refusals(problem, fields, message):
    with pytest.raises(InputError, match=message):
        minimize(problem, **fields)


def test_nothing_of_it_loads_until_it_is_asked_for():
    code = "import sys, manyways.solver.auto; print([m for m in sys.modules if 'solver.evolution' in m])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"
