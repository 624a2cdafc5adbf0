"""The larger catalogue: building it under a running site, then querying it."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice, product
from time import sleep

from benchmarks.measuring import command_cost, megabytes, report, scratch, seconds
from tests.processes import Server, serving

BUILDS = [(5, 2, "1-25", 60), (3, 3, "1-27", 300), (2, 5, "1-7", 120)]
FILTERS = [
    "",
    "num_bases=2-40",
    "representative=no",
    "monomials=x1*x2",
    "leading_terms=x1*x2",
    "basis=1,x1,x2,x1*x2",
    "groebner=x1*x2",
    "groebner=x1^{p}-x1",
    "groebner=x1^2*x2^2%2Bx1%2B1",
    "classlabel={p}.{n}.7.5000",
]
SORTS = [("-num_bases", "-num_bases"), ("size", "is_representative"), ("-m", "-classlabel")]
LAST = 10**9


def build(server: Server, p: int, n: int, m: str, most: int) -> None:
    with ThreadPoolExecutor(1) as pool:
        building = pool.submit(command_cost, server.data, "precompute", "-p", p, "-n", n, "-m", m)
        waits = []
        while not building.done():
            waits.append(seconds(partial(server.text, "/query/?p=2&n=4&m=8")))
            sleep(0.5)
    elapsed, memory = building.result()
    report(f"precompute -p {p} -n {n} -m {m}", elapsed, "s", most)
    report("  its peak memory", memory, "MB", 2000)
    report("  the slowest page meanwhile", 1000 * max(waits), "ms")


def queries(server: Server, p: int, n: int, m: str) -> None:
    times = {}
    for kept, (classes, datasets), page in product(FILTERS, SORTS, (1, LAST)):
        path = (
            f"/query/?p={p}&n={n}&m={m}&{kept.format(p=p, n=n)}&classes-sort={classes}"
            f"&datasets-sort={datasets}&classes-page={page}&datasets-page={page}"
        )
        times[path] = seconds(partial(server.text, path))
    report(f"({p},{n}): slowest of {len(times)} queries", 1000 * max(times.values()), "ms", 500)
    print("   ", max(times, key=times.__getitem__))


def download(server: Server, path: str, most_rows: int) -> None:
    memory = []
    with server.open(path) as response:
        for row, _ in enumerate(islice(response, most_rows)):
            memory += [] if row % 1000 else [megabytes(server.pid)]
    report(f"{path}: growth over {row:,} rows", max(memory) - memory[1], "MB", 50)


if __name__ == "__main__":
    with scratch() as directory, serving(directory) as server:
        for target in BUILDS:
            build(server, *target)
        report("The database", (directory / "doems.sqlite3").stat().st_size / 1e6, "MB")
        for p, n, m, _ in BUILDS:
            queries(server, p, n, m)
        report("/statistics/", 1000 * seconds(partial(server.text, "/statistics/")), "ms", 500)
        download(server, "/query/classes.csv?p=3&n=3", 10**6)
        download(server, "/query/datasets.csv?p=3&n=3&m=13", 30_000)
        report("The server's memory", megabytes(server.pid), "MB")
