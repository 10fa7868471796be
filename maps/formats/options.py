"""How a map's files are to be read, and the log of how they were."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from manyways.maps.errors import InputError, shown, suggest, within
from manyways.maps.formats.values.legend import NO_LEGEND, Legend
from manyways.maps.formats.values.meanings import Meanings
from manyways.maps.limits import DEFAULT_LIMITS, MapLimits

Unknown = Literal["blocked", "open"]
Labels = Literal["auto", "none", "header", "index", "both"]
ReadAs = Literal["auto", "walls", "cost", "elevation"]
Profile = Literal["car", "bike", "foot"]


@dataclass
class Log:
    """What the readers of one map report besides the map."""

    remarks: list[str] = field(default_factory=list)
    meanings: Meanings | None = None  # of the map's own grid, which is read before any layer


@dataclass(frozen=True)
class Options:
    """The options of `read_map`, which describes them."""

    invert: bool = False
    unknown: str = "blocked"
    labels: str = "auto"
    read_as: str = "auto"
    legend: Legend = NO_LEGEND
    layer_legends: Mapping[str, Legend] = field(default_factory=dict)
    limits: MapLimits = DEFAULT_LIMITS
    profile: str | None = None
    log: Log = field(default_factory=Log)

    def __post_init__(self) -> None:
        if self.invert not in (True, False):
            raise InputError(f"invert must be true or false, not {shown(self.invert)}.", field="invert")
        for name, choices in (("unknown", Unknown), ("labels", Labels), ("read_as", ReadAs)):
            if (value := getattr(self, name)) not in get_args(choices):
                raise InputError(f"{name} cannot be {shown(value)}. {suggest(value, get_args(choices))}", field=name)
        if self.profile not in (None, *get_args(Profile)):
            message = f"profile cannot be {shown(self.profile)}. {suggest(self.profile, get_args(Profile))}"
            raise InputError(message, field="profile")
        if not isinstance(self.limits, MapLimits):
            raise InputError(f"limits must be a MapLimits, not {shown(self.limits)}.", field="limits")

    def for_layer(self, name: str) -> "Options":
        """The options for a further layer, to which the map's own legend, `invert` and `read_as` do not apply."""
        return replace(self, invert=False, read_as="auto", legend=self.layer_legends.get(name, NO_LEGEND))

    def remark(self, text: str) -> None:
        """Note a guess that could be wrong, and the option that settles it."""
        self.log.remarks.append(text)

    @contextmanager
    def about(self, place: str) -> Iterator[None]:
        """Begin each remark, and the message of an InputError, with the file or the sheet that it is about."""
        remarks = self.log.remarks
        first = len(remarks)
        with within(place):
            yield
        remarks[first:] = [f"{place}: {remark}" for remark in remarks[first:]]

    @contextmanager
    def about_layer(self, name: str) -> Iterator[None]:
        """End each remark or refusal that points to `legend` by saying which legend a further layer has."""
        remarks, pointer = self.log.remarks, f" This layer's legend is {shown(name)} in layer_legends."
        first = len(remarks)
        try:
            yield
        except InputError as error:
            if error.field == "legend":
                error.args, error.field = (f"{error}{pointer}",), "layer_legends"
            raise
        remarks[first:] = [remark + pointer * ("legend" in remark) for remark in remarks[first:]]

    def refuse_meanings(self, kind: str, takes_legend: bool = False) -> None:
        """Refuse the options that say what values mean, for a map of a `kind` whose values have fixed meanings."""
        given = {"invert": self.invert, "legend": self.legend and not takes_legend, "read_as": self.read_as != "auto"}
        if name := next((name for name, is_given in given.items() if is_given), None):
            raise InputError(f"{name} is for tables and images, and this is {kind}: leave {name} out.", field=name)

    def refuse_for_roads(self, kind: str) -> None:
        """Refuse the options that are for grids, for a road map of this `kind`."""
        given = {"invert": self.invert, "legend": self.legend, "layer_legends": self.layer_legends}
        given |= {name: getattr(self, name) != getattr(Options, name) for name in ("read_as", "labels", "unknown")}
        if name := next((name for name, is_given in given.items() if is_given), None):
            raise InputError(f"{name} is for grids, and this is {kind}: leave {name} out.", field=name)

    def refuse_profile(self, kind: str) -> None:
        if self.profile is not None:
            message = f"profile is for OpenStreetMap files, and this is {kind}: leave profile out."
            raise InputError(message, field="profile")
