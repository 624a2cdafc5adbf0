"""An inference as a network, and a plan as a sheet to fill in."""

from collections.abc import Iterable, Iterator

from doems.exports.network import Arrow, Network, choose_rules
from doems.exports.spreadsheet import sheet_text
from doems.networks import Inference, Plan, Regulation
from doems.wording import percent


def inferred_network(found: Inference, numbers: Iterable[object] = ()) -> Network:
    """With one rule for each output, by its number from 1; by default, the likeliest."""
    chosen = choose_rules({node.name: node.rules for node in found.nodes}, numbers)
    rules = {name: rule.polynomial for name, rule in chosen.items()}
    arrows = [Arrow(e.source, e.target, e.sign, e.probability, _label(e)) for e in found.edges]
    undirected = [
        Arrow(*pair.nodes, "?", pair.probability, str(pair).rstrip("."), "undirected")
        for pair in found.undirected
    ]
    network = Network(found.p, found.levels, found.variables, rules, arrows)
    return network._replace(treatments=found.treatments, undirected=undirected)


def _label(edge: Regulation) -> str:
    return f"{edge}: {'required' if edge.assumed else percent(edge.probability)}"


def plan_sheet(plan: Plan) -> Iterator[str]:
    """Any earlier data, then the batch with empty cells for its outcomes."""
    return sheet_text(*plan.sheet())
