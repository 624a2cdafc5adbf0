"""What `infer --plan` and `screen` share."""

from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import doems
from doems.networks import MODES, names_a_file
from doems.wording import listing, percent
from doems_site.workbench.networks.levels import Levels, likeliest


def add_prior(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--prior",
        action="append",
        type=lambda text: Path(text) if names_a_file(text) else text,
        help='what you know: a file of edges, a .bnet or SBML-qual model, or "A activates B, '
        'forbid C -> B"; may be repeated',
    )
    parser.add_argument(
        "--prior-mode",
        choices=MODES,
        default=MODES[0],
        help="what known edges are, unless their line says (default: %(default)s)",
    )


def add_constraints(parser: ArgumentParser) -> None:
    parser.add_argument("--settable", help="the nodes that can be set (default: all)")
    parser.add_argument("--max-changes", type=int, help="the most nodes to change at once")
    parser.add_argument("--forbidden", help='settings that cannot be run: "A=1, B=0; C=1" or "1*0"')


def constraints_of(options: dict[str, Any]) -> dict[str, Any]:
    return {name: options[name] for name in ("settable", "max_changes", "forbidden")}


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
