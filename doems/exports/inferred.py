"""An inference as a network, and a plan as a sheet to fill in."""

from collections.abc import Iterable, Iterator

from doems.exports.network import Arrow, Network, choose_rules
from doems.exports.spreadsheet import sheet_text
from doems.networks import Inference, Plan, Regulation, reproduction
from doems.wording import percent


def inferred_network(found: Inference, numbers: Iterable[object] = ()) -> Network:
    """With one rule for each output, by its number from 1; by default, the likeliest."""
    chosen = choose_rules({node.name: node.rules for node in found.nodes}, numbers)
    faithful = reproduction(found, chosen)
    return Network(
        p=found.p,
        levels=found.levels,
        variables=found.variables,
        rules={name: rule.polynomial for name, rule in chosen.items()},
        edges=list(map(_arrow, found.edges)),
        treatments=found.treatments,
        undirected=[
            Arrow(*pair.nodes, "?", pair.probability, str(pair).rstrip("."), "undirected")
            for pair in found.undirected
        ],
        lacking=list(map(_arrow, faithful.lacking)),
        notes=[note for note in (faithful.on_rows, faithful.on_edges) if note],
    )


def _arrow(edge: Regulation) -> Arrow:
    label = f"{edge}: {'required' if edge.assumed else percent(edge.probability)}"
    return Arrow(edge.source, edge.target, edge.sign, edge.probability, label)


def plan_sheet(plan: Plan) -> Iterator[str]:
    """Any earlier data, then the batch with empty cells for its outcomes."""
    return sheet_text(*plan.sheet())
