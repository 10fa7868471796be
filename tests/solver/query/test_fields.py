"""What is written out by hand, the signature of `solve` and the docs' tables, agrees with the declared fields."""

import inspect
import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pytest

from manyways.solver import InputError, solve, solving
from manyways.solver.query.fields import REQUEST_FIELDS, SOLVE_FIELDS, Place
from tests.samples import draw

DOCS = Path(__file__).parents[3] / "docs"
# `solve` also takes numpy's values, which the declarations cannot name.
WIDER = {
    Place: solving.Place,
    Sequence[Place]: solving.Places,
    Mapping[str, float | bool | None]: Mapping[str, Any],
}


def test_the_signature_of_solve_is_the_declaration():
    _, *keywords = inspect.signature(solve).parameters.values()
    assert [(each.name, each.kind, each.default, each.annotation) for each in keywords] == [
        (name, inspect.Parameter.KEYWORD_ONLY, None, WIDER.get(field.type, field.type) | None)
        for name, field in SOLVE_FIELDS.items()
    ]


def test_the_docstring_of_solve_describes_the_fields():
    assert (
        "\nmoves: 4 for straight steps only, 8 for diagonals too. Default: the map's, or else 4.\n"
        in inspect.getdoc(solve)
    )


@pytest.mark.parametrize("name", SOLVE_FIELDS)
def test_every_field_is_checked(name):
    with pytest.raises(InputError) as refusal:
        solve(draw("S.G"), **{name: object()})
    assert refusal.value.field == name


@pytest.mark.parametrize("name", [name for name, field in SOLVE_FIELDS.items() if field.default is not None])
def test_a_default_passes_its_own_check_and_changes_nothing(name):
    map = draw("S.. ..G")
    assert solve(map, **{name: SOLVE_FIELDS[name].default}).to_bytes() == solve(map).to_bytes()


def first_columns(page):
    """{each word in backticks in the first column of a table: the rest of its row}"""
    rows = re.findall(r"^\| (.*?) \|(.*)", (DOCS / page).read_text("utf-8"), re.MULTILINE)
    found = {}
    for first, rest in rows:
        for word in re.findall(r"`(.*?)`", first):
            found.setdefault(word, rest)
    return found


def test_the_docs_have_every_field_with_its_default():
    queries, command_line = first_columns("queries.md"), first_columns("cli.md")
    for name, field in SOLVE_FIELDS.items():
        assert name in queries
        if field.default is not None:
            written = queries[name].split("|")[0].strip(' `"')
            assert type(field.default)(written) == field.default, name
        if field.flags != ():
            assert (field.flags[0] if field.flags else "--" + name.replace("_", "-")) in command_line


def test_progress_is_no_field_of_a_job():
    assert "progress" in SOLVE_FIELDS.keys() - REQUEST_FIELDS.keys()


def test_the_declarations_load_no_library():
    check = "import sys, manyways.solver.query.fields; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)
