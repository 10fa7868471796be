"""Downloads from a server on loopback, of a made-up problem that stands in for the first of CEC 2021."""

import hashlib
import json
import pickle
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from manyways.maps import CATALOGUE, Map, MapUnavailableError, cec2021, load_map
from manyways.maps.catalogue import download, entries

PROBLEM = {"Map": [[0] * 40] * 40, "START_x": 1, "START_y": 1, "GOAL_x": 2, "GOAL_y": 3}
FILE = json.dumps(PROBLEM).encode()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_response(self.server.status)
        self.end_headers()
        self.wfile.write(self.server.body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    problems = (cec2021.PROBLEMS[0]._replace(digest=Map.from_dict(PROBLEM).digest),)
    for module in (cec2021, entries):
        monkeypatch.setattr(module, "PROBLEMS", problems)
    monkeypatch.setitem(cec2021.FILE_SHA256, 1, hashlib.sha256(FILE).hexdigest())
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.status, server.body = [], 200, FILE
        monkeypatch.setattr(download, "SOURCE", f"http://127.0.0.1:{server.server_port}/data/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("MANYWAYS_CACHE_DIR", str(tmp_path))
        monkeypatch.setenv("MANYWAYS_OFFLINE", "0")
        monkeypatch.delenv("MANYWAYS_CEC2021_DIR", raising=False)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def unavailable():
    with pytest.raises(MapUnavailableError) as caught:
        load_map("cec2021-1")
    assert pickle.loads(pickle.dumps(caught.value)).code == "map_unavailable"
    assert "MANYWAYS_CEC2021_DIR" in str(caught.value)
    return str(caught.value)


def test_a_problem_is_downloaded_once_and_then_works_offline(server, monkeypatch):
    assert not CATALOGUE["cec2021-1"].is_available()
    map = load_map("cec2021-1")
    assert (map.goal, map.objectives, map.budget) == ((1, 2), ("length", "congestion"), (300, 15_000))
    monkeypatch.setenv("MANYWAYS_OFFLINE", "1")
    assert CATALOGUE["cec2021-1"].is_available()
    assert load_map("cec2021-1") == map
    assert server.asked == ["/data/Problem_1.json"]


def test_a_damaged_cache_is_downloaded_again(server, tmp_path):
    map = load_map("cec2021-1")
    (tmp_path / "cec2021" / "Problem_1.json").write_bytes(FILE[:100])
    assert load_map("cec2021-1") == map
    assert len(server.asked) == 2


def test_a_cache_that_cannot_be_written_does_not_stop_a_download(server, tmp_path):
    (tmp_path / "cec2021").write_text("a file where the folder should be")
    assert load_map("cec2021-1").goal == (1, 2)


def test_a_wrong_checksum_leaves_nothing_behind(server, tmp_path):
    server.body = b"<html>Sign in to this network</html>"
    assert "wrong checksum" in unavailable()
    assert list((tmp_path / "cec2021").iterdir()) == []


def test_a_missing_file(server):
    server.status = 404
    assert "HTTP 404" in unavailable()
    assert len(server.asked) == 1


def test_a_refused_connection(server, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setattr(download, "SOURCE", f"http://127.0.0.1:{closed.getsockname()[1]}/")
        assert "ConnectionError" in unavailable()


@pytest.mark.parametrize(
    ("variable", "words"),
    [("MANYWAYS_OFFLINE", "forbids downloads"), ("MANYWAYS_CEC2021_DIR", "no readable Problem_1")],
)
def test_settings_that_forbid_a_download(variable, words, server, monkeypatch):
    monkeypatch.setenv(variable, "1")
    assert words in unavailable()
    assert server.asked == []
