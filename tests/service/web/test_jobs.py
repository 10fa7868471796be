"""Running, finding and sharing jobs; keys and mount prefixes."""

import json
import shlex
import socket
import threading

import pytest
import uvicorn
from fastapi import FastAPI
from playwright.sync_api import expect

from manyways.service import Settings, create_app, lifespan
from manyways.service.store import keys
from tests.service.calls import endless, in_database, read, room, solved, submitted
from tests.service.servers import START_SECONDS, until
from tests.service.web.visitor import TOWN

MARKUP = "<b id=made>it's</b> & co"


def test_a_long_job_shows_progress_and_is_cancelled(visitor, api):
    id = submitted(api, endless())
    page = visitor.open(f"#job={id}")
    visitor.sees("#progress", "%")
    expect(page.get_by_role("progressbar")).to_be_visible()
    visitor.press("Cancel")
    visitor.sees("#notice", "The job was cancelled.")
    expect(page.locator("#progress")).to_be_hidden()
    assert read(api, id)["status"] == "cancelled"

    # An edit replaces the job that it has made pointless.
    visitor.press("Solve")
    visitor.sees("#progress", "%")
    id = page.url.partition("#job=")[2]
    page.get_by_label("Limit on length").fill("3")
    page.keyboard.press("Enter")
    visitor.sees_answer("No route")
    assert read(api, id)["status"] == "cancelled"


def test_only_the_last_live_edit_and_those_that_were_shared_stay_in_the_history(visitor, api):
    opened = visitor.open_job(api, map=room(4), label="live edits")

    def wall(cell, headline):
        visitor.click(cell)
        visitor.sees_answer(headline)
        return read(api, visitor.page.url.partition("#job=")[2].partition("&")[0])

    visitor.press("Wall")
    shared = wall((3, 0), "19 optimal routes")
    visitor.copied("Copy link")
    superseded, last = wall((0, 3), "18 optimal routes"), wall((2, 0), "15 optimal routes")
    until(lambda: api.get(f"/v1/maps/{superseded['map_id']}").status_code == 404)
    history = api.get("/v1/jobs?label=live edits").json()["jobs"]
    assert [job["id"] for job in history] == [job["id"] for job in (last, shared, opened)]


def test_the_page_says_what_the_server_is_compiling(visitor, api):
    visitor.page.route("**/healthz", lambda route: route.fulfill(json={"status": "ok", "compiling": "MMEA-SES"}))
    id = submitted(api, endless())
    visitor.open(f"#job={id}")
    visitor.sees("#progress", "compiling MMEA-SES")
    visitor.page.unroute("**/healthz")
    expect(visitor.page.locator("#progress")).not_to_contain_text("compiling")
    api.post(f"/v1/jobs/{id}/cancel")


def test_past_jobs_are_filtered_and_reopened_by_their_address(visitor, api):
    wanted = solved(api, map=TOWN, avoid=[[1, 0]], label="night shift")
    visitor.open_job(api, map=room(3), label="day shift")
    page = visitor.page
    visitor.press("Past jobs")
    visitor.sees("#jobs", "day shift")
    filters = page.locator("#job-filters")
    filters.get_by_label("Label").fill("night shift")
    filters.get_by_label("Status").select_option("failed")
    expect(page.get_by_text("No job matches.")).to_be_visible()
    filters.get_by_label("Status").select_option("succeeded")
    filters.get_by_label("From").fill("2020-01-01")
    expect(page.locator("#jobs tr")).to_have_count(1)
    visitor.sees("#jobs", "2 routes2 trade-offs · proven complete")
    page.get_by_role("link", name="night shift").click()
    visitor.sees_answer("2 optimal routes")
    page.locator("#points tr").last.click()
    link = visitor.copied("Copy link")
    assert link == page.url == f"{visitor.url}#job={wanted['id']}&point=1"

    page.go_back()
    visitor.sees_answer("6 optimal routes")
    api.delete(f"/v1/maps/{wanted['map_id']}").raise_for_status()
    page.goto("about:blank")
    page.goto(link)
    visitor.sees("#choice", "Trade-off 2length 11, congestion 0")
    visitor.sees(".closure", "1 cell closed")
    expect(page.locator("#query [name=label]")).to_have_value("night shift")
    visitor.press("Reopen")  # the page sends the deleted map again
    visitor.sees_answer("3 optimal routes")
    visitor.was_refused(422)


def test_a_dead_link_says_so_and_leads_to_the_example(visitor):
    visitor.open("#job=gone")
    visitor.sees("#notice", "gone")
    visitor.was_refused(404)
    visitor.sees_answer("30 optimal routes")


def test_a_job_given_in_metres_is_shown_in_cells(visitor, api):
    map = room(4) | {"cell_size": 0.1, "origin": [-1, 2, 0]}
    visitor.open_job(api, map=map, units="metres", start=[-0.7, 2.0], goal=[-0.95, 2.35])
    for cell, text in [((3, 3), "[3, 3] start"), ((0, 0), "[0, 0] goal")]:
        visitor.hover(cell)
        visitor.sees("#readout", text)


def test_exports_and_curl_carry_users_text_as_text(visitor, api):
    map = TOWN | {"layers": {MARKUP: [[1] * 5] * 5}}
    job = visitor.open_job(api, map=map, label=MARKUP)
    page = visitor.page
    _, url, _, _, _, body = shlex.split(visitor.copied("Copy as curl").replace("\\\n", ""))
    again = api.post(url, json=json.loads(body)).json()
    assert (again["label"], again["result"]["front"]) == (MARKUP, job["result"]["front"])

    page.locator("#points tr").first.click()
    with page.expect_download() as download:
        visitor.press("GeoJSON")
    assert download.value.suggested_filename.endswith(".geojson")
    assert download.value.path().read_bytes() == api.get(f"/v1/jobs/{job['id']}/export?format=geojson&point=0").content

    visitor.press("Past jobs")
    for selector in ("#jobs", "#objectives", "#layers", "#legend", "#points-head", "#chart", "#choice", ".spread"):
        visitor.sees(selector, MARKUP)
    expect(page.locator("#made")).to_have_count(0)


@pytest.fixture
def mounted(window, tmp_path):
    """The address and a key of a service that wants keys, mounted in a host application."""
    database_url = f"sqlite:///{tmp_path}/manyways.db"
    service = create_app(Settings(database_url=database_url, workers=1, readers=1, auth="keys"))
    host = FastAPI(lifespan=lambda _: lifespan(service))
    host.mount("/tools/routing", service)
    server = uvicorn.Server(uvicorn.Config(host, log_config=None))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        until(lambda: server.started or not thread.is_alive(), START_SECONDS)
        _, key = in_database(database_url, keys.create, "test")
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/tools/routing", key
        server.should_exit = True
        thread.join()


def test_under_a_prefix_with_a_key_and_no_other_host(mounted, visitor):
    (visitor.url, key), asked = mounted, []
    visitor.page.on("request", lambda request: asked.append(request.url))
    page = visitor.open()
    page.get_by_label("API key", exact=True).fill(key[:-1])
    visitor.press("Use this key")
    visitor.sees("#key-refusal", "unknown or revoked")
    page.get_by_label("API key", exact=True).fill(key)
    visitor.press("Use this key")
    visitor.was_refused(401)
    visitor.sees_answer("30 optimal routes")
    page.reload()
    visitor.sees_answer("30 optimal routes")
    command = visitor.copied("Copy as curl")
    assert f"{visitor.url}/v1/jobs" in command
    assert "Bearer $MANYWAYS_API_KEY" in command
    assert key not in command

    page.get_by_role("link", name="API").click()
    page.locator(".opblock-post [data-path='/v1/jobs']").click()
    expect(page.get_by_role("button", name="Try it out")).to_be_visible()
    assert [url for url in asked if not url.startswith((visitor.url, "data:"))] == []
