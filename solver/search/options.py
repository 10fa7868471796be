"""An algorithm's options: a frozen dataclass whose fields both check and describe themselves."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any, Literal, Self, TypeVar

from manyways.maps.errors import InputError, shown, suggest
from manyways.solver.query.numbers import as_integer, as_number

OptionType = Literal["integer", "number", "boolean"]
_TYPES: dict[object, OptionType] = {int: "integer", int | None: "integer", float: "number", bool: "boolean"}


@dataclass(frozen=True)
class Option:
    """One option as the API lists it. A default of None means that the algorithm derives the value from the map."""

    name: str
    type: OptionType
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


@dataclass(frozen=True)
class Options:
    """No options. A subclass declares each of its own with `option`. Raises InputError for a bad value."""

    def __post_init__(self) -> None:
        for each in self.described().values():
            if (value := getattr(self, each.name)) is not each.default:
                object.__setattr__(self, each.name, each.checked(value))

    @classmethod
    @cache
    def described(cls, on_routes: bool = True) -> Mapping[str, Option]:
        """The options by name: all of them, or only those that also apply to real vectors."""
        return {
            each.name: Option(each.name, _TYPES[each.type], **each.metadata["listed"])
            for each in fields(cls)
            if on_routes or not each.metadata["routes_only"]
        }

    @classmethod
    @cache
    def defaults(cls) -> Self:
        return cls()


OptionsT = TypeVar("OptionsT", bound=Options)


def option(
    description: str,
    default: float | None = None,
    *,
    minimum: float | None = None,
    maximum: float | None = None,
    routes_only: bool = False,
) -> Any:
    """Declare a field of `Options`. `minimize` refuses those that are for `routes_only`."""
    listed = {"description": description, "default": default, "minimum": minimum, "maximum": maximum}
    return field(default=default, metadata={"listed": listed, "routes_only": routes_only})


def checked_options(algorithm: str, options_class: type[OptionsT], given: object, on_routes: bool = True) -> OptionsT:
    """The options that a user has `given` by name. None means the default. Raises InputError."""
    if given is None:
        return options_class.defaults()
    if not isinstance(given, Mapping):
        raise InputError(f'options must be like {{"population": 300}}, not {shown(given)}.', field="options")
    known = options_class.described(on_routes)
    for name in given:
        if name not in known:
            message = f"{algorithm} has no option {shown(name)}. {suggest(name, known)}"
            raise InputError(message, "unknown_option", "options")
    return options_class(**{name: value for name, value in given.items() if value is not None})
