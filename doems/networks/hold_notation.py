"""Experiments in the bench's words: levels, doses, and what is knocked out or added."""

from collections import defaultdict

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import FREE, Evidence
from doems.wording import listing

NOTHING_HELD = "the control: hold nothing"
HOLD_VERBS = ("knock out", "overexpress", "hold", "add", "leave out")


def level_labels(evidence: Evidence) -> dict[str, list[float]]:
    """What each input's levels are called: by their doses if the table gives any, else 0, 1, …

    Where several doses share a level, the lowest stands for level 0, and the highest for another.
    """
    table, labels = evidence.table, {}
    for column, name in enumerate(evidence.names):
        labels[name] = list(map(float, range(evidence.counts[column])))
        if name in table.doses:
            for level in range(evidence.counts[column]):
                doses = table.measured_inputs[table.inputs[:, column] == level, column]
                if len(doses := doses[np.isfinite(doses)]):
                    labels[name][level] = float(doses.max() if level else doses.min())
    return {name: list(map(_plain, own)) for name, own in labels.items()}


def usual_doses(holds: Array, evidence: Evidence) -> Array:
    """The dose that each level in holds[…, input] stands for; NaN for an input without doses."""
    doses = np.full(holds.shape, np.nan)
    for column, (name, own) in enumerate(level_labels(evidence).items()):
        if name in evidence.table.doses:
            doses[..., column] = np.take(own, holds[..., column])
    return doses


def named(holds: Array, evidence: Evidence, doses: Array | None = None) -> dict[str, float]:
    """The inputs that are not FREE, each with its level or its dose."""
    doses = usual_doses(holds, evidence) if doses is None else doses
    amounts = np.where(np.isnan(doses), holds, doses).tolist()
    return {
        name: _plain(amount)
        for name, level, amount in zip(evidence.names, holds, amounts, strict=True)
        if level != FREE
    }


def _plain(number: float) -> float:
    return int(number) if number.is_integer() else number


def hold_words(holds: Array, evidence: Evidence, doses: Array | None = None) -> str:
    """Such as “knock out Sox2; add FGF”."""
    steps: dict[str, list[str]] = {verb: [] for verb in HOLD_VERBS}
    for name, label in named(holds, evidence, doses).items():
        column = evidence.names.index(name)
        level, count = holds[column], evidence.counts[column]
        graded = name if count == 2 else f"{name} at level {level}"
        if not evidence.treatments[column]:
            verb = {0: "knock out", count - 1: "overexpress"}.get(level, "hold")
            steps[verb].append(graded if verb == "hold" else name)
        elif level:
            steps["add"].append(f"{name} at {label}" if name in evidence.table.doses else graded)
        elif evidence.control[column]:
            steps["leave out"].append(name)
    words = (f"{verb} {listing(nodes, len(nodes))}" for verb, nodes in steps.items() if nodes)
    return "; ".join(words) or NOTHING_HELD


def level_words(point: Array, shown: Array, evidence: Evidence) -> str:
    """The `shown` inputs of a full setting, such as “A and B on; C off”."""
    labels, by_level = named(point, evidence), defaultdict(list)
    for column in sorted(np.flatnonzero(shown), key=lambda column: -point[column]):
        name, level = evidence.names[column], point[column]
        if name in evidence.table.doses:
            by_level[f"at {labels[name]}"].append(name)
        elif evidence.counts[column] == 2:
            by_level[("off", "on")[level]].append(name)
        else:
            by_level[f"at level {level}"].append(name)
    return "; ".join(f"{listing(nodes, len(nodes))} {word}" for word, nodes in by_level.items())
