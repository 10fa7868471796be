"""PNG and SVG: the map with its routes, beside the front."""

import io
import textwrap
import threading
import warnings
from collections.abc import Iterator

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure

from manyways.solver.exports.pictures.front_panel import draw_front
from manyways.solver.exports.pictures.scene import DPI, HEAT, INK, MUTED, SHARES, MapPanel, Scene, compose
from manyways.solver.exports.pictures.shortlist_panel import ROW_HEIGHT, draw_shortlist, least_width
from manyways.solver.exports.selection import Selection
from manyways.solver.exports.wording import headline, shortened

# Lengths are in inches.
LEFT, RIGHT, TOP, BOTTOM, GAP = 0.65, 0.45, 0.9, 0.95, 0.95
CREDIT_LINE = 0.15
STYLE = {
    "font.size": 9,
    "text.color": INK,
    "text.parse_math": False,  # a dollar sign in a user's label is a dollar sign
    "axes.edgecolor": "#c5cad1",
    "axes.labelcolor": INK,
    "xtick.color": "#c5cad1",
    "ytick.color": "#c5cad1",
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "svg.fonttype": "none",
    "svg.hashsalt": "manyways",
}
_drawing = threading.Lock()  # Matplotlib's settings are global, and it is not thread-safe


def png(selection: Selection) -> Iterator[bytes]:
    return _picture(selection, "png", {"Software": None})


def svg(selection: Selection) -> Iterator[bytes]:
    return _picture(selection, "svg", dict.fromkeys(("Creator", "Date", "Format", "Type")))


def _picture(selection: Selection, format: str, metadata: dict[str, None]) -> Iterator[bytes]:
    """It is planned at once, which may raise InputError, and drawn when it is read."""
    scene = compose(selection)
    panel = selection.kind.panel(scene)

    def render() -> Iterator[bytes]:
        file = io.BytesIO()
        with _drawing, style.context(["default", STYLE]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
            _figure(scene, panel).savefig(file, format=format, dpi=DPI, metadata=metadata)
        yield file.getvalue()

    return render()


def _figure(scene: Scene, panel: MapPanel) -> Figure:
    result = scene.result
    map_width, map_height, draw_map = panel
    objectives = len(result.objectives)
    has_plot = len(result.front) > 1 or (result.front and objectives > 3)  # else the caption has room for the costs
    front_width = min(8.0, max(3.8, 0.62 * objectives)) if has_plot else 0.0
    map_room, panel_height = max(map_width, 4.6 if front_width else 6.6), max(map_height, 3.0 if front_width else 1.6)
    bar_room = 0.0 if scene.usage is None else 0.75
    front_left = LEFT + map_room + bar_room + GAP
    width = (front_left + front_width if front_width else front_left - GAP) + RIGHT
    if scene.names:
        width = max(width, LEFT + least_width(scene) + RIGHT)
        front_width = width - RIGHT - front_left
    credit = textwrap.wrap(scene.credit or "", int(width * 14))
    foot = CREDIT_LINE * len(credit)
    list_height = ROW_HEIGHT * (len(scene.names) + 1) if scene.names else 0.0
    via = scene.bundles[0].via if len(scene.bundles) == 1 else ""
    height = foot + BOTTOM + panel_height + TOP + list_height + 0.15 * bool(scene.names) + 0.2 * bool(via)
    figure = Figure(figsize=(width, height))

    def place(left: float, across: float, up: float) -> tuple[float, float, float, float]:
        return left / width, (foot + BOTTOM + (panel_height - up) / 2) / height, across / width, up / height

    if scene.usage is not None:
        _draw_shares(figure.add_axes(place(LEFT + map_width + 0.15, 0.12, min(panel_height, 3.0))))
    key = draw_map(figure.add_axes(place(LEFT, map_width, map_height)))
    if front_width:
        draw_front(figure.add_axes(place(front_left, front_width, panel_height)), scene)
    if scene.names:
        room = width - LEFT - RIGHT
        box = LEFT / width, 1 - (TOP - 0.1 + list_height) / height, room / width, list_height / height
        draw_shortlist(figure.add_axes(box), scene, room)
    found = headline(result.route_count, len(result.front), result.complete, result.gap, result.tolerance)
    title, remark = (result.label, f"{found}. {scene.caption}") if result.label else (found, scene.caption)
    size = max(8.5, min(13, 13 * width * 8 / max(len(title), 1)))  # so that a long headline keeps its end
    figure.text(LEFT / width, 1 - 0.35 / height, shortened(title, width * 12), size=size, weight="bold")
    figure.text(LEFT / width, 1 - 0.6 / height, shortened(remark, width * 13), size=9.5, color=MUTED)
    if via:
        figure.text(LEFT / width, 1 - 0.8 / height, shortened(f"Via {via}", width * 13), size=9.5, color=MUTED)
    if credit:
        figure.text(1 - 0.12 / width, 0.08 / height, "\n".join(credit), ha="right", va="bottom", size=8, color=MUTED)
    corner = (LEFT - 0.1) / width, (foot + 0.08) / height
    figure.legend(
        handles=key,
        loc="lower left",
        bbox_to_anchor=corner,
        borderaxespad=0,
        ncols=8,
        frameon=False,
        handlelength=1.2,
        handletextpad=0.5,
        columnspacing=1.3,
    )
    return figure


def _draw_shares(axes: Axes) -> None:
    """The heat map's scale."""
    scale = axes.figure.colorbar(ScalarMappable(SHARES, HEAT), cax=axes)
    scale.set_ticks([1e-4, 1e-3, 1e-2, 0.1, 1], labels=["≤ 0.01%", "0.1%", "1%", "10%", "100%"])
    scale.minorticks_off()
