"""Reading BoolNet's .bnet format, and writing a model in it."""

import ast
import re
from contextlib import suppress

from doems.algebra import SYMBOLS, boxes_of, spell
from doems.errors import InputError, excerpt
from doems.networks.priors.model import (
    MAX_DEPTH,
    MOST_SETTINGS,
    Apply,
    Formula,
    Model,
    ModelNode,
    is_free,
    truth_table,
)

_HEADER = re.compile(r'\W*targets"?\s*[,;\t]\s*"?(factors|functions)\b', re.IGNORECASE)
_RULE = re.compile(r"\s*[\w.]+\s*,(?=.*[&|!])[\w\s.()&|!]*")
_LINE = re.compile(r'"?([\w.]+)"?\s*[,;\t](.*)')
_ALIAS = re.compile(r"# (\w+) stands for (['\"].{1,700}['\"])")
_TOKEN = re.compile(r"[\w.]+|&&?|\|\|?|\S")
_SYMBOLS = {"&": "and", "&&": "and", "|": "or", "||": "or", "!": "not"}
_CONSTANTS = {"0": 0, "1": 1, "false": 0, "true": 1}
_COUNTS = {"sumgt": "gt", "sumlt": "lt", "sumis": "eq"}
_RESERVED = (*_SYMBOLS.values(), *_CONSTANTS, "targets")


def is_bnet(lines: list[str], file: str) -> bool:
    """Without a header, an operator or the file's name, “B, A” is an edge from B."""
    return file.lower().removesuffix(".gz").endswith(".bnet") or any(
        _HEADER.match(line) or _RULE.fullmatch(line[:2000]) for line in lines[:1000]
    )


def parse_bnet(lines: list[str]) -> Model:
    model: Model = {}
    aliases = {}
    for number, line in enumerate(lines, 1):
        if alias := _ALIAS.fullmatch(line.strip()):
            with suppress(ValueError, SyntaxError):
                aliases[alias[1]] = str(ast.literal_eval(alias[2]))
        text = line.partition("#")[0].strip().rstrip(",;\t ")
        if not text or _HEADER.match(text) or text.startswith(("```", "sep=")):
            continue
        try:
            if not (parts := _LINE.fullmatch(text)):
                raise InputError(f"{excerpt(text)} is no rule. Write “C, A & !B”.")
            if parts[1] in model:
                raise InputError(f"{parts[1]} has a rule already.")
            # A probabilistic network with one rule a node is an ordinary one.
            formula = re.sub(r",\s*1(\.0*)?$", "", parts[2]).strip().strip('"')
            model[parts[1]] = ModelNode(parts[1], rule=_Parser(formula).whole())
        except InputError as error:
            raise InputError(f"Line {number}: {error}") from None
    if not model:
        raise InputError("The model has no rules.")
    for name in [name for node in model.values() for name in node.inputs]:
        model.setdefault(name, ModelNode(name))
    for word, node in model.items():
        node.name = aliases.get(word, word)
    return model


def bnet_lines(model: Model) -> list[str] | None:
    """The same model, in a twentieth of SBML's room. None if the format cannot hold it."""
    lines = ["targets, factors"]
    for word, node in model.items():
        is_plain = re.fullmatch(r"[^\W\d]\w*", word) and word.lower() not in _RESERVED
        if node.top > 1 or not is_plain or 2 ** len(node.inputs) > MOST_SETTINGS:
            return None
        if is_free(word, node):
            lines.append(f"{word}, {word}")
        elif node.rule is None:
            return None
        else:
            table = truth_table(node.rule, node.inputs, [2] * len(node.inputs))
            clauses = [
                tuple((k, span.start == 1) for k, span in enumerate(box) if span != slice(0, 2))
                for box in (boxes_of(table > 0) if node.inputs else [()] * bool(table))
            ]
            lines.append(f"{word}, {spell(clauses, node.inputs, SYMBOLS)}")
    return lines + [
        f"# {w} stands for {node.name!a}" for w, node in model.items() if node.name != w
    ]


class _Parser:
    """Recursive descent: “or” of “and” of negations, brackets and BoolNet's counting functions."""

    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, _TOKEN.findall(text)[::-1]

    def whole(self) -> Formula:
        formula = self._joined("or", 0)
        if self.tokens:
            raise self._expected("& or |")
        return formula

    def _takes(self, word: str) -> bool:
        if found := bool(self.tokens) and word == _SYMBOLS.get(t := self.tokens[-1], t.lower()):
            self.tokens.pop()
        return found

    def _expected(self, wanted: str) -> InputError:
        place = f"before {excerpt(self.tokens[-1])}" if self.tokens else "at its end"
        return InputError(f"the rule {excerpt(self.text)} needs {wanted} {place}.")

    def _joined(self, operator: str, depth: int) -> Formula:
        operands: list[Formula] = []
        while not operands or self._takes(operator):
            operands.append(self._joined("and", depth) if operator == "or" else self._term(depth))
        return Apply(operator, tuple(operands)) if operands[1:] else operands[0]

    def _term(self, depth: int) -> Formula:
        if depth > MAX_DEPTH // 2:
            raise InputError(f"the rule {excerpt(self.text)} is nested too deeply.")
        if self._takes("not"):
            return Apply("not", (self._term(depth + 1),))
        if self._takes("("):
            return self._bracketed(depth, several=False)[0]
        if not self.tokens or not re.match(r"[\w.]", self.tokens[-1]):
            raise self._expected("a node")
        word = self.tokens.pop()
        if self._takes("["):
            raise InputError(f"{word}[…] looks back in time, and a rule here cannot.")
        if word.lower() in ("all", "any", "maj", *_COUNTS) and self._takes("("):
            return _counted(word.lower(), self._bracketed(depth, several=True))
        return int(word) if re.fullmatch("[0-9]{1,3}", word) else _CONSTANTS.get(word.lower(), word)

    def _bracketed(self, depth: int, several: bool) -> list[Formula]:
        operands = [self._joined("or", depth + 1)]
        while several and self._takes(","):
            operands.append(self._joined("or", depth + 1))
        if not self._takes(")"):
            raise self._expected("a closing bracket")
        return operands


def _counted(function: str, operands: list[Formula]) -> Formula:
    if function in _COUNTS:
        return Apply(_COUNTS[function], (Apply("plus", tuple(operands[:-1])), operands[-1]))
    least = {"all": len(operands), "any": 1, "maj": len(operands) // 2 + 1}[function]
    return Apply("geq", (Apply("plus", tuple(operands)), least))
