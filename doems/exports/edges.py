"""Signed edges as Cytoscape and CellNOptR read them."""

from collections.abc import Iterator

from doems.algebra import VERBS, Sign, signs_of
from doems.errors import InputError
from doems.exports.network import Network
from doems.exports.spreadsheet import csv_text
from doems.identifiers import MISREAD_BY_CELLNOPT, identifiers

_WEIGHTS = {"+": ["1"], "-": ["-1"], "?": ["1", "-1"]}


def _chosen_edges(network: Network) -> Iterator[tuple[str, Sign, str]]:
    """SIF has no room for a note, so it holds the well-supported edges that the rules lack too."""
    signs = {
        (network.variables[variable], target): sign
        for target, polynomial in network.rules.items()
        for variable, sign in signs_of(polynomial, network.levels).items()
    }
    signs |= {(edge.source, edge.target): edge.sign for edge in network.lacking}
    return ((source, sign, target) for (source, target), sign in signs.items())


def sif(network: Network) -> Iterator[str]:
    """Only the chosen edges, since SIF has no weights; then the nodes without one."""
    joined = set()
    for source, sign, target in _chosen_edges(network):
        joined |= {source, target}
        yield f"{source}\t{VERBS[sign]}\t{target}\n"
    for name in network.nodes:
        if name not in joined:
            # Without a tab, spaces would separate names.
            yield name + "\t" * (" " in name) + "\n"


def cellnopt_sif(network: Network) -> Iterator[str]:
    """The same edges as a prior knowledge network. One without a single sign has both."""
    safe = identifiers(network.nodes, MISREAD_BY_CELLNOPT)
    edges = list(_chosen_edges(network))
    if not edges:
        raise InputError("The chosen rules have no edge, and CellNOptR reads no empty network.")
    for source, sign, target in edges:
        for weight in _WEIGHTS[sign]:
            yield f"{safe[source]}\t{weight}\t{safe[target]}\n"


def edges_csv(network: Network) -> Iterator[str]:
    """Every edge with its weight. Signs are words, as a spreadsheet takes + and - for formulas."""
    header = ["source", "interaction", "target", network.weights]
    if network.weights == "share_of_bases":
        header.append("status")
    rows = ([e.source, VERBS[e.sign], e.target, f"{e.weight:.4g}", e.status] for e in network.edges)
    return csv_text(header, (row[: len(header)] for row in rows))
