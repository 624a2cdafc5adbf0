"""Select beside stepwise selection and the lasso, on simulated experiments, and its cost.

    python -m benchmarks.selection [screens] [landscapes] [noise] [cost] [--repeats K]

The prior's constants were chosen on these kinds of simulation, though with other seeds.
"""

import argparse
import time
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from sklearn.linear_model import LassoLarsCV
from sklearn.metrics import average_precision_score

import doems
from benchmarks.measuring import command_cost, report, scratch
from benchmarks.responses import DESIGNS, Landscape, Screening, Term, columns, interactions, table
from doems.algebra import Array

_SEED = 2024


class Answer(NamedTuple):
    scores: dict[Term, float]  # higher for a likelier term
    selected: set[Term]
    predict: Callable[[Array], Array]


def answer_of(found: doems.Selection) -> Answer:
    chances = {
        tuple(
            int(name[1:]) for name, k in effect.powers.items() for _ in range(k)
        ): effect.probability
        for effect in found.terms
    }
    return Answer(
        chances,
        {term for term, chance in chances.items() if chance > 0.5},
        lambda runs: np.array([said.value for said in found.predict(runs.tolist()).predictions]),
    )


def stepwise(runs: Array, response: Array, terms: list[Term]) -> Answer:
    """Forward selection by AICc. An interaction may enter once one of its factors has."""

    def fitted(model: list[Term]) -> tuple[float, Array]:
        matrix, n, k = columns(runs, [(), *model]), len(runs), len(model) + 2
        coefficients = np.linalg.lstsq(matrix, response)[0]
        misfit = n * np.log(np.sum((response - matrix @ coefficients) ** 2) + 1e-12)
        return (misfit + 2 * k * n / (n - k - 1) if k < n - 1 else np.inf), coefficients

    model: list[Term] = []
    while True:
        allowed = (t for t in terms if len(t) == 1 or any((i,) in model for i in t))
        larger = ([*model, term] for term in allowed if term not in model)
        best = min(larger, key=lambda rival: fitted(rival)[0], default=model)
        if fitted(best)[0] >= fitted(model)[0]:
            break
        model = best
    coefficients = fitted(model)[1]
    return Answer(
        dict(zip(model, np.abs(coefficients[1:]), strict=True)),
        set(model),
        lambda new: columns(new, [(), *model]) @ coefficients,
    )


def lasso(runs: Array, response: Array, terms: list[Term]) -> Answer:
    """On main effects and pairs, with the penalty chosen by five-fold cross-validation."""
    terms = [term for term in terms if len(term) < 3]
    with warnings.catch_warnings(action="ignore"):  # Aliased columns make its path degenerate.
        fit = LassoLarsCV(cv=5).fit(columns(runs, terms).astype(float), response)
    sizes = dict(zip(terms, np.abs(fit.coef_), strict=True))
    chosen = {term for term, size in sizes.items() if size}
    return Answer(sizes, chosen, lambda new: fit.predict(columns(new, terms)))


def answers(found: doems.Selection, runs: Array, y: Array, terms: list[Term]) -> dict[str, Answer]:
    peers = {"stepwise": stepwise(runs, y, terms), "lasso": lasso(runs, y, terms)}
    return {"Select": answer_of(found), **peers}


def precision(answer: Answer, terms: list[Term], truth: dict[Term, float]) -> float:
    scores = [answer.scores.get(term, 0) for term in terms]
    return float(average_precision_score([term in truth for term in terms], scores))


def report_means(rows: list[dict[str, float]]) -> None:
    """These have no targets, and an R² may be negative."""
    for title in rows[0]:
        print(f"  {title:<64} {np.mean([row[title] for row in rows]):>9.2f}")


def screens(repeats: int) -> None:
    rows, stated, true = [], [], []
    for number, runs in enumerate(list(DESIGNS.values()) * repeats):
        random = np.random.default_rng([_SEED, number])
        case = Screening.drawn(runs, random)
        response, row = case.measure(runs, random), {}
        found = doems.select(table(runs, response))
        for name, answer in answers(found, runs, response, case.terms).items():
            row[f"{name}: term precision"] = precision(answer, case.terms, case.truth)
            row[f"{name}: exact model"] = answer.selected == set(case.truth)
        for warning in ("outlier", "wants a logarithm", "Lack of fit"):
            row[f"Select: a false “{warning}”"] = warning in " ".join(found.notices)
        planned = np.array([list(run.setting.values()) for run in found.plan(4).experiments])
        unplanned = np.column_stack([random.choice(np.unique(x), 4) for x in runs.T])
        for name, more in (("planned", planned), ("random", unplanned)):
            both = table(np.vstack([runs, more]), np.append(response, case.measure(more, random)))
            exact = answer_of(doems.select(both)).selected == set(case.truth)
            row[f"Select: exact model after 4 {name} runs"] = exact
        rows.append(row)
        stated += [answer_of(found).scores.get(term, 0) for term in case.terms]
        true += [term in case.truth for term in case.terms]
    print(f"{len(rows)} screens")
    report_means(rows)
    for low, high in ((0.1, 0.5), (0.5, 0.9), (0.9, 1)):
        inside = (low < np.array(stated)) & (np.array(stated) <= high)
        title = f"  true, of {inside.sum()} terms stated at {np.array(stated)[inside].mean():.2f}"
        report(title, float(np.array(true)[inside].mean()), "")


def landscapes(repeats: int) -> None:
    rows = []
    for number in range(5 * repeats):
        random = np.random.default_rng([_SEED, number])
        whole = Landscape.drawn(random)
        factors = whole.runs.shape[1]
        seen, terms = whole.sample(3 * factors, random), interactions(factors, 3)
        unseen = random.permutation(np.setdiff1d(range(len(whole.runs)), seen))[:100]
        runs, response, wanted = whole.runs[seen], whole.response[seen], whole.response[unseen]
        found, row = doems.select(table(runs, response)), {}
        for name, answer in answers(found, runs, response, terms).items():
            errors = answer.predict(whole.runs[unseen]) - wanted
            row[f"{name}: R²"] = 1 - np.mean(errors**2) / wanted.var()
            row[f"{name}: term precision"] = precision(answer, terms, whole.large_terms())
        said = found.predict(whole.runs[unseen].tolist()).predictions
        inside = [each.low <= y <= each.high for each, y in zip(said, wanted, strict=True)]
        rows.append(row | {"Select: inside the 90% interval": np.mean(inside)})
    print(f"{len(rows)} landscapes, from 3 rows for each factor")
    report_means(rows)


def noise(repeats: int) -> None:
    rows = []
    for number, runs in enumerate(list(DESIGNS.values()) * repeats):
        response = np.random.default_rng([_SEED, number]).normal(size=len(runs))
        found = doems.select(table(runs, response))
        given = answers(found, runs, response, interactions(runs.shape[1], 2))
        row = {
            f"{name}: selects a term": float(bool(each.selected)) for name, each in given.items()
        }
        sure = any(effect.probability >= 0.9 for effect in found.terms)
        rows.append(row | {"Select: is sure of a term": sure})
    print(f"{len(rows)} responses of pure noise")
    report_means(rows)


def cost(repeats: int) -> None:
    random = np.random.default_rng(_SEED)
    doems.select(table(DESIGNS["6 factors in 12 runs"], random.normal(size=12)))  # loads the kernel
    for count, factors, seconds in ((20, 12, 1), (8000, 13, 10), (10_000, 32, None)):
        runs, terms = random.choice([-1, 1], (count, factors)), interactions(factors, 2)
        # Effects of every size make the largest models, and so take longest.
        sizes = random.standard_t(2, len(terms)) / [len(term) ** 3 for term in terms]
        response = 1000 + columns(runs, terms) @ sizes + random.normal(size=count)
        start = time.process_time()
        doems.select(table(runs, response)).to_dict()
        report(
            f"{count:,} runs of {factors} factors, CPU", time.process_time() - start, "s", seconds
        )
        with scratch() as folder:
            header = ",".join([*(f"F{i}" for i in range(factors)), "Y"])
            cells = np.column_stack([runs, response])
            np.savetxt(folder / "runs.csv", cells, "%.6g", ",", header=header, comments="")
            _, megabytes = command_cost(folder, "select", folder / "runs.csv", "--seconds", "inf")
        report("  the command's memory", megabytes, "MB", 500 if seconds else None)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (screens, landscapes, noise, cost)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    parser.add_argument("--repeats", type=int, default=20)
    given = parser.parse_args()
    for name in given.parts or parts:
        parts[name](given.repeats)
