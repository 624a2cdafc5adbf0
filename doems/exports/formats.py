"""Every download of each result, by the name that pages and commands both use."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice
from typing import Any, Generic, NamedTuple, TypeVar

from doems.algebra import Polynomial, write
from doems.errors import InputError, excerpt
from doems.exports.bnet import bnet
from doems.exports.gfan import gfan_input
from doems.exports.latex import analysis_latex
from doems.exports.macaulay2 import fan_script, model_script
from doems.exports.spreadsheet import bases_csv
from doems.exports.wiring import wiring_svg
from doems.fans import cone_dict
from doems.limits import SCRIPT_WEIGHT_BOUND
from doems.workbench import Analysis, Fit, listed_cones

Result = TypeVar("Result")

MAX_SCRIPT_WEIGHTS = 1000


class Format(NamedTuple, Generic[Result]):
    title: str
    extension: str
    render: Callable[[Result], Iterable[str]]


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


def json_text(document: Any) -> str:
    return json.dumps(document, indent=2) + "\n"


def _analysis_json(analysis: Analysis) -> Iterator[str]:
    """The same document as `to_dict`, with the bases written one at a time."""
    yield json_text(analysis.to_dict(limit=0)).removesuffix("]\n}\n")
    for place, cone in enumerate(listed_cones(analysis)):
        yield f"{',' if place else ''}\n    {json.dumps(cone_dict(cone, analysis.points))}"
    yield "\n  ]\n}\n"


def _analysis_macaulay2(analysis: Analysis) -> Iterator[str]:
    usable = (cone for cone in analysis.fan if max(cone.weight) < SCRIPT_WEIGHT_BOUND)
    cones = list(islice(usable, MAX_SCRIPT_WEIGHTS))
    if len(cones) < len(analysis.fan) or not analysis.complete:
        yield f"-- Partial: the weights below select only {len(cones)} of the model bases.\n"
        yield f"-- At most {MAX_SCRIPT_WEIGHTS} are written, and none too large for Macaulay2.\n"
    yield fan_script(analysis.points, analysis.names, cones)


def _polynomials(chosen: ChosenModel) -> Iterator[str]:
    names = [name if name.isidentifier() else json.dumps(name) for name in chosen.fit.variables]
    yield f"# Arithmetic is modulo {chosen.fit.p}.\n"
    for name, polynomial in chosen.rules.items():
        output = name if name.isidentifier() else json.dumps(name)
        yield f"{output}' = {write(polynomial, lambda t: t.named(names, '*'), plus=' + ')}\n"


ANALYSIS_FORMATS: dict[str, Format[Analysis]] = {
    "csv": Format("CSV", "csv", bases_csv),
    "json": Format("JSON", "json", _analysis_json),
    "latex": Format("LaTeX", "tex", analysis_latex),
    "macaulay2": Format("Macaulay2", "m2", _analysis_macaulay2),
    "gfan": Format("Gfan", "gfan", lambda analysis: [gfan_input(analysis.fan[0])]),
}

MODEL_FORMATS: dict[str, Format[ChosenModel]] = {
    "polynomials": Format("Polynomials", "txt", _polynomials),
    "macaulay2": Format(
        "Macaulay2", "m2", lambda c: [model_script(c.fit.p, c.fit.variables, c.rules)]
    ),
    "bnet": Format(".bnet", "bnet", lambda c: [bnet(c.fit.p, c.fit.variables, c.rules)]),
    "svg": Format("Wiring diagram (SVG)", "svg", lambda c: [wiring_svg(c.fit)]),
}
