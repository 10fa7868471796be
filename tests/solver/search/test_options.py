import dataclasses

import pytest

from manyways.maps import InputError, Map
from manyways.solver.request import check_request
from manyways.solver.search.algorithm_options import CommeaOptions, MmeaSesOptions, Nsga2Options
from manyways.solver.search.options import Option, checked_options


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"population": 1}, "options.population must be"),
        ({"epsilon": 11}, "options.epsilon must be"),
        ({"guided": 1}, "options.guided must be true or false"),
    ],
)
def test_options_check_themselves(given, message):
    with pytest.raises(InputError, match=message):
        CommeaOptions(**given)


def test_options_are_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        CommeaOptions.defaults().epsilon = 1


def test_none_means_the_algorithms_own_default():
    assert checked_options("nsga2", Nsga2Options, {"guided": None}) == Nsga2Options(guided=False)
    assert checked_options("commea", CommeaOptions, None) == CommeaOptions(guided=True)


def test_a_field_describes_itself():
    assert list(CommeaOptions.described()) == ["population", "evaluations", "guided", "epsilon", "max_overlap"]
    assert list(CommeaOptions.described(on_routes=False)) == ["population", "evaluations", "epsilon"]
    description = "How much worse an alternative may be: 0.1 is 10%."
    assert CommeaOptions.described()["epsilon"] == Option("epsilon", "number", description, 0.1, 0, 10)


def test_a_maps_budget_fills_in_what_the_user_left_out():
    map = Map([[0, 0]], start=(0, 0), goal=(1, 0), budget=(30, 900))
    assert check_request(map, options={"population": 5}).options == MmeaSesOptions(population=5, evaluations=900)
