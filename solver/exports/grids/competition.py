"""The two tables in which the CEC 2021 competition took answers: the front, then the routes.

They are separated by tabs and count cells from 1. Each route takes two columns, padded with zeros.
"""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from manyways.maps import Map
from manyways.maps.cec2021 import PROBLEMS
from manyways.solver.exports.selection import Selection
from manyways.solver.exports.wording import decimal


def cec(selection: Selection) -> Iterator[bytes]:
    problem = _problem_number(selection.result.map)
    routes = sorted((entry.route for entry in selection.routes()), key=lambda route: route.costs)
    yield b"The test problem\tThe pareto optimal paths\tThe objective values\tNumber of paths\n"
    last = 0
    for costs, tied in groupby(route.costs for route in routes):
        first, last = last + 1, last + sum(1 for _ in tied)
        values = ",".join(map(decimal, costs))
        yield f"Test problem {problem}\tPath{problem}_{first}_{last}\t{values}\t{last - first + 1}\n".encode()
    if not routes:
        return
    table = np.zeros((max(len(route.cells) for route in routes), len(routes), 2), np.int32)
    for i, route in enumerate(routes):
        table[: len(route.cells), i] = route.cells + 1
    names = (f"Path{problem}_{number}({axis})" for number in range(1, len(routes) + 1) for axis in "xy")
    yield ("\n" + "\t".join(names) + "\n").encode()
    for row in table:
        yield ("\t".join(map(str, row.ravel().tolist())) + "\n").encode()


def _problem_number(map: Map) -> int:
    """Any map but the competition's twelve counts as problem 1."""
    digest = map.replace(objectives=None, budget=None).digest if map.budget else ""
    return next((problem.number for problem in PROBLEMS if digest.startswith(problem.digest)), 1)
