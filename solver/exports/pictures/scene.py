"""What a picture shows: which routes, in which colours, and whether a heat map stands in for the rest."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm, to_hex
from numpy.typing import NDArray

from manyways.solver.exports.kind import AnyRoute
from manyways.solver.exports.selection import Selection
from manyways.solver.exports.source import Exportable
from manyways.solver.exports.wording import counted, decimal, merits
from manyways.solver.kernels.arrays import Floats

INK, MUTED = "#1f2933", "#616e7c"
# After Okabe and Ito, whose colours can be told apart with every kind of colour blindness.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#5d3a9b", "#8c6d31")
HEAT = ListedColormap(colormaps["Blues"](np.linspace(0.14, 1, 256)))
SHARES = LogNorm(1e-4, 1, clip=True)
MAP_WIDTH, MAP_HEIGHT = 7.6, 5.6  # at most, in inches
DPI = 150
MOST_LINES = 200
MOST_LANES = 8
MOST_POINTS_DRAWN = 12  # of a whole front. A longer one is shown by its shortlist
_LARGER_UNITS = {"s": ("min", 60, 2), "m": ("km", 1000, 3)}  # each with its size and its decimals


class Bundle(NamedTuple):
    """Routes of one point that share a colour."""

    point: int
    colour: str
    routes: list[AnyRoute]
    via: str  # the main streets of the first, where the bundles are listed or there is only one


class Scene(NamedTuple):
    result: Exportable
    bundles: list[Bundle]
    alternatives: list[AnyRoute]
    usage: NDArray[np.floating] | None  # as `Result.usage` gives it
    caption: str
    names: dict[int, str]  # by point, where the bundles are listed in a table
    objectives: list[str]  # with their units, where those are known
    costs: Floats  # [point, objective], in those units
    credit: str | None


class MapPanel(NamedTuple):
    width: float  # in inches
    height: float
    draw: Callable[[Axes], list[Artist]]  # returns the key


def compose(selection: Selection) -> Scene:
    result, point, kind = selection.result, selection.point, selection.kind
    usage, groups, is_listed = None, [], False
    most_points = len(PALETTE) if kind.lists_routes else MOST_POINTS_DRAWN
    is_long = not selection.is_page and point is None and len(result.front) > most_points
    if result.front and (is_long or selection.pick == "spread"):
        points = sorted(result.shortlist() if is_long else result.shortlist(selection.count))
        groups, is_listed = [(i, [next(result.routes(i, 0, 1))]) for i in points], True
        caption = f"Drawn: a route for each of the {len(points)} points that stand for the front best."
    elif selection.is_page or selection.count <= MOST_LINES:
        groups = _groups(selection)
        caption = f"Drawn: {counted(selection.count, 'route')}." if selection.count < result.route_count else ""
    else:
        usage = result.usage(point).share
        points = _extremes(result) if point is None else [point]
        groups = [(i, result.sample(1, i, seed=0)) for i in points]
        lines = "The line is one of them" if len(points) == 1 else "Each line is the best in some objective"
        caption = f"Shade: each {kind.place}'s share of the routes. {lines}."
    units, costs = _in_shown_units(selection)
    if point is not None or len(result.front) == 1:
        shown = zip(result.objectives, result.front[point or 0].costs, costs[point or 0], units, strict=True)
        named = (
            f"{name} {scaled:g} {unit}" if unit else f"{name} {decimal(cost)}" for name, cost, scaled, unit in shown
        )
        caption += f" Costs: {', '.join(named)}."
    names = _names(result, [i for i, _ in groups]) if is_listed or kind.lists_routes else {}
    vias = kind.via([routes[0] for _, routes in groups]) if names or len(groups) == 1 else [""] * len(groups)
    colours: Sequence[str] = PALETTE if usage is None else PALETTE[1:4] + PALETTE[5:]  # no blue on blue
    if len(groups) > len(colours):
        colours = tuple(map(to_hex, colormaps["plasma"](np.linspace(0.05, 0.85, len(groups)))))
    bundles = [Bundle(i, colour, routes, via) for (i, routes), colour, via in zip(groups, colours, vias, strict=False)]
    caption = caption.strip() if result.front else result.reason or ""
    objectives = [f"{name} ({unit})" if unit else name for name, unit in zip(result.objectives, units, strict=True)]
    return Scene(result, bundles, selection.alternatives, usage, caption, names, objectives, costs, kind.credit)


def _groups(selection: Selection) -> list[tuple[int, list[AnyRoute]]]:
    """A group a point; where there is only one point, a group a route, so that its ties can be told apart."""
    by_point: dict[int, list[AnyRoute]] = {}
    for entry in selection.routes():
        by_point.setdefault(entry.point or 0, []).append(entry.route)
    if len(by_point) == 1:
        return [(point, [route]) for point, routes in by_point.items() for route in routes]
    return sorted(by_point.items())


def _extremes(result: Exportable) -> list[int]:
    """The points that are best in some objective."""
    return sorted(set(np.array([point.costs for point in result.front]).argmin(axis=0).tolist()))


def _names(result: Exportable, points: list[int]) -> dict[int, str]:
    """What each of a few points is good at, within the whole front."""
    if not 1 < len(set(points)) <= len(PALETTE):
        return {}
    rows = [result.front[point].costs for point in points + _extremes(result)]
    return dict(zip(points, merits(result.objectives, rows), strict=False))


def _in_shown_units(selection: Selection) -> tuple[list[str], Floats]:
    """Each objective's unit, if it is known, and the front in those. Many seconds become minutes, and metres km."""
    units = [selection.kind.cost_units.get(name, "") for name in selection.result.objectives]
    costs = np.array([point.costs for point in selection.result.front], np.float64).reshape(-1, len(units))
    for i, unit in enumerate(units):
        larger, size, decimals = _LARGER_UNITS.get(unit, ("", np.inf, 0))
        if costs[:, i].max(initial=0) >= 2 * size:
            units[i], costs[:, i] = larger, (costs[:, i] / size).round(decimals)
    return units, costs
