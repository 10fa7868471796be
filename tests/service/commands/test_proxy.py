"""The nginx block of docs/operations.md, run in front of a server."""

import json
import re
import shutil
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from manyways.service.limits import MAX_WAIT
from manyways.service.settings import Settings
from tests.service.calls import RING, pages, problem, room, with_new_key
from tests.service.servers import Server, free_port, until

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
(BLOCK,) = re.findall(r"```nginx\n(.*?)```", (Path(__file__).parents[3] / "docs/operations.md").read_text(), re.DOTALL)
CONFIGURATION = """
daemon off; master_process off; pid nginx.pid; error_log stderr;
events {}
http {
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    server { listen 127.0.0.1:%d; %s }
}
"""


@contextmanager
def nginx_before(server):
    """The port of an nginx that has the documented block, with the server's address in place of the default one."""
    port, block = free_port(), BLOCK.replace("http://127.0.0.1:8000", server.url)
    assert re.findall(r"http://[^/;]*", block) == [server.url]
    (server.folder / "nginx.conf").write_text(CONFIGURATION % (port, block))

    def listens():
        assert process.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen([NGINX, "-p", server.folder, "-c", "nginx.conf"]) as process:
        try:
            until(listens)
            yield port
        finally:
            process.kill()


@pytest.mark.skipif(not NGINX, reason="nginx is not installed")
def test_the_api_and_the_page_work_behind_the_documented_block(tmp_path):
    with Server(tmp_path, workers=1, root_path="/routing") as server, nginx_before(server.ready()) as port:
        with with_new_key(server) as direct:
            site = f"routes.example:{port}"
            headers = {"Authorization": direct.headers["authorization"], "Host": site, "Origin": f"https://{site}"}
        with httpx.Client(base_url=f"http://127.0.0.1:{port}", headers=headers, timeout=90, trust_env=False) as api:
            job = api.post("/routing/v1/jobs?wait=60", json={"map": room(3)}).raise_for_status()
            assert api.get(job.headers["location"]).json() == job.json()
            routes = pages(api, f"{job.headers['location']}/routes?limit=4", "routes")
            assert list(routes) == job.json()["result"]["routes"]

            padded = json.dumps(RING) + " " * 2**21  # nginx takes 1 MB by default
            assert api.post("/routing/v1/maps", content=padded).status_code == 201
            problem(api.get("/routing/v1/jobs", headers={"Origin": "https://other.example"}), 403, "origin_not_allowed")

            page = api.get("/routing/").raise_for_status()
            files = re.findall(r'(?:src|href)="([^"#]+\.(?:js|css|svg))"', page.text)
            assert files
            assert [file for file in files if not api.get(page.url.join(file)).is_success] == []


def test_the_documented_block_allows_what_a_server_does():
    assert int(re.search(r"client_max_body_size (\d+)m", BLOCK)[1]) * 2**20 >= Settings().max_body_bytes
    assert int(re.search(r"proxy_read_timeout (\d+)s", BLOCK)[1]) > MAX_WAIT + Settings().max_read_seconds
