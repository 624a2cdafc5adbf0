"""Larger catalogues: building them under a running site, querying them, and checking Z_2^5."""

import csv
import io
import json
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice, product
from time import sleep
from urllib.parse import urlencode

import doems
from benchmarks.measuring import command_cost, megabytes, report, scratch, seconds
from doems.exports import gfan_input
from tests.peers import ROOT, gfan_leading_terms
from tests.processes import Server, serving

# Each space and its values of m, with the seconds that its build may take.
BUILDS = [(5, 2, "1-25", 60), (3, 3, "1-27", 300), (3, 4, "1-7", 300), (2, 6, "1-8", 600)]
FILTERS = [
    "",
    "num_bases=2-40",
    "representative=no",
    "monomials=x1*x2",
    "always=x1*x2",
    "staircase=no",
    "leading_terms=x1*x2",
    "basis=1,x1,x2,x1*x2",
    "classlabel={p}.{n}.7.5000",
    "family={p}.{n}.7.5000",
]
SLOWER_FILTERS = [
    "groebner=x1*x2",
    "groebner=x1^{p}-x1",
    "groebner=x1^2*x2^2%2Bx1%2B1",
    "groebner=x1*x2&representative=no",
    "full_rank=x1*x2",
]
# No renaming of five nodes keeps these terms, so each query has to be asked 120 times.
LOPSIDED = "x1*x2*x3,x1*x4,x2*x4,x1*x5,x4*x5"
TABLES = [
    "",
    "classes-sort=-num_bases&datasets-sort=-num_bases",
    "classes-sort=size&datasets-sort=is_representative",
    "classes-sort=-m&datasets-sort=-classlabel&classes-page=1000000000&datasets-page=10000000000",
    "view=families&families-sort=-num_bases",
    "view=bases",
]


def build(server: Server, p: int, n: int, m: str, most: float) -> None:
    database = server.data / "doems.sqlite3"
    size_before = database.stat().st_size
    with ThreadPoolExecutor(1) as pool:
        building = pool.submit(command_cost, server.data, "precompute", "-p", p, "-n", n, "-m", m)
        waits = []
        while not building.done():
            waits.append(seconds(partial(server.text, "/query/?p=2&n=4&m=8")))
            sleep(0.5)
    elapsed, memory = building.result()
    report(f"precompute -p {p} -n {n} -m {m}", elapsed, "s", most)
    report("  its peak memory", memory, "MB", 1000)
    report("  its disk space", (database.stat().st_size - size_before) / 1e6, "MB", 400)
    report("  the slowest page meanwhile", 1000 * max(waits), "ms")


def queries(server: Server, p: int, n: int, m: str) -> None:
    usual, slower = list(FILTERS), list(SLOWER_FILTERS)
    if n >= 5:
        usual.append(f"monomials={LOPSIDED}")
        slower += [f"full_rank={LOPSIDED}", "groebner=x1*x2*x3*x4%2Bx1*x2*x3%2Bx1*x4"]
    for kind, filters, most in (("", usual, 500), (" by polynomial or rank", slower, 2000)):
        paths = [
            f"/query/?p={p}&n={n}&m={m}&{kept.format(p=p, n=n)}&{tables}"
            for kept, tables in product(filters, TABLES)
        ]
        times = {path: seconds(partial(server.text, path), 3) for path in paths}
        slowest = max(times, key=times.__getitem__)
        title = f"({p},{n}), m = {m}: slowest of {len(times)} queries{kind}"
        report(title, 1000 * times[slowest], "ms", most)
        print("   ", slowest)


def rows_of(server: Server, table: str, **query: object) -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(server.text(f"/query/{table}.csv?{urlencode(query)}"))))


def check_against_the_census(server: Server, p: int, n: int, last_m: int) -> None:
    """In every slice, the classes and the data sets with each number of bases."""
    census = json.loads((ROOT / "fixtures" / f"census-{p}.{n}.json").read_text())
    for expected in census["slices"][:last_m]:
        families = rows_of(server, "families", p=p, n=n, m=expected["m"])
        for column in ("classes", "datasets"):
            counts: Counter[str] = Counter()
            for family in families:
                counts[family["num_bases"]] += int(family[column])
            if counts != expected[f"{column}_by_num_bases"]:
                raise SystemExit(f"The {column} of {p}.{n}.{expected['m']} differ from the census.")
    report(f"({p},{n}): slices that agree with the census", last_m, "")


def check_the_record_with_gfan(server: Server) -> None:
    rows = rows_of(server, "datasets", p=2, n=5, m=13, num_bases=132, representative="yes")
    for row in rows:
        start = doems.fan(doems.PointSet.parse(row["dataset"], 2))[0]
        found = map(str, gfan_leading_terms(gfan_input(start), 5))
        if sorted(found) != sorted(row["leading_terms"].split("; ")):
            raise SystemExit(f"Gfan finds other bases for class {row['classlabel']}.")
    report("(2,5): classes with 132 bases that Gfan confirms", len(rows), "", least=15)


def download(server: Server, path: str, most_rows: int) -> None:
    memory = []
    with server.open(path) as response:
        for row, _ in enumerate(islice(response, most_rows)):
            memory += [] if row % 1000 else [megabytes(server.pid)]
    report(f"{path}: growth over {row:,} rows", max(memory) - memory[1], "MB", 50)


def five_nodes(server: Server) -> None:
    census_seconds, _ = command_cost(server.data, "census", "-p", 2, "-n", 5)
    report("census -p 2 -n 5", census_seconds, "s")
    build(server, 2, 5, "1-32", most=2 * census_seconds)
    for m in ("16", "1-32"):
        queries(server, 2, 5, m)
    check_against_the_census(server, 2, 5, last_m=32)
    check_the_record_with_gfan(server)
    download(server, "/query/classes.csv?p=2&n=5&m=16", 10**6)


if __name__ == "__main__":
    with scratch() as directory, serving(directory) as server:
        five_nodes(server)
        for p, n, m, most in BUILDS:
            build(server, p, n, m, most)
            queries(server, p, n, m)
            check_against_the_census(server, p, n, last_m=int(m.split("-")[1]))
        report("/statistics/", 1000 * seconds(partial(server.text, "/statistics/")), "ms", 500)
        download(server, "/query/classes.csv?p=3&n=3", 10**6)
        download(server, "/query/datasets.csv?p=3&n=3&m=13", 30_000)
        report("The server's memory", megabytes(server.pid), "MB")
