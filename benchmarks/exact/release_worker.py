"""One side of the comparison with an earlier release. It times whichever Manyways it imports.

A request is a line of JSON on standard input, with the arguments of `_answer`; the reply is a line on standard output.
"""

import json
import sys
from functools import cache
from pathlib import Path

import manyways.solver
from benchmarks.exact import problems
from benchmarks.exact.timing import measure, solve_on_one_thread, timed
from manyways.maps import Map, load_map

DEN312D = "den312d-f4"
FIRST_SOLVES = ("compile-cec", "compile-terrain")

_TURN = 0.3  # seconds


@cache
def _problem(data: Path, name: str) -> Map:
    if name == "compile-cec":
        return load_map(data / "cec2021" / "Problem_1.json")
    if name == "compile-terrain":
        return problems.terrain(data, "random-96")
    return problems.movingai(data, "den312d", 4) if name == DEN312D else problems.large(data, name)


def _answer(data: str, name: str, time_limit: float) -> dict[str, object]:
    map = _problem(Path(data), name)
    if name in FIRST_SOLVES:
        taken, result = timed(lambda: solve_on_one_thread(map, algorithm="auto"))
    else:
        taken, result = measure(map, _TURN, time_limit=time_limit)
    return {
        "seconds": taken,
        "front": sorted(result.front) if result.complete else None,
        "source": str(Path(manyways.solver.__file__).resolve()),
    }


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(_answer(**json.loads(line))), flush=True)
