"""The test problems by name."""

import math
from collections.abc import Callable

from manyways.maps.errors import InputError, shown, suggest
from manyways.solver.evolution.problems.idmp import IDMP
from manyways.solver.evolution.problems.mmf import MMF
from manyways.solver.evolution.problems.problem import Problem
from manyways.solver.evolution.problems.tiled import multi_polygon, omni_test, sym_part
from manyways.solver.query.numbers import as_integer

_FIXED = {**MMF, "sym-part-simple": sym_part(0), "sym-part-rotated": sym_part(math.pi / 4), **IDMP}
# Each with the least and the most of the sizes that it takes.
_SCALABLE: dict[str, tuple[Callable[..., Problem], dict[str, tuple[int, int]]]] = {
    "omni-test": (omni_test, {"variables": (1, 8)}),
    "multi-polygon": (multi_polygon, {"variables": (2, 1000), "objectives": (3, 16)}),
}

PROBLEM_NAMES = (*_FIXED, *_SCALABLE)


def load_problem(name: str, *, variables: int | None = None, objectives: int | None = None) -> Problem:
    """The test problem `name`, in any case. Raises InputError.

    `omni-test` has 3 `variables` by default; `multi-polygon` has 10, and 3 `objectives`. The others have one size.

    >>> len(load_problem("omni-test", variables=2).pareto_sets())
    9
    """
    key = name.lower() if isinstance(name, str) else None
    if key is None or key not in PROBLEM_NAMES:
        message = f"there is no test problem {shown(name)}. {suggest(name, PROBLEM_NAMES)}"
        raise InputError(message, "unknown_problem", "problem")
    make, ranges = _SCALABLE.get(key, (lambda: _FIXED[key], {}))
    sizes = {}
    for field, size in (("variables", variables), ("objectives", objectives)):
        if size is not None and field not in ranges:
            raise InputError(f"{key} has a fixed number of {field}: leave {field} out.", field=field)
        if size is not None:
            sizes[field] = as_integer(size, field, *ranges[field])
    return make(**sizes)
