"""The downloads of a network."""

import json
from collections.abc import Iterator

from doems.algebra import write
from doems.exports.bnet import bnet
from doems.exports.edge_lists import edges_csv, sif
from doems.exports.formats import Format
from doems.exports.macaulay2 import model_script
from doems.exports.network import Network
from doems.exports.sbml import sbml
from doems.exports.wiring import wiring_svg


def _polynomials(network: Network) -> Iterator[str]:
    names = [name if name.isidentifier() else json.dumps(name) for name in network.variables]
    yield f"# Arithmetic is modulo {network.p}.\n"
    for name, polynomial in network.rules.items():
        output = name if name.isidentifier() else json.dumps(name)
        yield f"{output}' = {write(polynomial, lambda t: t.named(names, '*'), plus=' + ')}\n"


NETWORK_FORMATS: dict[str, Format[Network]] = {
    "sbml": Format("SBML-qual", "sbml", lambda network: [sbml(network)]),
    "bnet": Format(".bnet", "bnet", lambda network: [bnet(network)]),
    "sif": Format("SIF", "sif", sif),
    "edges": Format("Edges (CSV)", "csv", edges_csv),
    "svg": Format("Wiring diagram (SVG)", "svg", lambda network: [wiring_svg(network)]),
    "polynomials": Format("Polynomials", "txt", _polynomials),
    "macaulay2": Format("Macaulay2", "m2", lambda n: [model_script(n.p, n.variables, n.rules)]),
}


def formats_for(network: Network) -> dict[str, Format[Network]]:
    """The downloads to offer: .bnet holds only on/off rules."""
    return {k: f for k, f in NETWORK_FORMATS.items() if k != "bnet" or network.levels == 2}
