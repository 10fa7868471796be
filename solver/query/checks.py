"""The checks that follow from a field's declaration: of a number, a choice or text.

Lists and mappings are passed on as given. They name cells, objectives or options, so the code that knows
those checks them.
"""

from collections.abc import Callable, Mapping
from typing import Any

from manyways.maps.errors import InputError, shown, suggest
from manyways.solver.query.fields import Field
from manyways.solver.query.numbers import as_integer, as_number


class Checker:
    """Checks a group of fields, in the order of their declaration."""

    def __init__(self, fields: Mapping[str, Field]) -> None:
        self._defaults = {name: field.default for name, field in fields.items()}
        self._checks = [(name, _check_of(name, field)) for name, field in fields.items()]

    def values(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Each field's value: the one in `given`, checked, or else its default. Raises InputError."""
        values = self._defaults.copy()
        for name, check in self._checks:
            if (value := given.get(name)) is not None:
                values[name] = value if check is None else check(value)
        return values


def _check_of(name: str, field: Field) -> Callable[[object], object] | None:
    minimum, maximum, choices = field.minimum, field.maximum, field.choices
    if choices:
        return lambda value: _as_choice(value, name, choices)
    by_type: dict[object, Callable[[object], object]] = {
        float: lambda value: as_number(value, name, minimum, maximum),
        int: lambda value: as_integer(value, name, minimum, maximum),
        str: lambda value: _as_text(value, name),
    }
    return by_type.get(field.type)


def _as_choice(value: object, name: str, choices: tuple[Any, ...]) -> object:
    """The choice that equals `value`: 4 for 4.0 or a numpy 4."""
    is_array = getattr(value, "ndim", 0) != 0  # `in` cannot compare one
    if is_array or value not in choices:
        raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {shown(value)}.", field=name)
    return choices[choices.index(value)]


def _as_text(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {shown(value)}.", field=name)
    return value


def as_limits(given: object, objectives: tuple[str, ...]) -> dict[str, float]:
    if not isinstance(given, Mapping):
        raise InputError(f'limits must be like {{"congestion": 2}}, not {shown(given)}.', field="limits")
    for name in given:
        if name not in objectives:
            message = f"limits has {shown(name)}, which is not among this query's objectives: add it there, or mend it."
            raise InputError(f"{message} {suggest(name, objectives)}", "unknown_objective", "limits")
    return {name: as_number(value, f"limits.{name}") for name, value in given.items()}
