"""The downloads of a chosen model."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from doems.algebra import Polynomial, write
from doems.errors import InputError, excerpt
from doems.exports.bnet import bnet
from doems.exports.formats import Format
from doems.exports.macaulay2 import model_script
from doems.exports.wiring import wiring_svg
from doems.workbench import Fit


class ChosenModel(NamedTuple):
    fit: Fit
    rules: Mapping[str, Polynomial]


def choose_model(fit: Fit, numbers: Iterable[object] = ()) -> ChosenModel:
    """One model for each output, by its number from 1; the simplest of each if none are given."""
    given = [str(number).strip() for number in numbers] or ["1"] * len(fit.nodes)
    if len(given) != len(fit.nodes):
        raise InputError(f"Choose one model number for each of {len(fit.nodes)} outputs.", "choose")
    rules = {}
    for node, number in zip(fit.nodes, given, strict=True):
        if not (number.isdecimal() and len(number) < 10 and 1 <= int(number) <= len(node.models)):
            raise InputError(
                f"{node.name} has models 1 to {len(node.models)}, not {excerpt(number)}.", "choose"
            )
        rules[node.name] = node.models[int(number) - 1].polynomial
    return ChosenModel(fit, rules)


def _polynomials(chosen: ChosenModel) -> Iterator[str]:
    names = [name if name.isidentifier() else json.dumps(name) for name in chosen.fit.variables]
    yield f"# Arithmetic is modulo {chosen.fit.p}.\n"
    for name, polynomial in chosen.rules.items():
        output = name if name.isidentifier() else json.dumps(name)
        yield f"{output}' = {write(polynomial, lambda t: t.named(names, '*'), plus=' + ')}\n"


MODEL_FORMATS: dict[str, Format[ChosenModel]] = {
    "polynomials": Format("Polynomials", "txt", _polynomials),
    "macaulay2": Format(
        "Macaulay2", "m2", lambda c: [model_script(c.fit.p, c.fit.variables, c.rules)]
    ),
    "bnet": Format(".bnet", "bnet", lambda c: [bnet(c.fit.p, c.fit.variables, c.rules)]),
    "svg": Format("Wiring diagram (SVG)", "svg", lambda c: [wiring_svg(c.fit)]),
}
