"""Networks of any number of levels in SBML-qual.

Conditions use only "and", "or" and comparisons of a node with a whole number, and those of
different levels exclude each other: that is what GINsim reads, up to level 9, and AEON and Cell
Collective with two levels.
"""

from itertools import islice
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from doems.algebra import Box, Polynomial, boxes_of, signs_of, table_of_levels, variables_of
from doems.errors import InputError
from doems.exports.network import Network
from doems.identifiers import identifiers

MAX_CLAUSES = 512

_LEVEL_3 = "http://www.sbml.org/sbml/level3/version1"
_MATHML = "http://www.w3.org/1998/Math/MathML"
_XHTML = "http://www.w3.org/1999/xhtml"
_SIGNS = {"+": "positive", "-": "negative", "?": "dual"}
# Our own ids start with an underscore, which no node's does.
_CELL = "_cell"


def sbml(network: Network) -> str:
    ids = identifiers(network.nodes)
    packages = {"xmlns:qual": f"{_LEVEL_3}/qual/version1", "qual:required": "true"}
    root = Element("sbml", {"xmlns": f"{_LEVEL_3}/core", "level": "3", "version": "1", **packages})
    model = SubElement(root, "model", id="_network")
    if network.notes:
        body = SubElement(SubElement(model, "notes"), "body", xmlns=_XHTML)
        for note in network.notes:
            SubElement(body, "p").text = note
    SubElement(SubElement(model, "listOfCompartments"), "compartment", id=_CELL, constant="true")
    species = _qual(model, "listOfQualitativeSpecies")
    for name in network.nodes:
        _qual(
            species,
            "qualitativeSpecies",
            id=ids[name],
            name=name,
            compartment=_CELL,
            constant="false" if name in network.rules else "true",
            maxLevel=network.levels - 1,
        )
    transitions = _qual(model, "listOfTransitions")
    for name in network.rules:
        _transition(_qual(transitions, "transition", id=f"_to_{ids[name]}"), name, network, ids)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _qual(parent: Element, tag: str, **attributes: object) -> Element:
    return SubElement(parent, f"qual:{tag}", {f"qual:{k}": str(v) for k, v in attributes.items()})


def _transition(parent: Element, name: str, network: Network, ids: dict[str, str]) -> None:
    rule = network.rules[name]
    default, conditions = _conditions(name, rule, network.levels)
    if signs := signs_of(rule, network.levels):
        inputs = _qual(parent, "listOfInputs")
        for variable, sign in signs.items():
            source = ids[network.variables[variable]]
            _qual(
                inputs,
                "input",
                qualitativeSpecies=source,
                transitionEffect="none",
                sign=_SIGNS[sign],
            )
    outputs = _qual(parent, "listOfOutputs")
    _qual(outputs, "output", qualitativeSpecies=ids[name], transitionEffect="assignmentLevel")
    terms = _qual(parent, "listOfFunctionTerms")
    _qual(terms, "defaultTerm", resultLevel=default)
    sources = [ids[network.variables[variable]] for variable in variables_of(rule)]
    for level, boxes in conditions.items():
        math = SubElement(_qual(terms, "functionTerm", resultLevel=level), "math", xmlns=_MATHML)
        math.append(_joined("or", [_clause(box, sources, network.levels) for box in boxes]))


def _conditions(name: str, rule: Polynomial, levels: int) -> tuple[int, dict[int, list[Box]]]:
    """The default level, and the settings that give each other level."""
    table, room = table_of_levels(rule, levels), MAX_CLAUSES
    if table is not None:
        if table.min() == table.max():
            return int(table.min()), {}
        conditions = {}
        for level in range(1, levels):
            if boxes := list(islice(boxes_of(table == level), room + 1)):
                conditions[level], room = boxes, room - len(boxes)
        if room >= 0:
            return 0, conditions
    raise InputError(
        f"The rule of {name} has {len(variables_of(rule))} inputs, and is too large to write as "
        f"SBML-qual: the limit is {MAX_CLAUSES} conditions. Choose a simpler one, fit it with "
        "fewer regulators, or download the polynomials."
    )


def _clause(box: Box, sources: list[str], levels: int) -> Element:
    tests = []
    for source, span in zip(sources, box, strict=True):
        low, high = span.start, span.stop - 1
        if low == high:
            tests.append(_comparison("eq", source, low))
        if 0 < low < high:
            tests.append(_comparison("geq", source, low))
        if low < high < levels - 1:
            tests.append(_comparison("leq", source, high))
    return _joined("and", tests)


def _comparison(relation: str, source: str, level: int) -> Element:
    node, number = Element("ci"), Element("cn", type="integer")
    node.text, number.text = source, str(level)
    return _joined(relation, [node, number])


def _joined(operator: str, operands: list[Element]) -> Element:
    if len(operands) == 1:
        return operands[0]
    applied = Element("apply")
    applied.extend([Element(operator), *operands])
    return applied
