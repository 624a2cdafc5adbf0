"""Reading logical models in SBML-qual."""

import re
from xml.etree.ElementTree import Element, ParseError
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from doems.errors import InputError, excerpt
from doems.limits import MAX_FILE_BYTES
from doems.networks.priors.model import MAX_DEPTH, OPERATORS, Apply, Formula, Model, ModelNode

_SIGNS = {"positive": "+", "negative": "-"}
_OPERANDS = {"not": 1, "implies": 2}


def is_xml(lines: list[str]) -> bool:
    first = next((line for line in lines if line.strip()), "")
    return bool(re.match(r"\s*<[?!a-z]", first))


def parse_sbml(lines: list[str]) -> Model:
    root = _tree("\n".join(lines))
    model: Model = {}
    for species in root.iterfind(".//{*}qualitativeSpecies"):
        word = _get(species, "id")
        top = _level(_get(species, "maxLevel") or "1", f"The highest level of {excerpt(word)}")
        model[word] = ModelNode(" ".join(_get(species, "name").split()) or word, top)
    if not model:
        raise InputError("This XML has no qualitative species, so it is no SBML-qual model.")
    for number, transition in enumerate(root.iterfind(".//{*}transition"), 1):
        try:
            _add_transition(transition, model)
        except InputError as error:
            name = excerpt(word) if (word := _get(transition, "id")) else number
            raise InputError(f"Transition {name}: {error}") from None
    return model


def _tree(text: str) -> Element:
    if len(text) > MAX_FILE_BYTES:
        raise InputError(f"The model is too large: the limit is {MAX_FILE_BYTES >> 20} MB.")
    start = text.index("<")
    try:
        return fromstring(text[start:])
    except ParseError as error:
        line = error.position[0] + text.count("\n", 0, start)
        raise InputError(f"Line {line}: the XML is broken ({ErrorString(error.code)}).") from None
    except (DefusedXmlException, UnicodeError):
        raise InputError("The XML has entities or characters that SBML does not use.") from None


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _get(element: Element, attribute: str) -> str:
    return next((text.strip() for key, text in element.items() if _local(key) == attribute), "")


def _level(text: str, what: str) -> int:
    if not (digits := re.fullmatch(r"([0-9]{1,3})(\.0*)?", text)):
        raise InputError(f"{what} is {excerpt(text)}, not a level.")
    return int(digits[1])


def _species(element: Element, model: Model) -> str:
    if (word := _get(element, "qualitativeSpecies")) not in model:
        raise InputError(f"no species is called {excerpt(word)}.")
    return word


def _add_transition(transition: Element, model: Model) -> None:
    inputs = transition.findall(".//{*}input")
    # In a condition, an input's identifier stands for its threshold.
    thresholds = {
        _get(item, "id"): _level(text, "a threshold")
        for item in inputs
        if (text := _get(item, "thresholdLevel"))
    }
    default, levels = transition.find(".//{*}defaultTerm"), []
    terms: list[Formula] = []
    if default is not None:
        levels.append(_level(_get(default, "resultLevel"), "the default"))
        terms.append(levels[0])
    for term in transition.iterfind(".//{*}functionTerm"):
        if (condition := term.find("{*}math/*")) is None or default is None:
            raise InputError("it needs a default term, and a condition in each other term.")
        levels.append(_level(_get(term, "resultLevel"), "a result"))
        terms += [_formula(condition, model, thresholds, 0), levels[-1]]
    for output in transition.iterfind(".//{*}output"):
        node = model[_species(output, model)]
        if _get(output, "transitionEffect") == "production":
            raise InputError("it produces tokens, as in a Petri net. Give a logical model.")
        if node.rule is not None:
            raise InputError(f"{node.name} has a rule already.")
        node.rule = Apply("piecewise", tuple(terms)) if terms else None
        node.top = max([node.top, *levels])
        node.regulators = {_species(i, model): _SIGNS.get(_get(i, "sign"), "?") for i in inputs}


def _formula(element: Element, model: Model, thresholds: dict[str, int], depth: int) -> Formula:
    tag, text = _local(element.tag), (element.text or "").strip()
    if tag in ("true", "false"):
        return int(tag == "true")
    if tag == "cn":
        return _level(text, "a number")
    if tag == "ci":
        if text not in model and text not in thresholds:
            raise InputError(f"no species is called {excerpt(text)}.")
        return text if text in model else thresholds[text]
    operator = _local(element[0].tag) if tag == "apply" and len(element) else tag
    if tag != "apply" or operator not in OPERATORS or operator == "piecewise":
        raise InputError(f"{excerpt(operator)} is no logical operation or comparison.")
    if len(element) - 1 != _OPERANDS.get(operator, len(element) - 1):
        raise InputError(f"“{operator}” has {len(element) - 1} operands.")
    if depth > MAX_DEPTH:
        raise InputError("a condition is nested too deeply.")
    return Apply(operator, tuple(_formula(e, model, thresholds, depth + 1) for e in element[1:]))
