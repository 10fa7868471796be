"""The front in a picture: a scatter plot of two objectives, or parallel coordinates of more."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from manyways.solver.exports.pictures.scene import INK, MUTED, Scene
from manyways.solver.exports.pictures.shortlist_panel import LISTED_OBJECTIVES
from manyways.solver.exports.wording import counted, shortened

UNDRAWN = "#aeb6c0"
MOST_POINTS = 1500
MOST_CAPTIONS = 12


def draw_front(axes: Axes, scene: Scene) -> None:
    """The points whose routes are on the map have their colours; the others are grey."""
    costs = scene.costs
    colours = {bundle.point: bundle.colour for bundle in reversed(scene.bundles)}
    spread = np.linspace(0, len(costs) - 1, min(len(costs), MOST_POINTS)).round().astype(int).tolist()
    others = [point for point in spread if point not in colours]
    varied = np.flatnonzero(np.ptp(costs, axis=0))
    if (
        scene.names and len(varied) > 1 and costs.shape[1] <= LISTED_OBJECTIVES
    ):  # the table has the objectives in which all points are equal
        scene, costs = scene._replace(objectives=[scene.objectives[i] for i in varied]), costs[:, varied]
    (_scatter if costs.shape[1] == 2 else _parallel)(axes, scene, costs, colours, others)


def _scatter(axes: Axes, scene: Scene, costs: NDArray[np.float64], colours: dict[int, str], others: list[int]) -> None:
    axes.step(*costs[sorted([*others, *colours])].T, where="post", color="#d5d9de", linewidth=1, zorder=1)
    size = 90 if len(costs) <= 40 else 30
    axes.scatter(costs[others, 0], costs[others, 1], s=size / 3, color=UNDRAWN, linewidths=0)
    x, y = costs[list(colours)].T
    axes.scatter(x, y, s=110 if scene.names else size, color=list(colours.values()), edgecolors="white", linewidths=0.6)
    if scene.names:
        for named in scene.names:
            axes.annotate(str(named), tuple(costs[named]), (7, 5), textcoords="offset points", size=8.5, color=MUTED)
    elif len(costs) <= MOST_CAPTIONS:
        for point, place in zip(scene.result.front, costs, strict=True):
            text = counted(point.route_count, "route")
            last = len(costs) > 1 and place[0] == costs[-1, 0]  # its caption goes below, to stay on the page
            shift, side = ((6, -15), "right") if last else ((7, 5), "left")
            axes.annotate(text, tuple(place), shift, textcoords="offset points", ha=side, size=8.5, color=INK)
    for axis, name, column in zip((axes.xaxis, axes.yaxis), scene.objectives, costs.T, strict=True):
        axis.set_label_text(shortened(name, 40))
        whole = bool((column % 1 == 0).all())
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1))
    axes.margins(0.12)
    axes.ticklabel_format(useOffset=False)
    axes.spines[["top", "right"]].set_visible(False)


def _parallel(axes: Axes, scene: Scene, costs: NDArray[np.float64], colours: dict[int, str], others: list[int]) -> None:
    low, high = costs.min(axis=0), costs.max(axis=0)
    heights = np.divide(costs - low, high - low, out=np.zeros_like(costs), where=high > low)
    places = np.arange(costs.shape[1])
    lines = np.stack(np.broadcast_arrays(places, heights), axis=-1)
    fade = float(np.clip(40 / max(1, len(others)), 0.1, 0.8))
    axes.add_collection(LineCollection(list(lines[others]), colors=UNDRAWN, linewidths=0.8, alpha=fade))
    width = 2.0 if len(colours) <= 16 else 1.0
    axes.add_collection(LineCollection(list(lines[list(colours)]), colors=list(colours.values()), linewidths=width))
    axes.vlines(places, 0, 1, color=MUTED, linewidth=0.8)
    for place in places.tolist():
        axes.text(place, -0.015, f"{low[place]:.5g}", ha="center", va="top", size=8, color=MUTED)
        if high[place] > low[place]:
            axes.text(place, 1.015, f"{high[place]:.5g}", ha="center", va="bottom", size=8, color=MUTED)
    names = [shortened(name, 15) for name in scene.objectives]
    crowded = max(map(len, names)) * len(names) > axes.bbox.width / axes.figure.dpi * 13
    axes.set_xticks(
        places,
        names,
        color=INK,
        rotation=30 if crowded else 0,
        ha="right" if crowded else "center",
        rotation_mode="anchor",
    )
    axes.set(xlim=(-0.1, places[-1] + 0.1), ylim=(-0.05, 1.05), yticks=[])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
