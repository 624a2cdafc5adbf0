"""What `infer --plan` and `screen` share."""

from argparse import ArgumentParser
from collections.abc import Iterator
from typing import Any

import doems
from doems.algebra import point_text
from doems.wording import listing, percent


def add_constraints(parser: ArgumentParser) -> None:
    parser.add_argument("--settable", help="the nodes that can be set (default: all)")
    parser.add_argument("--max-changes", type=int, help="the most nodes to change at once")
    parser.add_argument("--forbidden", help='settings that cannot be run: "A=1, B=0; C=1" or "1*0"')


def constraints_of(options: dict[str, Any]) -> dict[str, Any]:
    return {name: options[name] for name in ("settable", "max_changes", "forbidden")}


def plan_lines(plan: doems.Plan) -> Iterator[str]:
    yield plan.verdict
    if plan.experiments:
        yield f"Levels are in the order {', '.join(plan.variables)}."
    for number, row in enumerate(plan.experiments, 1):
        yield f"  {number}. {point_text(row.point, plan.p)} {row.reason}"
        if row.start and row.changes is not None:
            changes = listing([f"{name} = {level}" for name, level in row.changes.items()], 32)
            yield f"     Row {row.start} {f'with {changes}' if changes else 'again'}."
        if row.predicted:
            yield f"     Predicted: {', '.join(outcome_texts(row.predicted))}"


def outcome_texts(predicted: dict[str, dict[int, float]]) -> Iterator[str]:
    for name, chances in predicted.items():
        level = max(chances, key=chances.__getitem__)
        yield f"{name} {level} ({percent(chances[level])})"
