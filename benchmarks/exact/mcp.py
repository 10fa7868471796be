"""Against scikit-image's MCP_Geometric, which finds one least-cost path. We count all, and decode one.

It cuts corners, so nothing is blocked. Each side starts from its loaded raster, and stops at the goal.
"""

import math

import numpy as np

from benchmarks.exact.settings import Settings
from benchmarks.exact.timing import median_of, milliseconds, ours, print_table, require, timed
from manyways.maps import Map, load_map

_RASTERS = ("frederick", "whole-1000", "real-1000", "smooth-1000")


def compare(settings: Settings) -> None:
    headers = ["raster", "ours, ms", "MCP_Geometric, ms", "times as fast", "relative difference"]
    print_table("Least-cost paths: scikit-image", headers, (_row(name, settings) for name in settings.chosen(_RASTERS)))


def _costs(name: str, settings: Settings) -> np.ndarray:
    if name == "frederick":
        folder = settings.data / "raster"
        map = load_map(folder / "nlcd_2016_frederick_md.tif", legend=folder / "frederick_legend.csv")
        return np.where(map.blocked, map.layers["cost"].max(), map.layers["cost"])
    kind, side = name.split("-")
    rng, shape = np.random.default_rng(0), (int(side), int(side))
    if kind == "smooth":
        y, x = np.indices(shape) / 40
        return 3 + np.sin(x) * np.cos(y / 2) + np.sin((x + y) / 3)
    return rng.integers(1, 100, shape).astype(float) if kind == "whole" else rng.uniform(0.5, 10, shape)


def _row(name: str, settings: Settings) -> list[object]:
    from skimage.graph import MCP_Geometric

    costs = _costs(name, settings)
    start, goal = (20, 20), (costs.shape[1] - 21, costs.shape[0] - 21)

    def least_cost() -> float:
        search = MCP_Geometric(costs)
        totals, _ = search.find_costs([start[::-1]], [goal[::-1]])
        search.traceback(goal[::-1])
        return float(totals[goal[::-1]])

    map = Map(np.zeros(costs.shape, bool), layers={"cost": costs}, moves=8)
    mine, result = ours(map, routes=1, start=start, goal=goal, objectives=["along:cost"])
    theirs, expected = median_of(lambda: timed(least_cost))
    (cost,) = result.front[0].costs
    require(math.isclose(cost, expected, rel_tol=1e-6), f"the costs on {name} differ: {cost} and {expected}")
    return [name, milliseconds(mine), milliseconds(theirs), f"{theirs / mine:.1f}", f"{abs(cost / expected - 1):.0e}"]
