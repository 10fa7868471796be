"""The solver writes a result's JSON by hand, as it may not load pydantic. This holds it to the declared models."""

from collections import defaultdict

from pydantic import BaseModel

from manyways.maps import Map, load_map
from manyways.service import answers
from manyways.service.api import schemas
from manyways.solver import solve
from tests.samples import draw

LOOP = {"grid": ["S" + "." * 39 + "G", "." + "#" * 39 + ".", "." * 41]}


def results():
    """Between them, these have every field that a result can have."""
    yield solve(draw("S.. .#G"), start=(1, 1), snap=1, objectives=["turns"])
    yield solve(Map.from_dict(LOOP), algorithm="commea", options={"evaluations": 2000}, seed=1, units="metres")
    yield solve(draw("S#G"), tolerance=0.1)
    yield solve(draw("S.G", origin=[5e5, 0], crs="EPSG:32631"), units="lonlat")
    yield solve(Map.from_dict(LOOP), waypoints=[(0, 1)], alternatives=1, slack=1)
    yield solve(draw("S..G", layers={"a": [[1e12, 1e12, 1e12, 1e-6]]}), objectives=["along:a"])
    town = load_map("town-streets").replace(credit="Ours")
    yield solve(town, start=town.positions[0] + 1e-5, objectives=["time"], alternatives=1, slack=1)


def models_within(value):
    if isinstance(value, BaseModel):
        yield value
        value = list(dict(value).values())
    for item in value if isinstance(value, list) else ():
        yield from models_within(item)


def test_a_result_has_the_declared_fields_and_no_other():
    sent = defaultdict(set)
    for result in results():
        document = result.to_dict()
        parsed = answers.Result.model_validate(document)
        assert parsed.model_dump(mode="json", exclude_unset=True) == document
        for model in models_within(parsed):
            sent[type(model)] |= model.model_fields_set | set(model.model_extra)
    assert set(sent) == {
        answers.Result,
        answers.Point,
        answers.Route,
        answers.Alternative,
        answers.Snap,
        answers.QueryCells,
    }
    assert sent == {model: set(model.model_fields) for model in sent}


def test_the_clients_job_is_the_documented_one():
    assert set(answers.Job.model_fields) == set(schemas.Job.model_fields)


def test_the_document_requires_what_is_always_sent():
    route = answers.Route.model_json_schema()
    assert route["required"] == ["point", "costs"]
    assert [choice["required"] for choice in route["oneOf"]] == [["cells"], ["nodes", "edges"]]
    assert schemas.Job.model_json_schema()["required"] == list(schemas.Job.model_fields)
