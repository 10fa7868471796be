"""How a map's files are to be read."""

from dataclasses import dataclass
from typing import Literal, get_args

from manyways.maps.errors import InputError, shown, suggest
from manyways.maps.limits import MapLimits

Unknown = Literal["blocked", "open"]
Labels = Literal["auto", "none", "header", "index", "both"]


@dataclass(frozen=True)
class Options:
    """The options of `read_map`, which describes them."""

    invert: bool
    unknown: str
    labels: str
    limits: MapLimits

    def __post_init__(self) -> None:
        if self.invert not in (True, False):
            raise InputError(f"invert must be true or false, not {shown(self.invert)}.", field="invert")
        for field, choices in (("unknown", get_args(Unknown)), ("labels", get_args(Labels))):
            if (value := getattr(self, field)) not in choices:
                raise InputError(f"{field} cannot be {shown(value)}. {suggest(value, choices)}", field=field)
        if not isinstance(self.limits, MapLimits):
            raise InputError(f"limits must be a MapLimits, not {shown(self.limits)}.", field="limits")
