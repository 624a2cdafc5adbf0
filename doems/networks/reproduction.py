"""How faithful one rule for each output is to the answer, and to the user's table."""

from collections.abc import Mapping
from dataclasses import dataclass

from doems.algebra import signs_of
from doems.networks.edges import Regulation
from doems.networks.infer_result import Inference
from doems.networks.nodes import Rule
from doems.wording import count_of, listing


@dataclass(frozen=True)
class Reproduction:
    """`lacking` are the well-supported edges that no chosen rule has, with their sign.

    A row is `reproduced` if no rule misses it: a steady state is then a fixed point of the rules,
    and the next row of a series follows from it. `unit` says what the rows are.
    """

    lacking: tuple[Regulation, ...]
    well_supported: int
    rows: int
    reproduced: int
    outcomes: int
    outcomes_right: int
    unit: str
    has_slow_nodes: bool

    @property
    def on_rows(self) -> str:
        text = f"These rules reproduce {self.reproduced:,} of your {count_of(self.rows, self.unit)}"
        if self.reproduced < self.rows and self.outcomes > self.rows:
            text += (
                f" in full, and {self.outcomes_right:,} of the {self.outcomes:,} single outcomes"
            )
        return text + (", if slow nodes may answer late." if self.has_slow_nodes else ".")

    @property
    def on_edges(self) -> str:
        if not self.lacking:
            return "They hold every well-supported edge." if self.well_supported else ""
        return (
            f"They lack {len(self.lacking):,} of the "
            f"{count_of(self.well_supported, 'well-supported edge')}: "
            f"{listing(self.lacking, len(self.lacking))}."
        )


def reproduction(found: Inference, rules: Mapping[str, Rule]) -> Reproduction:
    signs = {
        (found.variables[variable], target): sign
        for target, rule in rules.items()
        for variable, sign in signs_of(rule.polynomial, found.levels).items()
    }
    sure = [edge for edge in found.edges if edge.well_supported]
    lacking = tuple(
        edge
        for edge in sure
        if (sign := signs.get((edge.source, edge.target))) is None
        or {sign, edge.sign} == {"+", "-"}
    )
    evidence = found._fitted.evidence
    rows, outcomes = int(evidence.has_outcome.any(axis=1).sum()), int(evidence.has_outcome.sum())
    return Reproduction(
        lacking=lacking,
        well_supported=len(sure),
        rows=rows,
        reproduced=rows - len(set().union(*(rule.misses for rule in rules.values()))),
        outcomes=outcomes,
        outcomes_right=outcomes - sum(len(rule.misses) for rule in rules.values()),
        unit="time step" if evidence.table.series and not found.steady else "experiment",
        has_slow_nodes=any(node.is_slow for node in found.nodes),
    )
