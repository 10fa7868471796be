"""A map in characters, with its routes."""

from typing import TYPE_CHECKING, TypeGuard

from rich.text import Text

from manyways.cli.exits import ExitCode, Failure
from manyways.cli.terminal import console

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from manyways.maps import Map
    from manyways.maps.kinds import AnyMap
    from manyways.solver import Result

MAX_ROWS = 70
POINT_COLOURS = (39, 214, 36, 175, 117, 202, 141, 143, 84, 219)  # of the 256 terminal colours; light, for black text
STYLES = {
    "#": "color(243) on color(243)",
    ".": "dim",
    "R": "bold red",
    "r": "bold color(160) on color(253)",
    "*": "color(16) on color(253)",
    "S": "bold color(16) on color(46)",
    "G": "bold color(231) on color(160)",
    "Y": "bold color(16) on color(226)",
} | {str(point): f"color(16) on color({colour})" for point, colour in enumerate(POINT_COLOURS)}


def should_draw(map: "AnyMap", draw: bool | None) -> "TypeGuard[Map]":
    """As --draw or --no-draw says; without either, a grid on a terminal that it fits."""
    from manyways.maps import Map

    if not isinstance(map, Map):
        if draw:
            message = "--draw is for grids. For a picture of routes on a road map, solve with --output routes.png."
            raise Failure(message, ExitCode.BAD_INPUT)
        return False
    screen = console()
    return screen.is_terminal and map.width <= screen.width and map.height <= MAX_ROWS if draw is None else draw


def print_map(map: "Map") -> None:
    """In a pipe this is the ASCII form of the map."""
    _print(_with_stops(_background(map), map))


def print_routes(result: "Result", point: int | None) -> None:
    """A cell on the routes of one point shows its number, and a cell on those of several points a star."""
    marks = _background(result.map)
    crossed = result.usage(point).share > 0 if result.front else marks == ""
    marks[crossed] = "*"
    legend = ["S start", "G goal", *["Y waypoint"] * bool(result.waypoints)]
    if point is None and 1 < len(result.front) <= len(POINT_COLOURS):
        by_point = [result.usage(i).share > 0 for i in range(len(result.front))]
        alone = sum(by_point) == 1
        for i, cells in enumerate(by_point):
            marks[cells & alone] = str(i)
        legend += [f"0-{len(by_point) - 1} routes of that point", "* of several"]
    elif result.front:
        legend.append("* routes" if point is not None or len(result.front) == 1 else "* routes (see --point)")
    marks[crossed & result.map.congested] = "r"
    legend += ["R congested (r on a route)"] * result.map.has_congestion
    _print(_with_stops(marks, result))
    console().print(", ".join(legend), style="dim", soft_wrap=True)


def _background(map: "Map") -> "NDArray[np.str_]":
    import numpy as np

    arrows = np.array(list(".>v+<+++^+++++++"))  # by the bits of `one_way`; a plus stands for several
    floor = "." if map.one_way is None else arrows[map.one_way]
    return np.where(map.blocked, "#", np.where(map.congested, "R", floor))


def _with_stops(marks: "NDArray[np.str_]", query: "Map | Result") -> "NDArray[np.str_]":
    goals = getattr(query, "goals", [query.goal])
    for mark, cell in (
        *(("Y", cell) for cell in query.waypoints),
        *(("G", cell) for cell in goals),
        ("S", query.start),
    ):
        if cell is not None:
            marks[cell[1], cell[0]] = mark
    return marks


def _print(marks: "NDArray[np.str_]") -> None:
    screen = console()
    padding = " " if marks.shape[1] * 2 <= screen.width else ""  # a cell two characters wide looks square
    for row in marks.tolist():
        if screen.is_terminal:
            line = Text.assemble(*((mark + padding, STYLES.get(mark, "")) for mark in row))
            screen.print(line, soft_wrap=True)
        else:
            print("".join(row))
