"""Signed edges as Cytoscape reads them."""

from collections.abc import Iterator

from doems.algebra import VERBS, signs_of
from doems.exports.network import Network
from doems.exports.spreadsheet import csv_text


def sif(network: Network) -> Iterator[str]:
    """The edges of the chosen rules alone, since SIF has no weights; then the nodes without one."""
    joined = set()
    for target, polynomial in network.rules.items():
        for variable, sign in signs_of(polynomial, network.levels).items():
            source = network.variables[variable]
            joined |= {source, target}
            yield f"{source}\t{VERBS[sign]}\t{target}\n"
    for name in network.nodes:
        if name not in joined:
            # Without a tab, spaces would separate names.
            yield name + "\t" * (" " in name) + "\n"


def edges_csv(network: Network) -> Iterator[str]:
    """Every edge with its weight. Signs are words, as a spreadsheet takes + and - for formulas."""
    header = ["source", "interaction", "target", network.weights]
    if network.weights == "share_of_bases":
        header.append("status")
    rows = ([e.source, VERBS[e.sign], e.target, f"{e.weight:.4g}", e.status] for e in network.edges)
    return csv_text(header, (row[: len(header)] for row in rows))
