"""A network's diagram, with the rows behind each of its edges."""

from collections.abc import Callable, Sequence
from typing import Any

from django.utils.safestring import mark_safe

from doems import Experiments, Fit, Inference
from doems.algebra import variables_of
from doems.exports import FAINTEST, Network, neighbourhood, opening_part, wiring_svg
from doems.reading import Records, Step, records_in
from doems_site.workbench.networks.levels import Levels

_LIKELY = 0.5
# So many of the rows behind an edge are shown. They are picked for their variety among the second
# number of them, which are spread evenly over the table.
_MOST_ROWS, _MOST_COMPARED = 8, 400
# Beside an edge's source, so many of its target's other regulators get a column.
_MOST_OTHERS = 3
_HOLDS = {"knockout": "knocked out", "overexpressed": "overexpressed", "perturbed": "set"}


def diagram(
    result: Fit | Inference,
    network: Network,
    experiments: Experiments,
    levels: Levels,
    around: str = "",
) -> dict[str, Any]:
    """The context of workbench/wiring.html. With `around`, only that node's edges are drawn."""
    part = neighbourhood(network, around) if around else opening_part(network)
    edges, records = part.arrows, records_in(experiments)
    # With nothing above the usual threshold, an empty picture would look like a fault.
    # So would a node that only a hidden edge brings into an excerpt.
    has_likely = bool(edges) and edges[0].weight >= _LIKELY
    threshold = _LIKELY if has_likely and not around else FAINTEST
    rows_behind = [result.rows_behind(edge.source, edge.target) for edge in edges]
    compared = [rows[:: 1 + len(rows) // _MOST_COMPARED] for rows in rows_behind]
    steps = _steps_of(set().union(*compared), records, by_setting=isinstance(result, Fit))
    assumed = {(e.source, e.target) for e in result.edges if getattr(e, "assumed", False)}
    shown = []
    for edge, rows, some in zip(edges, rows_behind, compared, strict=True):
        others = (network.variables[j] for j in variables_of(network.rules[edge.target]))
        names = list(dict.fromkeys([edge.source, *others]))[: 1 + _MOST_OTHERS]
        behind = [(row, steps[row]) for row in some if row in steps]
        table = _table(behind, names, edge.target, records, levels)
        shown.append({"edge": edge, "numbers": rows, "assumed": edge[:2] in assumed, **table})
    return {
        "wiring": mark_safe(wiring_svg(network, threshold, part)),
        "threshold": round(100 * threshold),
        "has_faint": any(edge.weight < 0.99 for edge in edges) and isinstance(result, Inference),
        "drawn": shown,
        "is_excerpt": bool(part.caption) and isinstance(result, Inference),
        "around": around,
    }


def _steps_of(rows: set[int], records: Records, *, by_setting: bool) -> dict[int, Step]:
    """A fit names the row of each setting, and an inference that of each outcome."""
    numbered = (
        ((step.source if by_setting else step.result).number, step) for step in records.steps()
    )
    return {number: step for number, step in numbered if number in rows}


def _table(
    behind: list[tuple[int, Step]], names: list[str], target: str, records: Records, levels: Levels
) -> dict[str, Any]:
    inputs, output = list(map(records.names.index, names)), records.outputs.index(target)

    def cell(name: str, level: int | None, value: float | None) -> tuple[Any, ...]:
        return level, "" if level is None else levels.word(name, level), value

    def pattern(step: Step) -> tuple[Any, ...]:
        is_held = any(hold.node == names[0] for hold in step.source.holds)
        return is_held, *(step.source.inputs[j] for j in inputs), step.result.outputs[output]

    rows = [
        (
            number,
            ", ".join(f"{node} {_HOLDS[role]}" for node, role in sorted(source.holds)),
            [
                *(
                    cell(records.names[j], source.inputs[j], source.measured_inputs[j])
                    for j in inputs
                ),
                cell(target, result.outputs[output], result.measured_outputs[output]),
            ],
        )
        for number, (source, result) in _varied(behind, pattern)
    ]
    is_later = any(not step.source.steady for _, step in behind) and target in records.names
    return {
        "titles": [*names, f"then {target}" if is_later else target],
        "has_holds": any(holds for _, holds, _ in rows),
        "rows": rows,
    }


def _varied(
    behind: Sequence[tuple[int, Step]], pattern: Callable[[Step], tuple[Any, ...]]
) -> list[tuple[int, Step]]:
    """A few, in their order: one of each pattern before any second one."""
    seen: dict[tuple[Any, ...], int] = {}
    repeats: dict[int, int] = {}
    for place, (_, step) in enumerate(behind):
        key = pattern(step)
        seen[key] = seen.get(key, 0) + 1
        repeats[place] = seen[key]
    return [behind[k] for k in sorted(sorted(repeats, key=repeats.__getitem__)[:_MOST_ROWS])]
