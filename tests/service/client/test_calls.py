"""The client against scripted answers: what a live server gives only by accident."""

import inspect
import pickle
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from types import SimpleNamespace

import httpx
import pytest

from manyways.maps import InputError
from manyways.service.client import AsyncClient, Client, JobError, ServiceError, clients

LOST = httpx.ReadError("connection reset")
RESULT = {"algorithm": "exact", "complete": True, "objectives": ["length"], "front_size": 0, "front": []}


def job(status="succeeded", count="0", **fields):
    result = RESULT | {"route_count": count} if status == "succeeded" else None
    facts = {"id": "j", "map_id": "m", "created_at": "2030-01-01T00:00:00Z", "progress": 0.5}
    facts |= {"algorithm": "auto", "attempts": 1}
    return httpx.Response(200, json=facts | {"status": status, "result": result} | fields)


def problem(status, **headers):
    return httpx.Response(status, json={"code": "some_code", "detail": "Some detail."}, headers=headers)


@pytest.fixture
def seen(monkeypatch):
    seen = SimpleNamespace(requests=[], pauses=[])

    async def pause(seconds):
        seen.pauses.append(seconds)

    monkeypatch.setattr(clients, "time", SimpleNamespace(sleep=seen.pauses.append))
    monkeypatch.setattr(clients, "anyio", SimpleNamespace(sleep=pause))
    return seen


@pytest.fixture
def scripted(connect, seen):
    def make(*answers, **options):
        def answer(request):
            seen.requests.append(request)
            if isinstance(outcome := answers[len(seen.requests) - 1], Exception):
                raise outcome
            return httpx.Response(outcome.status_code, headers=outcome.headers, content=outcome.content)

        return connect("http://127.0.0.1:8000/routing", transport=httpx.MockTransport(answer), **options)

    return make


def test_a_repeated_post_carries_the_same_key_and_the_next_job_another(scripted, seen):
    client = scripted(LOST, problem(503), job(), job())
    client.solve("m")
    client.solve("m")
    first, second, third, other = (request.headers["Idempotency-Key"] for request in seen.requests)
    assert first == second == third != other
    assert 0.25 <= seen.pauses[0] <= 0.5 <= seen.pauses[1] <= 1


def test_retry_after_is_obeyed_in_seconds_and_as_a_date(scripted, seen):
    later = format_datetime(datetime.now(UTC) + timedelta(seconds=50), usegmt=True)
    answers = [problem(429, **{"Retry-After": value}) for value in ("7", later, "soon")]
    scripted(*answers, job()).job("j")
    assert 7 <= seen.pauses[0] <= 7.5
    assert 40 <= seen.pauses[1] <= 51
    assert seen.pauses[2] <= 2


@pytest.mark.parametrize("answer", [problem(422), problem(500), problem(429, **{"Retry-After": "3600"})])
def test_what_a_retry_would_not_mend_is_raised_at_once(scripted, seen, answer):
    with pytest.raises(ServiceError, match="Some detail") as refusal:
        scripted(answer).job("j")
    assert (refusal.value.status, refusal.value.code, seen.pauses) == (answer.status_code, "some_code", [])


def test_retries_end(scripted, seen):
    with pytest.raises(ServiceError, match=r"No answer from 127\.0\.0\.1:8000: connection reset") as failure:
        scripted(LOST, LOST, LOST, retries=2).job("j")
    assert (failure.value.code, len(seen.requests)) == ("unreachable", 3)


def test_a_delete_whose_answer_was_lost_has_still_deleted(scripted):
    client = scripted(LOST, problem(404), httpx.ConnectError("refused"), problem(404))
    client.delete("j")
    with pytest.raises(ServiceError):
        client.delete("never there")


@pytest.mark.parametrize(
    "answer", [httpx.Response(200, text="<html>"), httpx.Response(200, json=[]), httpx.Response(404, json=[])]
)
def test_another_kind_of_server_is_named_as_such(scripted, answer):
    with pytest.raises(ServiceError, match="not as Manyways does: check the URL"):
        scripted(answer).job("j")


def test_waiting_reports_progress_until_the_end(scripted):
    shares = []
    solved = scripted(job("queued", progress=0), LOST, job("running"), job()).solve("m", progress=shares.append)
    assert (shares, solved.result.route_count) == ([0, 0.5], 0)


def test_progress_carries_the_gap_so_far(scripted):
    shares = []
    scripted(job("running"), job("running", gap=0.25), job()).solve("m", progress=shares.append)
    assert [share.gap for share in shares] == [None, 0.25]


def test_waiting_ends_at_the_timeout(scripted):
    with pytest.raises(TimeoutError, match="Job j is still running") as late:
        scripted(job("running")).wait("j", timeout=0)
    assert pickle.loads(pickle.dumps(late.value)).job.status == "running"


def test_the_timeout_bounds_retries_and_each_answer(scripted, seen):
    client = scripted(job("queued"), problem(503, **{"Retry-After": "30"}), LOST)
    with pytest.raises(TimeoutError, match="Some detail") as late:
        client.solve("m", timeout=20)
    assert (late.value.job.id, late.value.__cause__.status) == ("j", 503)
    with pytest.raises(TimeoutError, match="No answer") as late:
        client.solve("m", timeout=0.1)
    assert (late.value.job, seen.pauses) == (None, [])
    assert max(seen.requests[-1].extensions["timeout"].values()) <= 1.1


@pytest.mark.parametrize("client", [Client(), AsyncClient()], ids=["sync", "async"])
def test_signatures_show_the_real_arguments(client):
    assert str(inspect.signature(client.delete)) == "(job_id: str) -> None"
    assert list(inspect.signature(type(client).job).parameters) == ["self", "job_id"]
    assert {"map", "map_id", "timeout", "start", "avoid"} < set(inspect.signature(client.solve).parameters)
    assert "Iterator[" in str(inspect.signature(client.routes).return_annotation)
    assert client.solve.__doc__.startswith("Submit a job")


def test_solve_raises_for_a_job_that_failed(scripted):
    with pytest.raises(JobError, match="Job j failed: It crashed") as failure:
        scripted(job("failed", error={"code": "crashed", "detail": "It crashed."})).solve("m")
    assert (failure.value.code, failure.value.job.id) == ("crashed", "j")


def test_counts_pass_the_limit_on_digits_and_unknown_fields_are_kept(scripted, seen):
    client = scripted(job(count="1" + "0" * 5000, novelty=1), httpx.Response(200, json={"routes": [], "next": None}))
    found = client.job("j")
    assert (found.result.route_count == 10**5000, found.novelty) == (True, 1)
    assert found.model_dump(mode="json")["result"]["route_count"] == "1" + "0" * 5000
    assert "route_count=1000" in repr(found)
    assert list(client.routes("j", offset=10**5000 - 1)) == []
    assert seen.requests[1].url.params["offset"] == "9" * 5000


def test_ids_and_links_cannot_lead_away_from_the_server(scripted, seen):
    pages = [{"front": [], "next": link} for link in ("http://elsewhere.invalid/x?offset=500", None)]
    list(scripted(*(httpx.Response(200, json=page) for page in pages), api_key="key\n").front("../?x"))
    assert str(seen.requests[1].url) == "http://127.0.0.1:8000/routing/v1/jobs/%2E%2E%2F%3Fx/front?offset=500"
    assert seen.requests[1].headers["Authorization"] == "Bearer key"


@pytest.mark.parametrize("url", ["localhost:8000", "", "ftp://127.0.0.1", "http://127.0.0.1:port"])
def test_a_url_is_checked(connect, url):
    with pytest.raises(InputError, match="URL must be like"):
        connect(url)


def test_the_client_loads_neither_the_solver_nor_the_server():
    heavy = "{'numba', 'fastapi', 'sqlalchemy', 'scipy'} & set(sys.modules)"
    check = f"import sys, manyways.service.client; sys.exit(str({heavy}) if {heavy} else 0)"
    subprocess.run([sys.executable, "-c", check], check=True)
