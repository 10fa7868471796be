"""A program written against release one keeps working: all that it could name still exists, and needs nothing new."""

import ast
from pathlib import Path

import pytest

from tests.release_one.surface import read, surface

HERE = Path(__file__).parent


def breaks(released, current):
    for subject, facts in released.items():
        before, now = set(facts), set(current.get(subject, ()))
        yield from (f"{subject}: no longer {fact}" for fact in sorted(before - now) if not fact.startswith("requires "))
        yield from (f"{subject}: now {fact}" for fact in sorted(now - before) if fact.startswith("requires "))


def test_release_one_is_kept():
    assert list(breaks(read(HERE / "1.0.0.txt"), surface())) == []


def strings_in_use():
    """The source's string constants, but for those that only describe a code: keys of tables, and OpenAPI examples."""
    for folder in "cli", "maps", "service", "solver":
        for file in (HERE.parents[1] / folder).rglob("*.py"):
            nodes = [] if file.name == "openapi.py" else list(ast.walk(ast.parse(file.read_text("utf-8"))))
            keys = {key for node in nodes if isinstance(node, ast.Dict) for key in node.keys}
            yield from (node.value for node in nodes if isinstance(node, ast.Constant) and node not in keys)


def test_error_codes_and_variables_of_release_one_are_still_in_use():
    names, in_use = read(HERE / "1.0.0-names.txt"), set(strings_in_use())
    assert [name for name in names["error codes"] + names["variables"] if name not in in_use] == []


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        (["takes a", "requires a", "takes b", "defaults b to 1"], []),
        (["takes a", "defaults a to 0"], []),
        (["takes b", "requires b"], ["f: no longer takes a", "f: now requires b"]),
        ([], ["f: no longer takes a"]),
    ],
)
def test_what_counts_as_a_break(facts, expected):
    assert list(breaks({"f": ["takes a", "requires a"]}, {"f": facts})) == expected
