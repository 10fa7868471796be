"""The flags that say how a map's files are read, which `solve` and `maps show` share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from manyways.cli.exits import ExitCode, Failure
from manyways.cli.flags import pairs
from manyways.cli.terminal import say

if TYPE_CHECKING:
    from manyways.maps.kinds import AnyMap

Texts = list[str] | None


@dataclass(frozen=True)
class ReadingFlags:
    legend: Annotated[
        Texts,
        Option(
            metavar="VALUE=MEANING,...|FILE",
            help="What values mean: wall, open, start, goal, waypoint, congested or a cost, as in 1=wall. Repeatable.",
        ),
    ] = None
    read_as: Annotated[str, Option(metavar="auto|walls|cost|elevation", help="What the map's numbers are.")] = "auto"
    invert: Annotated[bool, Option("--invert", help="Swap open and blocked: in a table of 0 and 1, or an image.")] = (
        False
    )
    unknown: Annotated[str, Option(metavar="blocked|open", help="What the unknown cells of a ROS map are.")] = "blocked"
    labels: Annotated[
        str, Option(metavar="auto|none|header|index|both", help="Whether a table has a header row or an index column.")
    ] = "auto"
    layers: Annotated[
        Texts,
        Option(
            "--layer", metavar="NAME=FILE", help="A further layer, or a further file of a DIMACS graph. Repeatable."
        ),
    ] = None
    layer_legends: Annotated[
        Texts,
        Option("--layer-legend", metavar="NAME=LEGEND", help="A layer's own legend, as for --legend. Repeatable."),
    ] = None
    elevation: Annotated[str | None, Option(metavar="FILE", help="A further file of heights.")] = None
    profile: Annotated[
        str | None, Option(metavar="car|bike|foot", help="Who travels on an OpenStreetMap file. By default a car.")
    ] = None

    def load(self, source: str) -> "AnyMap":
        """The map of a path, a catalogue id, or - for standard input. Its remarks go to standard error."""
        from manyways.maps import load_map

        options: dict[str, Any] = vars(self) | {"layers": self._layer_files(), "layer_legends": self._layer_legends()}
        map = load_map("/dev/stdin" if source == "-" else source, **options)
        for remark in map.remarks:
            say(f"Note: {remark}", style="yellow")
        return map

    def files(self) -> list[str]:
        """What may be the path of a further file."""
        legends = [legend for parts in self._layer_legends().values() for legend in parts]
        return [*self._layer_files().values(), *(self.legend or ()), *legends, *filter(None, [self.elevation])]

    def _layer_files(self) -> dict[str, str]:
        return pairs("--layer", self.layers, "risk=risk.csv")

    def _layer_legends(self) -> dict[str, list[str]]:
        legends: dict[str, list[str]] = {}
        for item in self.layer_legends or ():
            name, _, legend = item.partition("=")
            if not (name.strip() and legend):
                message = f"--layer-legend must be like cover=legend.csv or cover=11=wall,41=2, not {item!r}."
                raise Failure(message, ExitCode.BAD_INPUT)
            legends.setdefault(name.strip(), []).append(legend)
        return legends


NO_FLAGS = ReadingFlags()


def with_reading_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of ReadingFlags in place of the command's parameter `reading`, which gets their values."""
    flags, signature = inspect.signature(ReadingFlags).parameters, inspect.signature(command)

    @functools.wraps(command)
    def wrapper(**given: Any) -> None:
        command(reading=ReadingFlags(**{name: given.pop(name) for name in flags}), **given)

    parameters = list(signature.parameters.values())
    at = list(signature.parameters).index("reading")
    parameters[at : at + 1] = flags.values()
    wrapper.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper
