"""A long study on a real server: its views, a few new rows, ten people at once, and a refusal."""

import csv
import io
import json
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from benchmarks.measuring import family, megabytes, report, scratch, seconds
from tests.processes import Server, serving

ROWS, NODES = 40_000, 8
READERS, PEOPLE = 12, 10
API = "/api/v1/studies"
JSON = "application/json"


def table(rows: int, seed: int, nodes: int = NODES) -> str:
    """Measured steady states of a chain, in which each node mostly follows the one before it."""
    random = np.random.default_rng(seed)
    flips = random.random((rows, nodes)) < [0.5, *[0.1] * (nodes - 1)]
    values = 1 + 4 * (flips.cumsum(axis=1) % 2) + random.random((rows, nodes))
    header = ",".join(f"G{node}" for node in range(nodes))
    return "\n".join([header, *(",".join(f"{x:.3f}" for x in row) for row in values)])


def post(server: Server, path: str, **given: object) -> Any:
    with server.open(path, json.dumps(given).encode(), Content_Type=JSON) as response:
        if response.status != 200:
            raise SystemExit(f"{path} gave status {response.status}: {response.read()!r}")
        return json.load(response)


def processor_seconds(server: Server) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in family(server.pid))


def timed(server: Server, what: str, work: Callable[[], object], most: float | None) -> float:
    """The server's processor time is shown too, since a busy machine stretches only the other."""
    before = processor_seconds(server)
    elapsed = seconds(work)
    used = processor_seconds(server) - before
    report(f"{what} ({used:.2f} s of processor)", elapsed, "s", most)
    return elapsed


def views(server: Server, key: str) -> None:
    page = f"/study/{key}/"
    timed(server, "The first view, which infers and plans", lambda: server.text(page), None)
    timed(server, "A later view", lambda: server.text(page), 0.3)
    in_infer = f"/infer/?study={key}"
    server.text(in_infer)
    timed(server, "A later view of the study in Infer", lambda: server.text(in_infer), None)
    before = most = megabytes(server.pid)
    with ThreadPoolExecutor(READERS) as pool:
        visits = [pool.submit(server.text, page) for _ in range(5 * READERS)]
        while not all(visit.done() for visit in visits):
            most = max(most, megabytes(server.pid))
            time.sleep(0.02)
    for visit in visits:
        visit.result()
    report(f"Growth of the server's memory under {READERS} readers", most - before, "MB", 50)


def filled_sheet(server: Server, key: str) -> str:
    header, *rows = csv.reader(io.StringIO(server.text(f"/study/{key}/sheet.csv")))
    text = io.StringIO()
    csv.writer(text).writerows([header, *(filled(header, row) for row in rows)])
    return text.getvalue()


def filled(header: list[str], row: list[str]) -> list[str]:
    cells = zip(header, row, strict=True)
    return ["5.432" if title.startswith("G") and not cell else cell for title, cell in cells]


def additions(server: Server, key: str) -> None:
    def add(text: str) -> None:
        post(server, f"{API}/{key}/rounds", table=text)

    sheet = filled_sheet(server, key)
    timed(server, "Five rows, at the end of the study's whole sheet", lambda: add(sheet), 2)
    timed(server, "Five rows, in a file of their own", lambda: add(table(5, seed=1)), 2)

    tables = [table(5, seed=2 + person) for person in range(2 * PEOPLE)]
    in_turn = timed(server, f"{PEOPLE} rounds in turn", lambda: [*map(add, tables[:PEOPLE])], None)
    statuses = []

    def at_once() -> None:
        with ThreadPoolExecutor(PEOPLE) as pool:
            saves = [pool.submit(add, text) for text in tables[PEOPLE:]]
            while not all(save.done() for save in saves):
                with server.open("/api/v1/analyze?points=00+11") as response:
                    statuses.append(response.status)
                time.sleep(0.25)
        for save in saves:
            save.result()

    together = timed(server, f"{PEOPLE} rounds at once", at_once, None)
    report("At once, against in turn", together / in_turn, "×", 1.5)
    report(f"Refusals among {len(statuses)} other visits meanwhile", statuses.count(503), "", 0)


def refusal(server: Server, key: str) -> None:
    body = json.dumps({"table": table(90_000, seed=0, nodes=24)}).encode()

    def refused() -> None:
        with server.open(f"{API}/{key}/rounds", body, Content_Type=JSON) as response:
            if response.status != 413:
                raise SystemExit(f"A table that cannot fit gave status {response.status}")

    timed(server, "Refusing a table that can never fit", refused, 2)


if __name__ == "__main__":
    with scratch() as directory, serving(directory) as server:
        settings = {"steady": "true", "discretise": 2, "plan": 5}
        small = post(server, API, table=table(100, seed=0), **settings)
        server.text(f"/study/{small['id']}/")  # so that no figure includes compiling a kernel
        study = post(server, API, table=table(ROWS, seed=0), **settings)["id"]
        views(server, study)
        additions(server, study)
        refusal(server, study)
