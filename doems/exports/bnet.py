"""Boolean networks in BoolNet's .bnet format."""

from doems.algebra import (
    SYMBOLS,
    Clause,
    Polynomial,
    boxes_of,
    clauses_of,
    spell,
    table_of_levels,
    variables_of,
)
from doems.errors import InputError
from doems.exports.network import Network
from doems.identifiers import identifiers


def bnet(network: Network) -> str:
    if network.levels != 2:
        raise InputError(
            f"A .bnet file holds only on/off rules, and these have {network.levels} levels. "
            "SBML-qual holds any number."
        )
    safe = identifiers(network.nodes)
    inputs = [safe[name] for name in network.variables]
    lines = ["targets, factors", *network.comments("#")]
    for name in network.nodes:
        rule = network.rules.get(name)
        # An input that has no rule keeps its level.
        formula = safe[name] if rule is None else _formula(rule, inputs)
        lines.append(f"{safe[name]}, {formula}")
    lines += [f"# {word} stands for {name!a}" for name, word in safe.items() if word != name]
    return "\n".join(lines) + "\n"


def _formula(polynomial: Polynomial, names: list[str]) -> str:
    clauses = clauses_of(polynomial) if polynomial.p == 2 else _clauses_of_table(polynomial)
    if clauses is not None:
        return spell(clauses, names, SYMBOLS)
    return _parity([f"({term.named(names, ' & ')})" for term, _ in polynomial.terms])


def _clauses_of_table(polynomial: Polynomial) -> list[Clause]:
    """For an on/off rule that was written over a larger field."""
    variables, table = variables_of(polynomial), table_of_levels(polynomial, 2)
    if table is None:
        raise InputError(f"A rule has too many inputs to write with p = {polynomial.p}. Use p = 2.")
    return [
        tuple((i, x.start == 1) for i, x in zip(variables, box, strict=True) if x != slice(0, 2))
        for box in boxes_of(table == 1)
    ]


def _parity(terms: list[str]) -> str:
    """Exclusive or, split in halves so that the text grows only as the square of the terms."""
    if len(terms) == 1:
        return terms[0]
    left, right = _parity(terms[: len(terms) // 2]), _parity(terms[len(terms) // 2 :])
    return f"(({left} & !{right}) | (!{left} & {right}))"
