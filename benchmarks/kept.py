"""Page turns, JSON pages and downloads of results that are kept, and a refused upload."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import repeat
from typing import Any
from urllib.parse import urlencode

import numpy as np

from benchmarks.measuring import report, scratch, seconds
from doems.limits import MAX_FILE_BYTES
from tests.networks import random_network
from tests.processes import Server, serving
from tests.strategies import random_points

MOST_SECONDS = 0.3
IDENTICAL = 12


def series(nodes: int, steps: int, seed: int = 0) -> str:
    rows: list[list[object]] = [["time", *(f"G{k}" for k in range(nodes))]]
    rows += ([step, *point] for step, point in enumerate(random_points(2, nodes, steps, seed)))
    return "\n".join(",".join(map(str, row)) for row in rows)


def noisy_series() -> str:
    network, random = random_network(30, 0), np.random.default_rng(0)
    return str(network.series(network.misread(network.runs(40, random), 0.03, random)))


QUESTIONS: dict[str, tuple[dict[str, Any], list[str]]] = {
    "fit": ({"table": series(15, 30)}, ["polynomials", "bnet", "svg"]),
    "infer": ({"table": noisy_series(), "plan": 8}, ["csv", "sbml", "bnet", "svg"]),
    "analyze": ({"points": random_points(2, 14, 40)}, ["csv", "json", "latex", "macaulay2"]),
    "next": ({"points": random_points(2, 10, 14)}, []),
    "design": ({"p": 2, "n": 10, "m": 20, "monomials": "x1*x2*x3, x4*x5"}, []),
}


def fetch(server: Server, path: str, question: dict[str, Any], **extra: object) -> bytes:
    with server.open(path, urlencode(question | extra).encode()) as response:
        if response.status != 200:
            raise SystemExit(f"{path} with {extra} gave status {response.status}")
        return bytes(response.read())


def measure(server: Server, name: str, question: dict[str, Any], formats: list[str]) -> None:
    page, route = (partial(fetch, server, path) for path in (f"/{name}/", f"/api/v1/{name}"))
    start = time.perf_counter()
    with ThreadPoolExecutor(IDENTICAL) as pool:
        answers = set(pool.map(partial(route, limit=1), [question] * IDENTICAL))
    report(f"{name}: {IDENTICAL} identical requests at once", time.perf_counter() - start, "s")
    report(f"{name}: different answers among them", len(answers), "", 1)
    question = question | {"stamp": json.loads(answers.pop()).get("stamp", "")}
    page(question)
    # Each is timed once, so that nothing but the result is warm.
    requests = {
        "a page turn": partial(page, question, page=2),
        "a JSON page of 20": partial(route, question, offset=20, limit=20),
        "a JSON page of the default size": partial(route, question, offset=40),
        **{f"the download as {kind}": partial(page, question, format=kind) for kind in formats},
    }
    for what, request in requests.items():
        report(f"{name}: {what}", seconds(request), "s", MOST_SECONDS)


def oversized(server: Server) -> None:
    megabytes = 10 * MAX_FILE_BYTES >> 20
    body = repeat(bytes(2**20), megabytes)
    with server.open("/fit/", body, Content_Length=str(megabytes << 20)) as response:
        if b"The file is too large" not in response.read():
            raise SystemExit("An oversized upload did not get our message")


if __name__ == "__main__":
    with scratch() as directory, serving(directory) as server:
        server.text("/fit/?example=cortical-area")
        for name, (question, formats) in QUESTIONS.items():
            measure(server, name, question, formats)
        report("Refusing ten times the largest file", seconds(partial(oversized, server)), "s", 1)
