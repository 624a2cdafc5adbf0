"""Input at ten times each limit, and just inside it, on a server capped at 1 GB of data."""

import io
import resource
import time
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
import openpyxl

from benchmarks.measuring import family, peak_megabytes, report, scratch, seconds
from doems.limits import (
    MAX_CELLS,
    MAX_FILE_BYTES,
    MAX_LINES,
    MAX_M,
    MAX_N,
    MAX_P,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
)
from doems.networks import MAX_BATCH
from tests.processes import Server, serving
from tests.strategies import random_points

Case = tuple[str, str, dict[str, str | bytes]]

BUDGET = 10


def table(p: int, n: int, m: int) -> str:
    """Random inputs, each with the same levels reversed as its outputs."""
    header = [f"N{i}{suffix}" for suffix in ("", "_next") for i in range(n)]
    rows = [header, *([*point, *point[::-1]] for point in random_points(p, n, m))]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def expression_table(genes_in_rows: bool) -> bytes:
    """Measurements of 29,000 genes at 100 times: just under 20 MB."""
    values = np.random.default_rng(0).random((29_000, 100))
    rows = [["time", *map(str, range(100))]]
    rows += ([f"G{k}", *(f"{x:.4f}" for x in row)] for k, row in enumerate(values))
    return "\n".join(map(",".join, rows if genes_in_rows else zip(*rows, strict=True))).encode()


def irregular_doses() -> bytes:
    """Levels of many digits, whose Gröbner bases over the reals have enormous coefficients."""
    generator = np.random.default_rng(0)
    levels = generator.random((3, 9)).round(9)
    rows = [["A", "B", "C"], *([generator.choice(doses) for doses in levels] for _ in range(80))]
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def too_large() -> Iterator[Case]:
    bomb = io.BytesIO()
    with (
        zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as member,
    ):
        member.writelines(bytes(MAX_UNPACKED_BYTES // 10) for _ in range(100))
    stray, book = io.BytesIO(), openpyxl.Workbook()
    for row, column in ((1, 1), (MAX_LINES, 10 * MAX_CELLS // MAX_LINES)):
        book.worksheets[0].cell(row, column, 1)
    book.save(stray)
    for route in ("analyze", "next", "fit", "infer"):
        yield "p", route, {"p": "971", "file": table(2, 3, 4).encode()}
        yield "n", route, {"file": table(2, 10 * MAX_N, 20).encode()}
        if route != "infer":  # which takes any number of different settings
            yield "m", route, {"file": table(2, MAX_N, 10 * MAX_M).encode()}
        yield "file", route, {"file": b"0,1\n" * (10 * MAX_FILE_BYTES // 4)}
        yield "xlsx", route, {"file": bomb.getvalue()}
        yield "cells", route, {"file": stray.getvalue()}
        yield "rows", route, {"file": b"0,1\n" * 10 * MAX_ROWS}
        yield "lines", route, {"file": b"0,1\n" * 10 * MAX_LINES}
        yield "columns", route, {"file": b"0," * 10 * MAX_LINES + b"1"}
    yield "batch", "infer", {"file": table(2, 3, 4).encode(), "plan": str(10 * MAX_BATCH)}
    yield "batch", "screen", {"names": "A, B", "count": str(10 * MAX_BATCH)}
    for name, value in (("p", 971), ("n", 10 * MAX_N), ("m", 10 * MAX_M)):
        yield name, "design", {"p": "2", "n": "20", "monomials": "x1", name: str(value)}


def just_inside() -> Iterator[Case]:
    for p, n, m in ((2, MAX_N, MAX_M), (MAX_P, MAX_N, MAX_M), (MAX_P, 2, MAX_M), (2, MAX_N, 40)):
        for route in ("analyze", "next", "fit"):
            yield f"p={p} n={n} m={m}", route, {"p": str(p), "file": table(p, n, m).encode()}
        numbers = {"p": str(p), "n": str(n), "m": str(m)}
        yield f"p={p} n={n} m={m}", "design", {**numbers, "monomials": "x1*x2"}
    header, _, rows = table(2, 26, 10).partition("\n")
    yield "2 MB", "fit", {"file": f"{header}\n{rows * 1990}".encode()}
    yield "2 MB", "infer", {"file": f"{header}\n{rows * 1990}".encode(), "plan": "8"}
    names = ",".join(f"N{i}" for i in range(MAX_N))
    for p, m in ((2, MAX_M), (5, MAX_M), (2, 12), (5, 12)):
        fields: dict[str, str | bytes] = {
            "file": table(p, MAX_N, m).encode(),
            "plan": str(MAX_BATCH),
        }
        yield f"p={p} n={MAX_N} m={m}, {MAX_BATCH} planned", "infer", fields
    yield f"p=5 n={MAX_N}", "screen", {"names": names, "p": "5", "count": str(MAX_BATCH)}
    for route in ("analyze", "next"):
        yield "irregular doses", route, {"file": irregular_doses(), "over": "reals"}
    kept = {"nodes": "G1,G700,G9000,G28000", "discretise": "2"}
    for name, in_rows in (("rows", True), ("columns", False)):
        yield f"20 MB, genes in {name}", "analyze", {"file": expression_table(in_rows), **kept}


def post(server: Server, path: str, fields: dict[str, str | bytes]) -> tuple[float, int, str]:
    body = b""
    for name, value in fields.items():
        filename = '; filename="table"' if isinstance(value, bytes) else ""
        body += f'--X-X\r\nContent-Disposition: form-data; name="{name}"{filename}\r\n\r\n'.encode()
        body += (value if isinstance(value, bytes) else value.encode()) + b"\r\n"
    start, kind = time.perf_counter(), "multipart/form-data; boundary=X-X"
    with server.open(path, body + b"--X-X--\r\n", Content_Type=kind) as response:
        text = response.read().decode()
    return time.perf_counter() - start, response.status, text


def post_beside_health(
    server: Server, path: str, fields: dict[str, str | bytes], waits: list[float]
) -> tuple[float, int, str]:
    """Adds to `waits` how long /health took each time that it was asked meanwhile."""
    with ThreadPoolExecutor(1) as pool:
        posting = pool.submit(post, server, path, fields)
        while not wait([posting], timeout=0.25).done:
            waits.append(seconds(lambda: server.text("/health")))
        return posting.result()


def main(server: Server) -> None:
    times = []
    for name, route, fields in too_large():
        elapsed, status, text = post(server, f"/{route}/", fields)
        if status >= 500 or "the limit is" not in text:
            raise SystemExit(f"/{route}/ did not refuse ten times the limit on {name}")
        times.append(elapsed)
    report(f"Ten times a limit: slowest of {len(times)} refusals", max(times), "s", 1)
    waits: list[float] = []
    for name, route, fields in just_inside():
        for path in (f"/{route}/", f"/api/v1/{route}"):
            elapsed, status, text = post_beside_health(server, path, fields, waits)
            if status != 200 or "verdict" not in text:
                raise SystemExit(f"{path} gave no answer for {name}: status {status}")
            report(f"{path} {name} ({len(text) / 1e6:.1f} MB)", elapsed, "s", BUDGET)
    report("Longest wait for /health meanwhile", max(waits), "s", 1)
    report("Peak memory of the server's largest process", peak_megabytes(server.pid), "MB", 1000)


if __name__ == "__main__":
    with scratch() as directory, serving(directory) as server:
        server.text("/fit/?example=lac-operon")
        server.text("/infer/?example=simulated-measurements&plan=1")
        for process in family(server.pid):
            resource.prlimit(process.pid, resource.RLIMIT_DATA, (10**9, 10**9))
        main(server)
    with scratch() as directory, serving(directory) as server:
        elapsed, _, text = post(server, "/infer/", {"file": table(2, 19, MAX_ROWS).encode()})
        assert "verdict" in text
        report("With no cap, Infer on the largest table", elapsed, "s", 15)
        report("  peak memory of the largest process", peak_megabytes(server.pid), "MB", 800)
