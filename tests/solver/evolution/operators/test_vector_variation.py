import numpy as np
import pytest

from manyways.solver.evolution.operators.polynomial_mutation import polynomial_mutation
from manyways.solver.evolution.operators.sbx import simulated_binary_crossover


def test_crossover_has_the_spread_of_index_20():
    children = simulated_binary_crossover(
        np.full((20_000, 1), 0.4), np.full((20_000, 1), 0.6), np.random.default_rng(0)
    )
    mixed = children[children != 0.4]
    spread = np.abs(mixed - 0.5) / 0.1
    assert len(mixed) == pytest.approx(10_000, rel=0.05)
    assert (mixed > 0.5).mean() == pytest.approx(0.5, abs=0.02)
    assert (spread < 0.95).mean() == pytest.approx(0.95**21 / 2, abs=0.02)
    assert (spread > 1.05).mean() == pytest.approx(1.05**-21 / 2, abs=0.02)


def test_mutation_moves_one_variable_on_average_and_stays_inside():
    genes = np.tile([0, 0.001, 0.5, 1], (20_000, 1))
    moved = polynomial_mutation(genes, np.random.default_rng(0))
    steps = (moved - genes)[moved[:, 2] != 0.5, 2]
    assert len(steps) == pytest.approx(5000, rel=0.05)
    assert (steps < -0.05).mean() == pytest.approx(0.95**21 / 2, abs=0.02)
    assert (steps > 0.05).mean() == pytest.approx(0.95**21 / 2, abs=0.02)
    assert moved[:, 1].min() > 0
    assert moved.max() == 1
