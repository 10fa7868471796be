"""The shortlist in a picture: a row for each route, with its colour, what it is best at, and its costs."""

from matplotlib.axes import Axes

from manyways.solver.exports.pictures.scene import MUTED, Scene
from manyways.solver.exports.wording import shortened

ROW_HEIGHT = 0.24  # inches, as all lengths here
LISTED_OBJECTIVES = 4  # for which the table always has room
_COST_WIDTH, _VIA_WIDTH = 1.7, 5.5
_LETTER = 0.072


def least_width(scene: Scene) -> float:
    """What the table needs to show the streets beside the costs."""
    via = max(len(bundle.via) for bundle in scene.bundles)
    costs = min(len(scene.objectives), LISTED_OBJECTIVES) * _COST_WIDTH
    return _name_width(scene) + costs + max(min(via * _LETTER, _VIA_WIDTH), 0.31)


def draw_shortlist(axes: Axes, scene: Scene, width: float) -> None:
    """As many objectives as fit `width`, each with the share by which a route costs more than the best."""
    result = scene.result
    axes.set(xlim=(0, width), ylim=(len(scene.bundles) + 0.5, -0.5))
    axes.set_axis_off()
    left, rows = _name_width(scene), list(enumerate(scene.bundles, 1))
    has_via = any(bundle.via for bundle in scene.bundles)
    axes.text(left + 0.3, 0, "point", ha="right", va="center", color=MUTED)
    for row, bundle in rows:
        axes.plot([0.03, 0.3], [row, row], color=bundle.colour, linewidth=4, solid_capstyle="round")
        name = shortened(scene.names[bundle.point], 36)
        axes.text(0.42, row, name[0].upper() + name[1:], va="center", weight="bold")
        axes.text(left + 0.3, row, str(bundle.point), ha="right", va="center", color=MUTED)
    objectives = scene.objectives[: LISTED_OBJECTIVES if has_via else int((width - left - 0.3) / _COST_WIDTH)]
    for column, name in enumerate(objectives):
        right, costs = left + (column + 1) * _COST_WIDTH - 0.3, scene.costs[:, column]
        least = min(point.costs[column] for point in result.front)
        axes.text(right, 0, shortened(name, 16), ha="right", va="center", color=MUTED)
        for row, bundle in rows:
            cost, excess = costs[bundle.point], _excess(result.front[bundle.point].costs[column], least)
            axes.text(right, row, f"{cost:,.0f}" if cost >= 1000 else f"{cost:.4g}", ha="right", va="center")
            axes.text(right + 0.08, row, excess, va="center", color=MUTED, size=8.5)
    if has_via:
        left += len(objectives) * _COST_WIDTH + 0.4
        axes.text(left, 0, "via", va="center", color=MUTED)
        for row, bundle in rows:
            axes.text(left, row, shortened(bundle.via, (width - left + 0.4) / _LETTER + 1), va="center", size=8.5)


def _name_width(scene: Scene) -> float:
    return max(2.3, 0.4 + 0.08 * min(max(map(len, scene.names.values())), 36))


def _excess(cost: float, least: float) -> str:
    if cost == least or not least:
        return "best" if cost == least else ""
    share = cost / least - 1
    return f"+{share:.0%}" if share >= 0.1 else f"+{100 * share:.2g}%"
