"""The commands and settings of the Dockerfile and the compose file, run as plain processes. No image is built."""

import json
import os
import re
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import httpx
import yaml

from tests.service.calls import RING, endless, problem, read, searching, solved, submitted
from tests.service.servers import Command, free_port, postgres_programs, until

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def instruction(name):
    return re.findall(rf"^{name} (.*)", DOCKERFILE, re.MULTILINE)


def test_the_image_has_every_package_no_root_and_no_password():
    copied = {
        source for line in instruction("COPY") for source in line.split()[:-1] if not source.startswith(("-", "/"))
    }
    assert {package.parent.name for package in ROOT.glob("*/py.typed")} <= copied
    assert copied == {line[1:] for line in (ROOT / ".dockerignore").read_text().split() if line.startswith("!")}
    assert instruction("USER") == ["10001"]
    assert json.loads(instruction("CMD")[0]) == SERVICES["api"]["command"]
    passwords = [
        value for each in SERVICES.values() for name, value in each["environment"].items() if "PASSWORD" in name
    ]
    assert [value[:21] for value in passwords] == ["${POSTGRES_PASSWORD:?"] * 3


def test_the_compose_services_solve_report_health_and_hand_over_a_job_when_stopped(postgres, tmp_path):
    image = dict(pair.split("=", 1) for pair in instruction("ENV")[0].split())
    del image["MANYWAYS_CACHE_DIR"], image["NUMBA_CPU_NAME"]  # so it uses the kernels that the other tests compiled
    here = {  # in place of what the containers' network and file system give
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), str(postgres_programs()), os.environ["PATH"]]),
        "MANYWAYS_HOST": "127.0.0.1",
        "MANYWAYS_PORT": str(free_port()),
        "MANYWAYS_DATABASE_URL": postgres.new_database(),
        "MANYWAYS_DRAIN_SECONDS": "0.2",
        "PGPORT": str(postgres.port),
    }

    def container(name):
        command = Command(Path(tmp_path), *SERVICES[name]["command"][1:])
        command.program, command.folder = SERVICES[name]["command"][:1], tmp_path / command.log_path.stem
        command.folder.mkdir()
        command.environment |= image | SERVICES[name]["environment"] | here
        return command

    def run(command, inside):
        return subprocess.run(command, env=inside.environment, cwd=inside.folder, capture_output=True, text=True)

    def is_healthy(name, inside):
        default = ["CMD", *json.loads(instruction("HEALTHCHECK")[0].partition("CMD")[2])]
        kind, *command = SERVICES[name].get("healthcheck", {"test": default})["test"]
        return run(["sh", "-c", *command] if kind == "CMD-SHELL" else command, inside).returncode == 0

    api, first, second = container("api"), container("worker"), container("worker")
    assert is_healthy("postgres", api)
    assert not is_healthy("api", api)
    assert not is_healthy("worker", first)
    with ExitStack() as stack:
        for each in api, first, second:  # at once, on an empty database
            stack.enter_context(each)
        api.wait_for("Manyways is at")
        until(lambda: is_healthy("api", api), 200)
        until(lambda: is_healthy("worker", first) and is_healthy("worker", second), 200)

        client = stack.enter_context(httpx.Client(base_url=f"http://127.0.0.1:{here['MANYWAYS_PORT']}", timeout=90))
        problem(client.get("/v1/jobs"), 401, "key_required")
        key = run(["manyways", "keys", "create", "NAME"], api).stdout.strip()
        client.headers["Authorization"] = f"Bearer {key}"
        assert solved(client, map=RING)["result"]["route_count"] == "2"

        kept, moved = (searching(client, submitted(client, endless())) for _ in range(2))
        first.process.terminate()
        assert first.process.wait(60) == 0
        states = until(lambda: {job["status"]: job for job in (read(client, kept), read(client, moved))})
        client.post(f"/v1/jobs/{states['running']['id']}/cancel")
        searching(client, states["queued"]["id"])  # by the other worker, and still its first attempt
