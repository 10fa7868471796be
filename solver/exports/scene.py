"""What a picture shows: which routes, in which colours, and whether a heat map stands in for the rest."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex
from numpy.typing import NDArray

from manyways.solver.exports.selection import Selection
from manyways.solver.exports.source import Exportable
from manyways.solver.exports.wording import counted, decimal, merits
from manyways.solver.kernels.arrays import Indices

INK, MUTED = "#1f2933", "#616e7c"
# After Okabe and Ito, whose colours can be told apart with every kind of colour blindness.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#5d3a9b", "#8c6d31")
MOST_LINES = 200
MOST_POINTS_DRAWN = 12  # of a whole front. A longer one is shown by its shortlist


class Bundle(NamedTuple):
    """Routes of one point that share a colour."""

    point: int
    colour: str
    routes: list[Indices]


class Scene(NamedTuple):
    result: Exportable
    bundles: list[Bundle]
    alternatives: list[Indices]
    usage: NDArray[np.floating] | None  # [y, x]
    caption: str
    names: dict[int, str]  # by point, where the bundles are a shortlist


def compose(selection: Selection) -> Scene:
    result, point = selection.result, selection.point
    usage, names = None, {}
    is_long = not selection.is_page and point is None and len(result.front) > MOST_POINTS_DRAWN
    if result.front and (is_long or selection.pick == "spread"):
        points = sorted(result.shortlist() if is_long else result.shortlist(selection.count))
        groups = [(i, [next(result.routes(i, 0, 1)).cells]) for i in points]
        if 1 < len(points) <= len(PALETTE):
            names = dict(zip(points, merits(result.objectives, [result.front[i].costs for i in points]), strict=True))
        caption = f"Drawn: a route for each of the {len(points)} points that stand for the front best."
    elif selection.is_page or selection.count <= MOST_LINES:
        groups = _groups(selection)
        caption = f"Drawn: {counted(selection.count, 'route')}." if selection.count < result.route_count else ""
    else:
        usage = result.usage(point).share
        points = _extremes(result) if point is None else [point]
        groups = [(i, [result.sample(1, i, seed=0)[0].cells]) for i in points]
        lines = "The line is one of them" if len(points) == 1 else "Each line is the best in some objective"
        caption = f"Shade: each cell's share of the routes. {lines}."
    if point is not None or len(result.front) == 1:
        costs = zip(result.objectives, result.front[point or 0].costs, strict=True)
        caption += " Costs: " + ", ".join(f"{name} {decimal(cost)}" for name, cost in costs) + "."
    colours: Sequence[str] = PALETTE if usage is None else PALETTE[1:4] + PALETTE[5:]  # no blue on blue
    if len(groups) > len(colours):
        colours = tuple(map(to_hex, colormaps["plasma"](np.linspace(0.05, 0.85, len(groups)))))
    bundles = [Bundle(i, colour, routes) for (i, routes), colour in zip(groups, colours, strict=False)]
    alternatives = [alternative.cells for alternative in selection.alternatives]
    caption = caption if result.front else result.reason or ""
    return Scene(result, bundles, alternatives, usage, caption.strip(), names)


def _groups(selection: Selection) -> list[tuple[int, list[Indices]]]:
    """A group a point; where there is only one point, a group a route, so that its ties can be told apart."""
    by_point: dict[int, list[Indices]] = {}
    for route in selection.routes():
        by_point.setdefault(route.point or 0, []).append(route.cells)
    if len(by_point) == 1:
        return [(point, [cells]) for point, routes in by_point.items() for cells in routes]
    return sorted(by_point.items())


def _extremes(result: Exportable) -> list[int]:
    """The points that are best in some objective."""
    return sorted(set(np.array([point.costs for point in result.front]).argmin(axis=0).tolist()))
