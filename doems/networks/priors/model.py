"""A logical model as its file has it, before it meets a table."""

import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from doems._kernels.jit import Array

MAX_DEPTH = 100
# A rule is written out as a table only if that has no more entries than this.
MOST_SETTINGS = 2**16


class Apply(NamedTuple):
    operator: str
    operands: "tuple[Formula, ...]"


# A level, a node's identifier, or an operation.
Formula: TypeAlias = int | str | Apply


def _cases(default: Array, *terms: Array) -> Array:
    """After the default, conditions and their levels alternate. The first that holds counts."""
    for condition, level in zip(terms[-2::-2], terms[::-2], strict=True):
        default = np.where(condition, level, default)
    return default


def _chained(compare: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *values: reduce(np.logical_and, map(compare, values, values[1:]), True)


# By their names in MathML.
OPERATORS: dict[str, Callable[..., Any]] = {
    "and": lambda *values: reduce(np.logical_and, values, True),
    "or": lambda *values: reduce(np.logical_or, values, False),
    "xor": lambda *values: reduce(np.logical_xor, values, False),
    "not": np.logical_not,
    "implies": lambda first, second: np.logical_or(np.logical_not(first), second),
    "plus": lambda *values: sum(values),
    "eq": _chained(operator.eq),
    "neq": _chained(operator.ne),
    "lt": _chained(operator.lt),
    "leq": _chained(operator.le),
    "gt": _chained(operator.gt),
    "geq": _chained(operator.ge),
    "piecewise": _cases,
}


def evaluate(formula: Formula, levels: Mapping[str, Array]) -> Array:
    if isinstance(formula, str):
        return levels[formula]
    if isinstance(formula, int):
        return np.array(formula, np.int16)
    operands = (evaluate(operand, levels) for operand in formula.operands)
    return np.asarray(OPERATORS[formula.operator](*operands), np.int16)


def mentions(formula: Formula) -> Iterator[str]:
    if isinstance(formula, str):
        yield formula
    elif isinstance(formula, Apply):
        for operand in formula.operands:
            yield from mentions(operand)


@dataclass
class ModelNode:
    """`top` is its highest level. Without a `rule`, it may still have signed `regulators`."""

    name: str
    top: int = 1
    rule: Formula | None = None
    regulators: dict[str, str] = field(default_factory=dict)

    @property
    def inputs(self) -> list[str]:
        return [] if self.rule is None else list(dict.fromkeys(mentions(self.rule)))


# By identifier.
Model: TypeAlias = dict[str, ModelNode]


def truth_table(rule: Formula, words: list[str], sizes: list[int]) -> Array:
    levels = dict(zip(words, np.indices(sizes, np.int16, sparse=True), strict=True))
    return np.broadcast_to(evaluate(rule, levels), sizes)


def is_free(word: str, node: ModelNode) -> bool:
    """Whether it is an input of the model: it has no rule, or one that keeps its level."""
    if node.rule is None or node.inputs != [word]:
        return node.rule is None and not node.regulators
    return truth_table(node.rule, [word], [node.top + 1]).tolist() == list(range(node.top + 1))
