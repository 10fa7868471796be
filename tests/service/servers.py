"""Real servers, workers and PostgreSQL for the tests: each on loopback, with its own folder."""

import itertools
import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx
import psutil
import psycopg

START_SECONDS = 280  # enough to compile the kernels


def until(condition, seconds=60):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"{condition} was not met in {seconds} s"
        time.sleep(0.03)
    return value


def status(process):
    """The status of a process that may end at any moment."""
    try:
        return process.status()
    except psutil.NoSuchProcess:
        return psutil.STATUS_DEAD


def has_ended(process):
    return status(process) in (psutil.STATUS_DEAD, psutil.STATUS_ZOMBIE)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Command:
    """A `manyways` command that keeps running. Keywords are settings."""

    def __init__(self, folder, *arguments, **settings):
        self.program, self.arguments = [sys.executable, "-m", "manyways.cli"], arguments
        self.folder, self.process = folder, None
        self.log_path = Path(tempfile.mkstemp(".log", arguments[0], folder)[1])
        kept = ("MANYWAYS_OFFLINE", "MANYWAYS_CACHE_DIR")
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith("MANYWAYS_") or k in kept}
        self.environment |= {f"MANYWAYS_{name.upper()}": str(value) for name, value in settings.items()}
        self.environment["TMPDIR"] = str(folder)  # for its scratch folder

    def start(self):
        self._logged = self.log_path.stat().st_size
        with self.log_path.open("ab") as log:
            command = [*self.program, *self.arguments]
            self.process = subprocess.Popen(command, cwd=self.folder, env=self.environment, stdout=log, stderr=log)
        return self

    def wait_for(self, text):
        def said():
            assert self.process.poll() is None, self.log_path.read_text()
            return text.encode() in self.log_path.read_bytes()[self._logged :]

        until(said, START_SECONDS)
        return self

    def events(self):
        lines = self.log_path.read_text().splitlines(keepends=True)
        return [json.loads(line) for line in lines if line.startswith("{") and line.endswith("\n")]

    def children(self):
        with suppress(psutil.NoSuchProcess):
            return psutil.Process(self.process.pid).children(recursive=True)
        return []

    def forked(self):
        """The children that do the work: all but the fork server."""
        found = []
        for child in self.children():
            with suppress(psutil.NoSuchProcess):
                if child.ppid() != self.process.pid:
                    found.append(child)
        return found

    def busy(self):
        return [child for child in self.forked() if status(child) == psutil.STATUS_RUNNING]

    def descriptors(self):
        """What the process has open, deleted files among them."""
        links = []
        for descriptor in Path(f"/proc/{self.process.pid}/fd").iterdir():
            with suppress(OSError):
                links.append(os.readlink(descriptor))
        return links

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()


class Worker(Command):
    def __init__(self, folder, **settings):
        super().__init__(folder, "worker", **settings)

    def ready(self):
        return self.wait_for("worker started")


class Server(Command):
    def __init__(self, folder, **settings):
        port = free_port()
        settings.setdefault("database_url", f"sqlite:///{folder}/manyways.db")
        super().__init__(folder, "serve", "--port", str(port), **settings)
        self.url, self.database_url = f"http://127.0.0.1:{port}", settings["database_url"]
        self.client = httpx.Client(base_url=self.url, timeout=90, trust_env=False)

    def ready(self):
        self.wait_for(f"Manyways is at {self.url}")
        until(lambda: "compiling" not in self.client.get("/healthz").json(), START_SECONDS)
        return self

    @contextmanager
    def connections(self, requests):
        """A socket for each text, which has been sent on it."""
        with ExitStack() as stack:
            address = "127.0.0.1", self.client.base_url.port
            sockets = [stack.enter_context(socket.create_connection(address, 90)) for _ in requests]
            for connection, request in zip(sockets, requests, strict=True):
                connection.sendall(request.encode())
            yield sockets

    def __exit__(self, *_):
        self.client.close()
        self.kill()


def postgres_programs():
    """The folder of initdb and pg_ctl, or None. Debian keeps them off the PATH."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return found and Path(found).resolve().parent


class Postgres:
    """A cluster of its own. PostgreSQL refuses to run as root, so root runs it as `nobody`."""

    def __init__(self, folder):
        self.folder, self.port, self._numbers = folder, free_port(), itertools.count()
        self._user = "nobody" if os.geteuid() == 0 else None
        if self._user:
            shutil.chown(folder, self._user)
        self._run("initdb", "--auth=trust", "--username=manyways", "--encoding=UTF8", "--no-locale", "--no-sync")

    def start(self):
        options = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c shared_buffers=32MB"
        self._run("pg_ctl", "start", "--wait", "--log", f"{self.folder}/log", "--options", options)

    def crash(self):
        """Stop without a checkpoint: the next start has to recover from its log."""
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def new_database(self):
        name = f"test{next(self._numbers)}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, name):
        return f"postgresql://manyways@127.0.0.1:{self.port}/{name}"

    def _run(self, program, *arguments):
        command = [postgres_programs() / program, "--pgdata", f"{self.folder}/data", *arguments]
        subprocess.run(command, user=self._user, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)


@contextmanager
def running_postgres():
    with tempfile.TemporaryDirectory(prefix="manyways-postgres-") as folder:
        postgres = Postgres(folder)
        postgres.start()
        try:
            yield postgres
        finally:
            postgres.crash()
