"""One rule in words, and as a polynomial."""

from dataclasses import replace
from functools import cache
from itertools import groupby

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.trees import FIRST, NO_EDGE
from doems.algebra import (
    WORDS,
    Monomial,
    Names,
    Polynomial,
    all_points,
    boxes_of,
    clauses_of,
    linear,
    spell,
)
from doems.networks.models.logic.prior import ParentPrior
from doems.networks.models.logic.rule_set import Rules
from doems.wording import listing

_MOST_CONDITIONS = 12


def inputs_of(tree: Array) -> list[int]:
    return sorted(edge // 3 for edge in tree["edge"].tolist() if edge != NO_EDGE)


def table_of(rules: Rules, rule: int) -> Array:
    """The rule's levels, with an axis for each input."""
    inputs = inputs_of(rules.tree(rule))
    points = np.zeros((rules.levels ** len(inputs), rules.n), np.int16)
    points[:, inputs] = _settings(rules.levels, len(inputs))
    return rules.take(np.array([rule])).levels_at(points).reshape([rules.levels] * len(inputs))


_settings = cache(all_points)


def polynomial_of(rules: Rules, rule: int, p: int) -> Polynomial:
    """The one that has these levels, with every exponent below the number of levels."""
    inputs, levels = inputs_of(rules.tree(rule)), rules.levels
    coefficients = table_of(rules, rule).ravel()
    for _ in inputs:  # each turn solves the first axis, and puts it last
        coefficients = (coefficients.reshape(levels, -1).T @ _interpolation(levels, p) % p).ravel()
    used = np.flatnonzero(coefficients)[::-1]
    exponents = np.zeros((len(used), rules.n), int)
    exponents[:, inputs] = _settings(levels, len(inputs))[used]
    terms = zip(map(Monomial, exponents.tolist()), coefficients[used].tolist(), strict=True)
    return Polynomial(tuple(terms), p)


@cache
def _interpolation(levels: int, p: int) -> Array:
    """[level, exponent]: the polynomial that is 1 at that level and 0 at the others."""
    column = np.arange(levels)[:, None]
    return linear.interpolate(linear.evaluate(column, column, p), column.T, np.eye(levels), p)[0]


def words_for(rules: Rules, rule: int, names: Names, parent_prior: ParentPrior) -> str:
    tree = rules.tree(rule)
    places = inputs_of(tree)
    inputs, counts = [names[j] for j in places], parent_prior.counts[places].tolist()
    is_boolean = max([parent_prior.outcomes, *counts]) == 2
    if not inputs:
        level = int(tree["below"][0])
        return WORDS.constants[level] if is_boolean else f"always {level}"
    if len(inputs) == 1 and table_of(rules, rule)[: counts[0]].tolist() == list(range(counts[0])):
        return inputs[0] if is_boolean else f"the level of {inputs[0]}"
    if not rules.tabled[rule]:
        return _nested_words(tree, names, None if is_boolean else parent_prior.counts)
    table = table_of(rules, rule)[tuple(map(slice, counts))]
    if not is_boolean:
        return table_words(table, inputs)
    if len(inputs) > 2 and all(np.diff(table, axis=j).all() for j in range(table.ndim)):
        return f"an {'even' if table.flat[0] else 'odd'} number of {listing(inputs, 10)} is on"
    clauses = clauses_of(polynomial_of(replace(rules, levels=2), rule, 2))
    if clauses is None or len(clauses) > _MOST_CONDITIONS:
        return _too_long(inputs)
    return spell(clauses, names, WORDS)


def _too_long(inputs: list[str]) -> str:
    return f"a rule on {listing(inputs, 10)} that is too long for words"


def _nested_words(tree: Array, names: Names, counts: Array | None) -> str:
    """Without the `counts` of the nodes' levels, in and, or and not."""
    tests: list[tuple[int, str, int, bool]] = []
    for variable, cut, _, _, below, above, _ in tree.tolist():
        up = above < FIRST and not (below < FIRST and tests and below == tests[-1][0])
        tests.append((above if up else below, names[variable], cut, up))
        otherwise = below if up else above
    layers = [(level, list(group)) for level, group in groupby(tests, lambda test: test[0])]
    if counts is None:
        text = ""
        for level, group in reversed(layers):
            plain = [name for _, name, _, up in group if up == level]
            # Negations last: “not A and B” could be read in two ways.
            negated = [WORDS.negation + name for _, name, _, up in group if up != level]
            joint = WORDS.disjunction if level else WORDS.conjunction
            text = joint.join([*plain, *([f"({text})"] if text else []), *negated])
        return text
    cases, levels = [], dict(zip(names, counts.tolist(), strict=True))
    for level, group in layers:
        conditions = (
            _condition(name, cut if up else 0, levels[name] if up else cut, levels[name])
            for _, name, cut, up in group
        )
        cases.append(f"{level} if {' or '.join(conditions)}")
    return "; else ".join([*cases, str(otherwise)])


def _condition(name: str, low: int, high: int, levels: int) -> str:
    if high - low == 1:
        return f"{name} = {low}"
    if high == levels:
        return f"{name} ≥ {low}"
    return f"{f'{low} ≤ ' if low else ''}{name} ≤ {high - 1}"


def table_words(table: Array, inputs: list[str]) -> str:
    usual, cases = int(np.bincount(table.ravel()).argmax()), []
    for level in range(table.max(), -1, -1):
        for box in boxes_of((table == level) & (level != usual)):
            conditions = (
                _condition(name, span.start, span.stop, count)
                for name, span, count in zip(inputs, box, table.shape, strict=True)
                if span.stop - span.start < count
            )
            cases.append(f"{level} if {' and '.join(conditions)}")
    if len(cases) > _MOST_CONDITIONS:
        return _too_long(inputs)
    return "; ".join([*cases, f"else {usual}"])
