"""Levels in the bench's words."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from doems import Experiments
from doems.algebra import Names
from doems.reading import Records, level_text, records_in
from doems.wording import listing


@dataclass(frozen=True)
class Levels:
    """`counts` has each node's number of levels, and `cuts` its thresholds, if it was measured.

    `doses` has, for a treatment with doses, the dose that stands for each of its levels.
    """

    counts: Mapping[str, int]
    cuts: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    inverted: Names = ()
    # The table's own words or doses, for the nodes that have any.
    words: Mapping[str, Sequence[str]] = field(default_factory=dict)
    doses: Mapping[str, Mapping[int, float]] = field(default_factory=dict)

    def typed(self, name: str, level: int) -> str:
        """As it stands after the equals sign of a hold."""
        return f"{self.doses.get(name, {}).get(level, level):.15g}"

    def word(self, name: str, level: int) -> str:
        if level < len(own := self.words.get(name, ())):
            return own[level]
        if level and level in self.doses.get(name, {}):
            return f"at {self.doses[name][level]:g}"
        return ("off", "on")[level] if self.counts[name] == 2 and level < 2 else f"level {level}"

    def with_threshold(self, name: str, level: int) -> str:
        """As a planned sheet has it, such as “on (>4.2)”."""
        if level > len(cuts := self.cuts.get(name, ())) or not cuts:
            return self.word(name, level)
        return level_text(level, cuts, name in self.inverted)

    def phrase(self, name: str, level: int) -> str:
        return f"{name} {self.with_threshold(name, level)}"

    def thresholds(self) -> list[str]:
        """For each node that was measured, where its levels above the lowest lie."""
        return [self.phrase(n, k + 1) for n, cuts in self.cuts.items() for k in range(len(cuts))]

    def setting(self, names: Names, point: Sequence[int]) -> str:
        """Such as “A and B on; C off”."""
        groups: dict[str, list[str]] = {}
        for name, level in sorted(zip(names, point, strict=True), key=lambda pair: -pair[1]):
            groups.setdefault(self.word(name, level), []).append(name)
        return "; ".join(
            f"{listing(nodes, len(nodes))} {'at ' * bool(re.match(r'level |[-.0-9]', word))}{word}"
            for word, nodes in groups.items()
        )


def levels_in(experiments: Experiments, count: int) -> Levels:
    """No node has more than `count` levels, but some may have fewer."""
    records = records_in(experiments)
    counts = dict.fromkeys([*records.names, *records.outputs], 2)
    if count > 2:
        for row in {(*row.inputs, *row.outputs) for row in records.rows}:
            for name, level in zip((*records.names, *records.outputs), row, strict=True):
                counts[name] = max(counts[name], (level or 0) + 1)
    cuts = {name: at for name, at in records.cuts if name not in records.treatments}
    # A treatment's doses were cut if they are many, and are otherwise its own levels.
    has_numbers = {*dict(records.cuts), *records.settings}
    doses = {name: _doses_of(name, records) for name in records.treatments if name in has_numbers}
    return Levels(counts, cuts, records.inverted, doses=doses)


def _doses_of(treatment: str, records: Records) -> dict[int, float]:
    """Where doses share a level, the lowest stands for level 0, and the highest for another."""
    column = records.names.index(treatment)
    pairs = {(row.inputs[column], row.measured_inputs[column]) for row in records.rows}
    known = sorted((k, dose) for k, dose in pairs if k is not None and dose is not None)
    return dict(known) | dict(known[:1])


def fitted_levels(experiments: Experiments, p: int) -> Levels:
    """A polynomial takes and gives any level below p, also one that was never measured."""
    levels, records = levels_in(experiments, 2), records_in(experiments)
    names, labels = (*records.names, *records.outputs), (*records.levels, *records.output_levels)
    words = {
        name: own
        for name, own in zip(names, labels, strict=True)
        if own != tuple(map(str, range(len(own)))) and name not in levels.cuts
    }
    return replace(levels, counts=dict.fromkeys(levels.counts, p), words=words)


def likeliest(chances: Mapping[int, float] | Sequence[float]) -> tuple[int, float]:
    pairs = chances.items() if isinstance(chances, Mapping) else enumerate(chances)
    return max(pairs, key=lambda pair: pair[1])
