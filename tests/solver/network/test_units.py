import numpy as np
import pytest

from manyways.solver.network.units import shown_costs


@pytest.mark.parametrize("highest", [10, 2**40, 2**61])
def test_a_cost_shows_the_same_in_a_long_front_as_alone(highest):
    costs, units = np.random.default_rng(0).integers(highest, size=(200, 4)), [None, 1, 100_000, 0.37]
    alone = [shown_costs(row[None], units)[0] for row in costs]
    assert repr(shown_costs(costs, units)) == repr(alone)
