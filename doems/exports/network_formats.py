"""The downloads of a network."""

import json
from collections.abc import Iterator

from doems.algebra import write
from doems.exports.bnet import bnet
from doems.exports.edges import cellnopt_sif, edges_csv, sif
from doems.exports.formats import Format
from doems.exports.macaulay2 import model_script
from doems.exports.network import Network
from doems.exports.sbml import sbml
from doems.exports.wiring import wiring_svg


def _polynomials(network: Network) -> Iterator[str]:
    names = [name if name.isidentifier() else json.dumps(name) for name in network.variables]
    yield f"# Arithmetic is modulo {network.p}.\n"
    yield from (f"{line}\n" for line in network.comments("#"))
    for name, polynomial in network.rules.items():
        output = name if name.isidentifier() else json.dumps(name)
        yield f"{output}' = {write(polynomial, lambda t: t.named(names, '*'), plus=' + ')}\n"


def _macaulay2(network: Network) -> Iterator[str]:
    yield model_script(network.p, network.variables, network.rules)
    yield from (f"{line}\n" for line in network.comments("--"))


NETWORK_FORMATS: dict[str, Format[Network]] = {
    "sbml": Format("SBML-qual", "sbml", lambda network: [sbml(network)]),
    "bnet": Format(".bnet", "bnet", lambda n: [bnet(n)], "the rules, for BoolNet and AEON"),
    "sif": Format("SIF", "sif", sif, "the rules' edges, for Cytoscape"),
    "cellnopt": Format("CellNOpt network", "sif", cellnopt_sif, "the rules' edges, for CellNOptR"),
    "edges": Format("Edges (CSV)", "csv", edges_csv, "every edge, with its weight"),
    "svg": Format("Wiring diagram (SVG)", "svg", lambda n: [wiring_svg(n)], "for figures"),
    "polynomials": Format("Polynomials", "txt", _polynomials, "the rules, as text"),
    "macaulay2": Format("Macaulay2", "m2", _macaulay2, "as a script"),
}


def formats_for(network: Network) -> dict[str, Format[Network]]:
    """The downloads to offer, each with the programs that take so many levels."""
    formats, readers = dict(NETWORK_FORMATS), "GINsim, AEON and Cell Collective"
    if network.levels > 2:
        del formats["bnet"]
        readers = "GINsim; AEON and Cell Collective take only on and off"
    if network.levels > 10:
        readers = "libSBML; GINsim stops at level 9, and AEON and Cell Collective at 1"
    return formats | {"sbml": formats["sbml"]._replace(use=f"the rules, for {readers}")}
