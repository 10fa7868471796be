"""An algorithm's options: a table that both checks and describes them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from manyways.maps.errors import InputError, shown, suggest
from manyways.solver.query.numbers import as_integer, as_number


@dataclass(frozen=True)
class Option:
    """A default of None means that the algorithm derives the value from the map."""

    name: str
    type: Literal["integer", "number", "boolean"]
    description: str
    default: float | None = None
    minimum: float | None = None
    maximum: float | None = None

    def checked(self, value: object) -> float:
        field = f"options.{self.name}"
        if self.type == "boolean":
            if not isinstance(value, bool):
                raise InputError(f"{field} must be true or false, not {shown(value)}.", field=field)
            return value
        check = as_integer if self.type == "integer" else as_number
        return check(value, field, self.minimum or 0, 1e18 if self.maximum is None else self.maximum)


def checked_options(algorithm: str, known: tuple[Option, ...], given: object) -> dict[str, Any]:
    """Every option of `known`, with its value from `given` or else its default."""
    values = {option.name: option.default for option in known}
    if given is None:
        return values
    if not isinstance(given, Mapping):
        raise InputError(f'options must be like {{"population": 300}}, not {shown(given)}.', field="options")
    by_name = {option.name: option for option in known}
    for name, value in given.items():
        if name not in by_name:
            message = f"{algorithm} has no option {shown(name)}. {suggest(name, by_name)}"
            raise InputError(message, "unknown_option", "options")
        if value is not None:
            values[name] = by_name[name].checked(value)
    return values
