"""The flags of a request's fields, derived from their declarations in `solver/query/fields.py`."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from manyways.cli import flags, places
from manyways.solver.query.fields import SOLVE_FIELDS, Edge, Field, Place

if TYPE_CHECKING:
    from manyways.maps.kinds import AnyMap


class Syntax(NamedTuple):
    """How a type of field is written on the command line."""

    typer_type: Any  # what Typer hands over; a list makes the flag repeatable
    metavar: str | None = None
    parse: Callable[[str, Any, Field, "AnyMap"], object] = lambda flag, value, field, map: value


def _pairs(flag: str, items: list[str], field: Field, map: "AnyMap") -> object:
    return flags.settings(flag, items, field.example)


def _each(parse: Callable[[str, str, "AnyMap"], object]) -> Callable[[str, list[str], Field, "AnyMap"], object]:
    return lambda flag, texts, field, map: [parse(flag, text, map) for text in texts]


_SYNTAX: dict[object, Syntax] = {
    float: Syntax(float),
    int: Syntax(int),
    str: Syntax(str),
    Place: Syntax(str, "X,Y|NODE", lambda flag, text, field, map: places.place(flag, text, map)),
    Sequence[Place]: Syntax(list[str], "X,Y|NODE", _each(places.place)),
    Sequence[Edge]: Syntax(list[str], "FROM,TO", _each(places.edge)),
    Sequence[str]: Syntax(list[str], "NAME,...", lambda flag, texts, field, map: flags.listed(texts)),
    Mapping[str, float]: Syntax(list[str], "NAME=VALUE,...", _pairs),
    Mapping[str, float | bool | None]: Syntax(list[str], "NAME=VALUE,...", _pairs),
}


def with_field_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer a flag for each field, after the command's first parameter. The command gets them as `**fields`."""
    signature = inspect.signature(command)
    first, *others, _ = signature.parameters.values()
    derived = [_parameter(name, field) for name, field in SOLVE_FIELDS.items() if field.flags != ()]
    parameters = [first, *derived, *others]
    command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def parse_fields(given: Mapping[str, Any], map: "AnyMap") -> dict[str, Any]:
    """The keywords for `solve`, from the flags that were given. Ranges and choices are left to `solve` to check."""
    fields: dict[str, Any] = {
        name: _syntax(field).parse(_flag_names(name, field)[0], given[name], field, map)
        for name, field in SOLVE_FIELDS.items()
        if given.get(name) is not None
    }
    if len(fields.get("goals", ())) == 1:  # one flag serves both fields
        fields["goal"] = fields.pop("goals")[0]
    return fields


def _parameter(name: str, field: Field) -> inspect.Parameter:
    syntax = _syntax(field)
    help = field.help + " Repeatable." * (syntax.typer_type == list[str])
    option = typer.Option(*_flag_names(name, field), metavar=field.metavar or syntax.metavar, help=help)
    annotation = Annotated[syntax.typer_type | None, option]  # type: ignore[name-defined]
    return inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None, annotation=annotation)


def _syntax(field: Field) -> Syntax:
    if field.choices:
        return Syntax(type(field.choices[0]), "|".join(map(str, field.choices)))
    return _SYNTAX[field.type]


def _flag_names(name: str, field: Field) -> tuple[str, ...]:
    return field.flags or (f"--{name.replace('_', '-')}",)
