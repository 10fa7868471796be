"""What programs can rely on, as plain facts about named subjects: python -m tests.release_one.surface

`1.0.0.txt` is what this printed at release one (commit f7d8ca1), and `1.0.0-names.txt` has the error codes and further
variables of that release. Never write either again.

A fact is worded so that a compatible change only adds facts. The exception is `requires NAME`: a compatible change
only removes those.
"""

import dataclasses
import inspect
import re
import tempfile
from collections import defaultdict
from importlib import import_module

import typer.main
from fastapi.testclient import TestClient
from pydantic import BaseModel

from manyways.cli.app import app as command_line
from manyways.maps import CATALOGUE, Map
from manyways.service import Settings, create_app
from manyways.service.client import Job, JobError, ServiceError
from manyways.solver import InputError, solve
from manyways.solver.evolution.problems import PROBLEM_NAMES, load_problem
from manyways.solver.exports import FORMATS

PACKAGES = ("maps", "solver", "solver.exports", "solver.evolution.problems", "service", "service.client")
OTHER_IMPORTS = ("maps.errors.InputError", "solver.warm.warm", "cli.main")
# These look public, but the docs do not offer them.
INTERNAL_CONSTRUCTORS = ("manyways.solver.Result", "manyways.solver.evolution.problems.Problem", "manyways.maps.Entry")
INTERNAL_MEMBERS = ("weights", "limits")
SPECIAL_METHODS = ("__enter__", "__exit__", "__aenter__", "__aexit__", "__eq__", "__hash__", "__reduce__")


def python_names():
    names = [f"{package}.{name}" for package in PACKAGES for name in import_module(f"manyways.{package}").__all__]
    for name in [*names, *OTHER_IMPORTS]:
        module, _, attribute = (subject := f"manyways.{name}").rpartition(".")
        value = getattr(import_module(module), attribute)
        yield subject, "exists"
        if inspect.isclass(value):
            yield from _class(subject, value)
        elif callable(value):
            yield from _arguments(subject, value)
    yield from (("catalogue", id) for id in CATALOGUE)
    yield from (("test problems", name) for name in PROBLEM_NAMES)
    yield from (("export formats", name) for name in FORMATS)


def _class(subject, cls):
    for base in cls.__mro__[1:]:
        if issubclass(base, Exception | tuple):
            yield subject, f"is a {base.__name__}"
    if issubclass(cls, tuple):
        yield subject, f"unpacks as {', '.join(cls._fields)}"
    elif issubclass(cls, BaseModel):
        yield from _model(subject, cls)
    elif subject not in INTERNAL_CONSTRUCTORS:
        yield from _arguments(subject, cls)
    ours = [base for base in cls.__mro__ if base.__module__.startswith("manyways.")]
    for name in sorted({name for base in ours for name in vars(base)} | _instance_attributes(cls)):
        if name in SPECIAL_METHODS and not issubclass(cls, BaseModel) and not dataclasses.is_dataclass(cls):
            yield subject, f"has {name}"
        elif not name.startswith(("_", "model_")) and name not in INTERNAL_MEMBERS:
            yield subject, f"has {name}"
            if callable(member := getattr(cls, name, None)):
                is_method = inspect.isfunction(inspect.getattr_static(cls, name))
                yield from _arguments(f"{subject}.{name}", member, skip=is_method)


def _instance_attributes(cls):
    if dataclasses.is_dataclass(cls):
        return {field.name for field in dataclasses.fields(cls)}
    cell = Map([[0]], start=(0, 0), goal=(0, 0))
    job = Job.model_construct(id="", status="failed")
    samples = cell, solve(cell), load_problem("mmf1"), InputError(""), ServiceError(""), JobError(job)
    names = {name for sample in samples if type(sample) is cls for name in dir(sample) if not hasattr(cls, name)}
    return names | set(vars(cls).get("__annotations__", ())) if not issubclass(cls, BaseModel) else names


def _model(subject, model, prefix=""):
    """The attributes of a pydantic model, and of the models within it that cannot be imported by name."""
    exported = import_module("manyways.service.client").__all__
    for name, field in model.model_fields.items():
        yield subject, f"has {prefix}{name}"
        for inner in _models_in(field.annotation):
            if inner.__name__ not in exported:
                yield from _model(subject, inner, f"{prefix}{name}.")


def _models_in(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for part in getattr(annotation, "__args__", ()) for model in _models_in(part)]


def _arguments(subject, function, skip=0):
    if inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function):
        yield subject, "is async"
    for place, parameter in enumerate(list(inspect.signature(function).parameters.values())[skip:]):
        name, kind = parameter.name, parameter.kind
        if kind is parameter.VAR_POSITIONAL:
            yield subject, f"takes any number of arguments from {place}"
        elif kind is parameter.VAR_KEYWORD:
            unpacked = [key for part in getattr(parameter.annotation, "__args__", ()) for key in part.__annotations__]
            yield from ((subject, f"takes {key}") for key in unpacked or ["further keywords"])
        else:
            if kind is not parameter.KEYWORD_ONLY:
                yield subject, f"takes {name} at {place}"
            if kind is not parameter.POSITIONAL_ONLY:
                yield subject, f"takes {name}"
            if parameter.default is parameter.empty:
                yield subject, f"requires {name}"
            elif isinstance(parameter.default, str | int | float | None) or parameter.default == ():
                yield subject, f"defaults {name} to {parameter.default!r}"


def settings():
    for name, field in Settings.model_fields.items():
        variable = Settings.model_config["env_prefix"] + name.upper()
        yield "settings", variable
        if not field.default_factory:
            yield "settings", f"defaults {variable} to {field.default!r}"
        yield from (("settings", f"{variable} may be {value}") for value in _literals(field.annotation))


def _literals(annotation):
    return [value for value in getattr(annotation, "__args__", ()) if isinstance(value, str)]


def commands(command=None, subject="manyways"):
    command = command or typer.main.get_command(command_line)
    yield subject, "exists"
    places = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    for parameter in command.params:
        flags = [f"argument {places.index(parameter)}"] if parameter in places else parameter.opts
        for flag in [*flags, *parameter.secondary_opts]:
            yield subject, f"takes {flag}" + (" alone" if getattr(parameter, "is_flag", False) else " with a value")
            if parameter.multiple or parameter.nargs == -1:
                yield subject, f"repeats {flag}"
        if parameter.required:
            yield subject, f"requires {flags[0]}"
        elif parameter.default is not None:
            yield subject, f"defaults {flags[0]} to {parameter.default!r}"
        if parameter.envvar:
            yield subject, f"reads {flags[0]} from {parameter.envvar}"
        choices = _literals(parameter.type_descriptor.annotation)
        yield from ((subject, f"{flags[0]} may be {value}") for value in choices)
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from commands(subcommand, f"{subject} {name}")


def http_api():
    with tempfile.TemporaryDirectory() as folder:
        app = create_app(Settings(database_url=f"sqlite:///{folder}/manyways.db", workers=1, readers=1))
        with TestClient(app, base_url="http://localhost") as api:
            document, offer = (api.get(path).raise_for_status().json() for path in ("/openapi.json", "/v1/algorithms"))
            for path in "/", "/docs", "/openapi.json":
                yield f"GET {path}", f"answers {api.get(path).status_code}"
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            yield from _operation(f"{method.upper()} {path}", operation, document["components"]["schemas"])
    yield from (("limits of GET /v1/algorithms", f"{name} is {value:g}") for name, value in offer["limits"].items())
    for algorithm in offer["algorithms"]:
        yield (subject := f"algorithm {algorithm['name']}"), "exists"
        for option in algorithm["options"]:
            yield subject, f"takes {option['name']}: {option['type']}"
            yield subject, f"defaults {option['name']} to {option['default']}"


def _operation(subject, operation, schemas):
    for parameter in operation.get("parameters", ()):
        name = f"{parameter['in']} parameter {parameter['name']}"
        yield from ((subject, fact) for fact in _shape(name, parameter["schema"], schemas))
        if parameter.get("required"):
            yield subject, f"requires {name}"
        if parameter["schema"].get("default") is not None:
            yield subject, f"defaults {name} to {parameter['schema']['default']!r}"
    for media_type, content in operation.get("requestBody", {}).get("content", {}).items():
        name = "body" if media_type == "application/json" else "form"
        yield from ((subject, fact) for fact in _shape(name, content["schema"], schemas))
    for status, response in operation["responses"].items():
        yield subject, f"answers {status}"
        yield from ((subject, f"answers {status} with {header}") for header in response.get("headers", ()))
        is_error = int(status) >= 400
        for media_type, content in response.get("content", {}).items():
            yield ("problem documents" if is_error else subject), f"answers {media_type}"
            for fact in _shape("answer", content.get("schema", {}), schemas):
                yield ("problem documents" if is_error else subject), fact
        for code in re.findall(r"`(\w+)`", response["description"].partition("Codes:")[2]):
            yield "problem documents", f"{code} is a {status}"


def _shape(path, schema, schemas):
    """The JSON type of `path` and of all within it. Where there is a choice of types, each counts."""
    if "$ref" in schema:
        schema = schemas[schema["$ref"].rpartition("/")[2]]
    for choice in [*schema.get("anyOf", ()), *schema.get("oneOf", ())]:
        yield from _shape(path, choice, schemas)
    if schema.get("type", "null") != "null":
        yield f"{path}: {schema['type']}"
    yield from (f"{path} may be {value}" for value in schema.get("enum", ()))
    for name, part in schema.get("properties", {}).items():
        if f"{path}.{name}" == "answer.request":  # the body of POST /v1/jobs again
            yield "answer.request: object"
        else:
            yield from _shape(f"{path}.{name}", part, schemas)
    for part in [*schema.get("prefixItems", ()), schema.get("items"), schema.get("additionalProperties")]:
        if isinstance(part, dict):
            yield from _shape(f"{path}[]", part, schemas)


def surface():
    """{subject: its facts}"""
    facts = defaultdict(dict)
    for part in python_names, settings, commands, http_api:
        for subject, fact in part():
            facts[subject][fact] = None
    return {subject: list(its) for subject, its in facts.items()}


def read(file):
    blocks = (block.splitlines() for block in file.read_text("utf-8").strip().split("\n\n"))
    return {subject: [fact.strip() for fact in facts] for subject, *facts in blocks}


if __name__ == "__main__":
    print("\n\n".join("\n  ".join([subject, *facts]) for subject, facts in surface().items()))
