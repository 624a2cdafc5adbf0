"""A planned batch, and the lists from which its constraints are picked."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from doems import Plan
from doems.algebra import Names, Point, split_names
from doems.limits import MAX_N
from doems_site.questions.infer import PLAN_OPTIONS
from doems_site.workbench.networks.levels import Levels, likeliest

# What still holds for a filled-in sheet, whose layout is our own.
_CARRIED = (
    *("discretise", "thresholds", "prior", "prior_mode", "model", "plan"),
    *(option.name for option in PLAN_OPTIONS),
)


def next_round(given: Mapping[str, Any]) -> dict[str, str]:
    """The settings that go to Infer with the filled-in sheet."""
    return {name: given[name] for name in _CARRIED if given.get(name)}


def batch_context(plan: Plan, levels: Levels) -> dict[str, Any]:
    """For workbench/batch.html. `plan_table` has what each node is set to, or should show."""
    table = []
    set_in = [plan.levels_set(row) for row in plan.experiments]
    for name, count in levels.counts.items():
        cells = []
        for row, held in zip(plan.experiments, set_in, strict=True):
            cell: dict[str, Any] = {}
            if name in held:
                cell |= {"level": held[name], "set": levels.word(name, held[name])}
            if name in row.predicted and not (plan.steady and name in held):
                level, chance = likeliest(row.predicted[name])
                cell |= {"expected": levels.word(name, level), "chance": chance}
            cells.append(cell)
        cuts = [levels.with_threshold(name, k) for k in range(1, count)]
        table.append((name, "; ".join(cuts) if name in levels.cuts else "", cells))
    return {"batch": plan, "plan_table": table, "thresholds": levels.thresholds()}


def setting_menus(names: Names, levels: Levels, points: Sequence[Point]) -> list[dict[str, Any]]:
    """For workbench/level_menus.html: to set every node, as in the first of these points."""
    chosen = dict(zip(names, next(iter(points), ()), strict=False))
    return [
        {
            "name": name,
            "options": [
                (level, levels.with_threshold(name, level), chosen.get(name) == level)
                for level in range(levels.counts[name])
            ],
        }
        for name in names
    ]


def constraint_lists(
    given: Mapping[str, Any],
    levels: Levels,
    *,
    can_be_set: Names,
    treatments: Names,
    topics: Names = (),
) -> dict[str, Any]:
    """For workbench/constraints.html. What was typed elsewhere is ticked as it stands.

    `can_be_set` are the nodes to offer beside the treatments, and `topics` are the outputs and
    edges that a plan can focus on.
    """
    text = {key: str(given.get(key) or "") for key in ("settable", "forbidden", "focus")}
    typed = [text["settable"].strip(), *split_names(text["settable"][:10_000])]
    settable = {name.casefold() for name in typed}
    focus = [line.strip() for line in text["focus"].splitlines() if line.strip()]
    focus = [part for line in focus for part in ([line] if line in topics else _parts(line, ",;"))]
    return {
        "settable": [(name, name.casefold() in settable) for name in can_be_set],
        "changes": _numbers(given.get("max_changes"), up_to=min(len(can_be_set), MAX_N)),
        "treatments": treatments and _numbers(given.get("max_treatments"), up_to=len(treatments)),
        "forbidden": [(part, _in_words(part, levels)) for part in _parts(text["forbidden"], ";\n")],
        "focus": [(name, name in focus) for name in dict.fromkeys([*topics, *focus])],
        "levels": [
            (f"{name}={levels.typed(name, level)}", f"{name} {levels.word(name, level)}")
            for name in dict.fromkeys([*treatments, *can_be_set])
            for level in range(levels.counts[name])
        ],
    }


def _numbers(given: object, *, up_to: int) -> list[tuple[str, bool]]:
    """The entries of a menu, each with whether it is the chosen one."""
    chosen = "" if given is None else str(given)
    entries = dict.fromkeys([*map(str, range(up_to + 1)), chosen])
    return [(entry, entry == chosen) for entry in entries if entry]


def _parts(text: str, separators: str) -> list[str]:
    return [part.strip() for part in re.split(f"[{separators}]", text) if part.strip()]


def _in_words(setting: str, levels: Levels) -> str:
    pairs = [part.rpartition("=") for part in _parts(setting, ",")]
    plain_nodes = levels.counts.keys() - levels.doses.keys()
    if not all(name in plain_nodes and re.fullmatch("[0-4]", level) for name, _, level in pairs):
        return setting
    return " with ".join(f"{name} {levels.word(name, int(level))}" for name, _, level in pairs)
