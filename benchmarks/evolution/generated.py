"""The share of the exact search's routes that MMEA-SES finds on newly generated road maps."""

from itertools import count
from statistics import fmean

from benchmarks.exact.timing import print_table, require, timed
from manyways.maps import generate_map
from manyways.maps.catalogue.generator import KINDS
from manyways.solver import solve

_MAPS, _MOST_ROUTES = 20, 2000
_SIDES = (48, 64, 96, 128)


def measure(first_seed: int) -> None:
    rows: list[tuple[object, ...]] = []
    shares: list[float] = []
    for seed in count(first_seed):
        kind, side = list(KINDS)[seed % len(KINDS)], _SIDES[seed % len(_SIDES)]
        map = generate_map(kind, side, seed=seed)
        exact = solve(map, algorithm="exact")
        require(exact.complete, "the exact search did not finish")
        if exact.route_count > _MOST_ROUTES:
            continue
        seconds, result = timed(lambda: solve(map, algorithm="mmea-ses", seed=seed))  # noqa: B023
        optimal = {point.costs for point in exact.front}
        found = sum(point.route_count for point in result.front if point.costs in optimal)
        shares.append(found / exact.route_count)
        rows.append((f"{kind} {side}, seed {seed}", exact.route_count, found, result.evaluations, f"{seconds:.2f}"))
        if len(rows) == _MAPS:
            break
    title = f"Generated maps: {fmean(shares):.2%} of the optimal routes"
    print_table(title, ["map", "optimal", "found", "evaluations", "seconds"], rows)
