"""`make load`: start a server on loopback, run the locustfile against it for a set time, and watch its memory."""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from benchmarks.load.service import megabytes
from tests.service.servers import Server, Worker, running_postgres

SAMPLES = 10


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--users", type=int, default=30)
    parser.add_argument("--postgres", action="store_true", help="a server and two workers on PostgreSQL, not SQLite")
    asked = parser.parse_args()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        settings = {"database_url": stack.enter_context(running_postgres()).new_database()} if asked.postgres else {}
        commands = [
            Server(folder, **settings),
            *(Worker(folder, workers=1, **settings) for _ in range(2 * asked.postgres)),
        ]
        print("Starting the service. The first time, this compiles the kernels.", flush=True)
        for command in commands:
            stack.enter_context(command).ready()
        arguments = ["--locustfile", str(Path(__file__).with_name("locustfile.py")), "--host", commands[0].url]
        arguments += ["--users", str(asked.users), "--spawn-rate", "20", "--run-time", str(asked.seconds)]
        locust = subprocess.Popen([sys.executable, "-m", "locust", "--headless", "--only-summary", *arguments])
        stack.callback(locust.kill)
        began, samples = time.monotonic(), []
        while locust.poll() is None and time.monotonic() - began < asked.seconds + 300:
            with suppress(subprocess.TimeoutExpired):
                locust.wait(asked.seconds / SAMPLES)
            samples.append((time.monotonic() - began, *megabytes(commands)))
        print("seconds  MB, own  MB, with children")
        for seconds, own, whole in samples:
            print(f"{seconds:7.0f}  {own:7.0f}  {whole:17.0f}")
        faults = [event for command in commands for event in command.events() if event["level"] == "error"]
        print(f"Errors in the service's log: {len(faults)}", *faults[:5], sep="\n")
        return int(locust.poll() != 0 or bool(faults))


if __name__ == "__main__":
    sys.exit(main())
