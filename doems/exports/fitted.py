"""A fit as a network."""

from collections.abc import Iterable

from doems.algebra import VERBS
from doems.exports.network import Arrow, Network, choose_rules
from doems.fitting import Edge, Fit
from doems.wording import count_of


def fit_network(fit: Fit, numbers: Iterable[object] = ()) -> Network:
    """With one model for each output, by its number from 1; by default, the simplest."""
    models = choose_rules({node.name: node.models for node in fit.nodes}, numbers, "model")
    rules = {name: model.polynomial for name, model in models.items()}
    # A model may predict any level below p, also one that was never measured.
    return Network(
        fit.p, fit.p, fit.variables, rules, list(map(_arrow, fit.edges)), "share_of_bases"
    )


def _arrow(edge: Edge) -> Arrow:
    bases = f"{edge.num_bases:,} of {count_of(edge.of, 'basis')}"
    label = f"{edge.source} {VERBS[edge.sign]} {edge.target} in the models of {bases}"
    return Arrow(edge.source, edge.target, edge.sign, edge.num_bases / edge.of, label, edge.status)
