import numpy as np
import pytest

from manyways.solver import InputError, solve
from manyways.solver.exports.wording import headline, merits, percent
from manyways.solver.front.shortlist import shortlist
from tests.samples import draw


def missed(costs, chosen):
    def factor(point, other):
        return max(1 if a <= b else a / b if b else np.inf for a, b in zip(point, other, strict=True))

    return max(min(factor(costs[row], other) for row in chosen) for other in costs)


@pytest.mark.parametrize("seed", range(12))
def test_each_objectives_best_and_then_the_point_that_most_lowers_the_factor(seed):
    objectives = 2 + seed % 3
    costs = np.random.default_rng(seed).multinomial(60, [1 / objectives] * objectives, 25)
    costs = np.unique(costs - (seed % 2) * costs.min(axis=0), axis=0).astype(float)
    chosen, best = shortlist(costs, 99), list(dict.fromkeys(costs.argmin(axis=0).tolist()))
    assert sorted(chosen) == list(range(len(costs)))
    assert chosen[: len(best)] == best
    for k in range(len(best), 7):
        assert shortlist(costs, k) == chosen[:k]
        assert missed(costs, chosen[: k + 1]) == min(missed(costs, [*chosen[:k], row]) for row in chosen[k:])


def test_a_result_has_a_shortlist_of_any_length():
    result = solve(draw("S.R.G .###. ....."))
    assert [result.shortlist(k) for k in (0, 1, 2, 9)] == [[], [0], [0, 1], [0, 1]]
    assert solve(draw("S#G")).shortlist(3) == []
    with pytest.raises(InputError, match="k must"):
        result.shortlist(-1)


def test_points_are_named_for_what_they_are_best_at():
    rows = [(1, 9, 5), (2, 7, 5), (4, 4, 5), (7, 2, 5), (9, 1, 5)]
    assert merits("abc", rows) == ["least a", "low a", "balanced", "low b", "least b"]


def test_a_gap_is_shown_rounded_up():
    shares = 0, 0.05, 0.07, 0.1, 0.00001, 0.012301, 1, 12.341
    assert list(map(percent, shares)) == ["0%", "5%", "7%", "10%", "0.001%", "1.3%", "100%", "1,235%"]
    assert headline(3, 3, False, 0.0412, 0.05).endswith("3 points, proven within 4.2% of optimal, tolerance 5%")
    assert headline(1, 1, False, None, 0.05) == "1 route, not proven complete"
