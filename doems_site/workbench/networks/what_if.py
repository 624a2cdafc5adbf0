"""What if: the menus of holds and settings, and what is predicted for them."""

from functools import partial
from typing import Any

from doems import Inference
from doems.networks import Simulation
from doems.reading import records_in
from doems.selection import figure_text
from doems_site.questions.infer import InferAnswer
from doems_site.workbench.networks.batch import setting_menus
from doems_site.workbench.networks.levels import Levels, likeliest

# With more nodes to hold than this, their menus wait behind those of the treatments.
_MENUS_IN_VIEW = 12


def what_if_context(answer: InferAnswer, levels: Levels) -> dict[str, Any]:
    """For workbench/infer_what_if.html."""
    found, simulation = answer.inference, answer.simulation
    shown: dict[str, Any] = {"simulation": simulation}
    if records_in(answer.experiments).has_states:
        shown |= _hold_menus(found, levels, simulation.held if simulation else {})
    if simulation:
        shown["settled"] = settled_rows(simulation, levels)
        shown["has_values"] = any(node.name in levels.cuts for node in simulation.nodes)
    if not found.steady or answer.inputs_to_predict:
        shown["predict_menus"] = setting_menus(found.variables, levels, answer.inputs_to_predict)
        shown["settings"] = [levels.setting(found.variables, x) for x in answer.inputs_to_predict]
        shown["predictions"] = [
            (node.name, [_outcome(node.name, each, levels) for each in answer.predictions])
            for node in found.nodes
        ]
    return shown


def settled_rows(simulation: Simulation, levels: Levels) -> list[dict[str, Any]]:
    """Each node's prediction and measurement as text. A node of plain levels has no interval."""
    rows = []
    for node in simulation.nodes:
        level, chance = likeliest(node.chances)
        has_values = node.name in levels.cuts
        figure = partial(figure_text, precision=node.high - node.low if has_values else 0.1)
        measured = "" if node.measured is None else figure(node.measured)
        if node.measured is not None and node.measured.is_integer() and not has_values:
            measured = levels.word(node.name, int(node.measured))
        rows.append(
            {
                "node": node,
                "level": levels.with_threshold(node.name, level),
                "chance": chance,
                "value": figure(node.value),
                "interval": f"{figure(node.low)} to {figure(node.high)}" if has_values else "",
                "measured": measured,
            }
        )
    return rows


def _hold_menus(found: Inference, levels: Levels, held: dict[str, float]) -> dict[str, Any]:
    def menu(name: str) -> dict[str, Any]:
        options = {
            levels.typed(name, level): _action(name, level, levels, name in found.treatments)
            for level in range(levels.counts[name])
        }
        chosen = f"{held[name]:.15g}" if name in held else None
        if name in found.treatments and chosen == levels.typed(name, found.control[name]):
            chosen = None  # Only what differs from the control stands out.
        if chosen is not None:
            options.setdefault(chosen, f"add at {chosen}")  # a dose that was typed in a link
        return {"name": name, "options": [(k, words, k == chosen) for k, words in options.items()]}

    nodes = [name for name in found.variables if name not in (*found.treatments, *found.readouts)]
    if not found.treatments or len(nodes) <= _MENUS_IN_VIEW:
        return {"hold_menus": list(map(menu, (*found.treatments, *nodes)))}
    return {
        "hold_menus": list(map(menu, found.treatments)),
        "more_hold_menus": list(map(menu, nodes)),
        "holds_a_node": any(name in held for name in nodes),
    }


def _action(name: str, level: int, levels: Levels, is_treatment: bool) -> str:
    top = levels.counts[name] - 1
    if not is_treatment:
        return {0: "knock out", top: "overexpress"}.get(level, f"level {level}")
    if not level:
        return "leave out"
    return f"add {levels.word(name, level)}" if name in levels.doses or top > 1 else "add"


def _outcome(
    name: str, predicted: dict[str, dict[int, float]], levels: Levels
) -> tuple[str, float]:
    level, chance = likeliest(predicted[name])
    return levels.word(name, level), chance
