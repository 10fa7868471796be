"""The shortlist in a picture: a row for each route, with its colour, what it is best at, and its costs."""

from matplotlib.axes import Axes

from manyways.solver.exports.scene import MUTED, Scene
from manyways.solver.exports.wording import shortened

ROW_HEIGHT = 0.24  # inches, as all lengths here
_NAME_WIDTH, _COST_WIDTH = 2.3, 1.7


def draw_shortlist(axes: Axes, scene: Scene, width: float) -> None:
    """As many objectives as fit `width`, each with the share by which a route costs more than the best."""
    result = scene.result
    axes.set(xlim=(0, width), ylim=(len(scene.bundles) + 0.5, -0.5))
    axes.set_axis_off()
    for row, bundle in enumerate(scene.bundles, 1):
        axes.plot([0.03, 0.3], [row, row], color=bundle.colour, linewidth=4, solid_capstyle="round")
        name = shortened(scene.names[bundle.point], 24)
        axes.text(0.42, row, name[0].upper() + name[1:], va="center", weight="bold")
    axes.text(_NAME_WIDTH + 0.3, 0, "point", ha="right", va="center", color=MUTED)
    for row, bundle in enumerate(scene.bundles, 1):
        axes.text(_NAME_WIDTH + 0.3, row, str(bundle.point), ha="right", va="center", color=MUTED)
    for column, name in enumerate(result.objectives[: int((width - _NAME_WIDTH - 0.3) / _COST_WIDTH)]):
        right, least = _NAME_WIDTH + (column + 1) * _COST_WIDTH - 0.3, min(p.costs[column] for p in result.front)
        axes.text(right, 0, shortened(name, 16), ha="right", va="center", color=MUTED)
        for row, bundle in enumerate(scene.bundles, 1):
            cost = result.front[bundle.point].costs[column]
            axes.text(right, row, f"{cost:,.0f}" if cost >= 1000 else f"{cost:.4g}", ha="right", va="center")
            axes.text(right + 0.08, row, _excess(cost, least), va="center", color=MUTED, size=8.5)


def _excess(cost: float, least: float) -> str:
    if cost == least or not least:
        return "best" if cost == least else ""
    share = cost / least - 1
    return f"+{share:.0%}" if share >= 0.1 else f"+{100 * share:.2g}%"
