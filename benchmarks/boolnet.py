"""BoolNet's best-fit reconstruction of time series, as the peer of `doems.infer`."""

from typing import NamedTuple

import numpy as np

from benchmarks.measuring import scratch
from doems.algebra import Array
from tests.peers import run

_SCRIPT = r"""
library(BoolNet)
for (file in commandArgs(TRUE)) {
  rows <- read.csv(file, header = FALSE)
  runs <- lapply(split(rows[-1], rows[[1]]), function(run) unname(t(as.matrix(run))))
  began <- proc.time()[["elapsed"]]
  found <- reconstructNetwork(unname(runs), method = "bestfit", maxK = 4)
  cat("seconds", proc.time()[["elapsed"]] - began, "\n")
  for (node in seq_along(found$interactions)) for (rule in found$interactions[[node]])
    cat(node, paste(rule$input, collapse = ","), paste(rule$func, collapse = ","), "\n")
}
"""


class Reconstruction(NamedTuple):
    """`edges[target, source]` is the share of the tied solutions that use it."""

    edges: Array
    first_rules: list[tuple[list[int], list[int]]]
    seconds: float


def reconstruct(series: list[Array]) -> list[Reconstruction]:
    """Each series is [run, time, node]."""
    with scratch() as folder:
        files = [folder / f"{k}.csv" for k in range(len(series))]
        for file, runs in zip(files, series, strict=True):
            rows = [[run, *state] for run, states in enumerate(runs) for state in states]
            np.savetxt(file, rows, "%d", ",")
        (folder / "fit.R").write_text(_SCRIPT)
        output = run("Rscript", folder / "fit.R", *files)
    parts = output.split("seconds")[1:]
    return [_parsed(part, runs.shape[2]) for part, runs in zip(parts, series, strict=True)]


def _parsed(text: str, n: int) -> Reconstruction:
    seconds, *lines = text.strip().splitlines()
    uses, counts = np.zeros((n, n)), np.zeros((n, 1))
    first: dict[int, tuple[list[int], list[int]]] = {}
    for node, sources, table in map(str.split, lines):
        target, inputs = int(node) - 1, [int(j) - 1 for j in sources.split(",") if j != "0"]
        uses[target, inputs] += 1
        counts[target] += 1
        first.setdefault(target, (inputs, [max(0, int(x)) for x in table.split(",")]))
    return Reconstruction(uses / counts, [first[k] for k in range(n)], float(seconds))
