"""How well the graded model finds edges and predicts untested treatments, and how fast.

python -m benchmarks.graded [edges | predictions | speed] [--seed N]
"""

import time
from argparse import ArgumentParser
from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from sklearn.linear_model import RidgeCV

import doems
from benchmarks.measuring import report
from benchmarks.recovery import precision, row
from doems.algebra import Array
from tests.graded import Genes, Pathway

NETWORKS = 10
EDGE_TABLES = ("series", "knockouts", "series and knockouts", "pseudotime", "pairs of drugs")
SCREENS = ("pairs of drugs", "a ligand and a drug", "switch-like signalling")
EDGE_TITLES = "     edges      Brier       sure  sure+true"


class Case(NamedTuple):
    table: str
    options: dict[str, Any]
    edges: set[tuple[str, str]]


def graded_cases(kind: str, seed: int) -> Iterator[Case]:
    for number in range(NETWORKS):
        if kind == "pairs of drugs":
            pathway = Pathway.drawn(10, [seed, number])
            table = pathway.table(treated := pathway.pairs(), pathway.run(treated))
            yield Case(table, {"steady": True, "discretise": 2}, pathway.edges())
            continue
        genes = Genes.drawn(16 if kind == "pseudotime" else 10, [seed, number])
        runs = genes.developing_runs() if kind == "pseudotime" else genes.pushed_runs()
        table = genes.table(
            runs=() if kind == "knockouts" else runs,
            knockouts=genes.knockouts() if "knockouts" in kind else (),
        )
        edges = {(f"g{source}", f"g{target}") for target, source in np.argwhere(genes.weights)}
        yield Case(table, {"discretise": 2}, edges)


def edge_scores(case: Case, **choice: Any) -> list[float]:
    """Average precision, the Brier score in percent, and the edges at 90%: all, and true."""
    found = doems.infer(doems.parse_experiments(case.table, **case.options), **choice)
    said = {(edge.source, edge.target): edge.probability for edge in found.edges}
    pairs = [(a, node.name) for node in found.nodes for a in found.variables if a != node.name]
    scores = np.array([said.get(pair, 0) for pair in pairs])
    truth = np.array([pair in case.edges for pair in pairs])
    sure, brier = scores >= 0.9, 100 * np.mean((scores - truth) ** 2)
    return [precision(scores, truth), brier, sure.sum(), truth[sure].sum()]


def screen_of(kind: str, seed: list[int]) -> tuple[Pathway, Array, Array]:
    if kind == "switch-like signalling":
        pathway = Pathway.drawn(7, seed, ligands=4, drugs=4, strength=6, noise=0.06)
        alone = np.eye(5, 4, -1, dtype=int)
        ligands = [*alone, *(first + second for first, second in combinations(alone[1:], 2))]
        treated = np.array([[*given, *drug] for given in ligands for drug in alone])
        return pathway, treated, pathway.run(treated, logs=False)
    if kind == "pairs of drugs":
        pathway = Pathway.drawn(12, seed, drugs=10, hidden=14)
    else:
        pathway = Pathway.drawn(9, seed, ligands=3, drugs=5, hidden=6, noise=0.2)
    return pathway, pathway.pairs(), pathway.run(pathway.pairs())


def prediction_scores(kind: str, seed: list[int], **choice: Any) -> list[float]:
    """A quarter of the combinations are left out: the error over a ridge's, and the coverage."""
    pathway, treated, measured = screen_of(kind, seed)
    combined = pathway.random.permutation(np.flatnonzero(treated.sum(axis=1) > 1))
    unseen = combined[: len(combined) // 4]
    seen = np.setdiff1d(np.arange(len(treated)), unseen)
    table = pathway.table(treated[seen], measured[seen])
    found = doems.infer(doems.parse_experiments(table, steady=True, discretise=2), **choice)
    ridge = RidgeCV(np.geomspace(0.03, 10, 6)).fit(treated[seen], measured[seen])
    held = (dict(zip(pathway.treatments, doses, strict=True)) for doses in treated[unseen])
    said = [[(node.value, node.low, node.high) for node in found.simulate(h).nodes] for h in held]
    (value, low, high), true = np.moveaxis(np.array(said), 2, 0), measured[unseen]
    ratio = np.linalg.norm(value - true) / np.linalg.norm(ridge.predict(treated[unseen]) - true)
    return [float(ratio), ((low <= true) & (true <= high)).mean()]


def speed(seed: int) -> None:
    for nodes, target in (87, 10), (188, None):
        pathway = Pathway.drawn(nodes, seed, drugs=12, hidden=30)
        treated = np.vstack([pathway.pairs(), pathway.pairs()[1:11]])
        table = pathway.table(treated, pathway.run(treated))
        start = time.process_time()
        doems.infer(doems.parse_experiments(table, steady=True, discretise=2)).to_dict()
        report(f"{nodes} readouts, 12 drugs, 89 rows", time.process_time() - start, "s", target)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["edges", "predictions", "speed"])
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    edge_scores(next(graded_cases("knockouts", 0)))  # loads the kernels
    if given.part in (None, "edges"):
        print(f"\n{'':<44} {EDGE_TITLES}")
        for kind in EDGE_TABLES:
            row(kind, map(edge_scores, graded_cases(kind, given.seed)))
    if given.part in (None, "predictions"):
        print(f"\n{'':<44} over ridge     inside")
        for kind in SCREENS:
            row(kind, (prediction_scores(kind, [given.seed, k]) for k in range(NETWORKS)))
    if given.part in (None, "speed"):
        speed(given.seed)


if __name__ == "__main__":
    main()
