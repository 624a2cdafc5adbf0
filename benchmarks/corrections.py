"""Whether each correction in Infer's models pays: its score with and without, on the same tables.

python -m benchmarks.corrections [NAME …] [--seed N]
"""

from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

import doems
from benchmarks.graded import NETWORKS, Case, edge_scores, graded_cases, prediction_scores
from benchmarks.recovery import row
from doems.algebra import Array
from tests.networks import KnownNetwork, as_text, random_network
from tests.screens import Bench, signalling_network

Scores = Iterator[list[float]]


def case_of(table: str, network: KnownNetwork) -> Case:
    inputs = enumerate(network.inputs)
    return Case(table, {}, {(f"g{j}", f"g{k}") for k, sources in inputs for j in sources})


def screens(
    seed: int, *, rows: int, noise: float, repeats: int = 1, feedback: float = 0.1
) -> Scores:
    for number in range(NETWORKS):
        network = signalling_network(14, [seed, number], feedback=feedback)
        bench = Bench(network, np.random.default_rng([seed, number]))
        holds = np.repeat(bench.screen(rows), repeats, axis=0)
        case = case_of(bench.table(holds, bench.run(holds, noise)), bench.network)
        yield edge_scores(case, model="rules")


def series(seed: int, *, noise: float, lag: float = 0.0) -> Scores:
    for number in range(NETWORKS):
        network, random = random_network(14, [seed, number]), np.random.default_rng([seed, number])
        runs = network.misread(network.runs(60, random, 4, np.full(14, lag)), noise, random)
        yield edge_scores(case_of(network.series(runs), network), model="rules")


def cut_series(seed: int) -> Scores:
    """Graded series that the user has already cut into on and off."""
    for case in graded_cases("series", seed):
        titles, *rows = (line.split(",") for line in case.table.splitlines())
        values = np.array([cells[3:] for cells in rows], float)
        levels = (values > values.mean(axis=0)).astype(int)
        table = as_text(titles, ([*a[:3], *b] for a, b in zip(rows, levels, strict=True)))
        yield edge_scores(Case(table, {}, case.edges), model="rules")


def truth_tables(seed: int) -> Scores:
    """Whether a random complete table on three inputs gives its own rule first."""
    random, points = np.random.default_rng(seed), list(product((0, 1), repeat=3))
    for outcomes in random.integers(0, 2, (40, 8)):
        table = as_text([*"ABC", "Y_next"], np.column_stack([points, outcomes]))
        yield [not doems.infer(doems.parse_experiments(table)).nodes[0].rules[0].misses]


def graded(seed: int, *, kind: str) -> Scores:
    return (edge_scores(case, model="graded") for case in graded_cases(kind, seed))


def predictions(seed: int, *, kind: str) -> Scores:
    return (prediction_scores(kind, [seed, k], model="graded") for k in range(NETWORKS))


def without_network(values: Any, networks: Any, holds: Array, doses: Any) -> tuple[Array, Array]:
    nothing = np.zeros((1, len(holds), networks.noise.shape[1]))
    return nothing, nothing


class Correction(NamedTuple):
    place: str  # under doems.networks.models
    stand_in: Any  # what takes the correction out
    tables: Callable[[int], Scores]


CORRECTIONS = {
    "propagation": Correction("rules.nodewise._PROPAGATION_ROUNDS", 0, partial(series, noise=0.04)),
    "bagging": Correction("rules.model.bagged", lambda node: node, cut_series),
    "bagging-slow": Correction(
        "rules.model.bagged", lambda node: node, partial(series, noise=0.08, lag=0.5)
    ),
    "complete-tables": Correction("rules.model.with_complete_table", lambda *_: None, truth_tables),
    "caps": Correction(
        "rules.model.capped", lambda node, *_: node, partial(screens, rows=20, noise=0)
    ),
    "loop-costs": Correction(
        "rules.gibbs.LOOP_COSTS", np.zeros(2), partial(screens, rows=40, noise=0)
    ),
    "second-search": Correction(
        "rules.nodewise.Nodewise.widened",
        lambda _, node, *__: node,
        partial(screens, rows=60, noise=0, feedback=0.5),
    ),
    "pooling": Correction(
        "rules.many_rows._pooled", lambda _: None, partial(screens, rows=30, noise=0.1, repeats=8)
    ),
    "shifts": Correction(
        "graded.regulators.shift_factors", lambda _: 1, partial(graded, kind="knockouts")
    ),
    "subsamples": Correction("graded.regulators.SUBSAMPLE", 1, partial(graded, kind="pseudotime")),
    "hubs": Correction("graded.regulators.FURTHER_TARGET", 0, partial(graded, kind="pseudotime")),
    "orders": Correction(
        "graded.regulators.has_required_loop",
        lambda *_: True,
        partial(graded, kind="pairs of drugs"),
    ),
    "network-mean": Correction(
        "graded.responses.settled_values",
        without_network,
        partial(predictions, kind="pairs of drugs"),
    ),
    "scalings": Correction(
        "graded.hold_terms._MOST_SCALINGS", 0, partial(predictions, kind="switch-like signalling")
    ),
}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(CORRECTIONS))
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    print("The columns are those of benchmarks.graded, for edges or for predictions.")
    for name in given.names or CORRECTIONS:
        place, stand_in, tables = CORRECTIONS[name]
        row(f"{name}: with", tables(given.seed))
        with patch(f"doems.networks.models.{place}", stand_in):
            row(f"{name}: without", tables(given.seed))


if __name__ == "__main__":
    main()
