"""Running `doems` as its users do: in a process of its own, on a data directory of its own."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

MANAGE = (sys.executable, str(Path(__file__).parent.parent / "manage.py"))
_direct = build_opener(ProxyHandler({}))


def environment(data, **extra):
    # Without cached bytecode, each process would spend a second compiling the project again.
    ours = ("DOEMS_", "DATABASE_URL", "DJANGO_", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(ours)}
    return inherited | {"DOEMS_DATA_DIR": str(data), **extra}


def doems(data, *arguments, status=0, input=None, program=MANAGE, cwd=None, **extra):
    done = subprocess.run(
        [*program, *map(str, arguments)],
        env=environment(data, **extra),
        input=input,
        cwd=cwd,
        capture_output=True,
        text=True,
        timeout=1500,
    )
    assert done.returncode == status, done.stdout[-2000:] + done.stderr[-2000:]
    assert "Traceback" not in done.stderr, done.stderr
    return done


@contextmanager
def started(data, *arguments, program=MANAGE, cwd=None, log=subprocess.DEVNULL, **extra):
    command = [*program, *map(str, arguments)]
    with subprocess.Popen(
        command, env=environment(data, **extra), cwd=cwd, stdout=log, stderr=log
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(condition, seconds=120):
    """The pauses grow, so that asking does not take the processor from what is waited for."""
    began = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - began
        assert waited < seconds, "waited too long"
        time.sleep(min(0.1, 0.01 + waited / 10))
    return result


@dataclass
class Server:
    url: str
    pid: int
    data: Path
    log: Path

    def open(self, path, body=None, **headers):
        """The response, whatever its status."""
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        try:
            return _direct.open(Request(self.url + path, body, named), timeout=120)
        except HTTPError as error:
            return error

    def text(self, path):
        with self.open(path) as response:
            assert response.status == 200, (path, response.status)
            return response.read().decode()


@contextmanager
def serving(data, *flags, **options):
    """`doems serve` on a free loopback port."""
    data.mkdir(parents=True, exist_ok=True)
    log = data / f"serve-{time.monotonic_ns()}.log"
    command = ["serve", "--port", 0, *flags]
    with log.open("w") as file, started(data, *command, log=file, **options) as process:

        def address():
            assert process.poll() is None, log.read_text()
            return re.search(r"(http://\S+:\d+)/", log.read_text())

        yield Server(wait_for(address)[1], process.pid, data, log)
