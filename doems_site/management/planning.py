"""A plan as text, for `infer --plan` and `screen`."""

from collections.abc import Iterator

import doems
from doems.wording import listing, percent
from doems_site.workbench.networks.levels import Levels, likeliest


def plan_lines(plan: doems.Plan, levels: Levels) -> Iterator[str]:
    yield plan.verdict
    for number, row in enumerate(plan.experiments, 1):
        yield f"  {number}. {row.description}: {row.reason}"
        free = {n: c for n, c in row.predicted.items() if not (plan.steady and n in row.held)}
        if free:
            yield f"     Predicted: {', '.join(outcome_texts(free, levels))}"
    if plan.experiments and (cuts := levels.thresholds()):
        yield f"Thresholds: {listing(cuts, len(cuts))}."


def outcome_texts(predicted: dict[str, dict[int, float]], levels: Levels) -> Iterator[str]:
    for name, chances in predicted.items():
        level, chance = likeliest(chances)
        yield f"{name} {levels.word(name, level)} ({percent(chance)})"
