"""A laboratory's constraints on a batch, as the user gives them."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import NamedTuple, TypeAlias

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import parse_patterns, split_names
from doems.arguments import NamesLike, argument, is_in_digits, known_name
from doems.errors import InputError, expect
from doems.networks.evidence import Evidence
from doems.networks.typed_holds import read_patterns

PatternsLike: TypeAlias = str | Iterable[str | Sequence[int]]

# The wells of a plate.
MAX_BATCH = 96


def check_count(count: int) -> None:
    if not isinstance(count, Integral) or not 1 <= count <= MAX_BATCH:
        raise InputError(
            f"A batch has a whole number of experiments from 1: the limit is {MAX_BATCH}.", "count"
        )


class Constraints(NamedTuple):
    """The arguments of these names of `Inference.plan` and `screen`. None leaves one open."""

    settable: NamesLike = None
    max_changes: int | None = None
    forbidden: PatternsLike | None = None
    max_treatments: int | None = None

    def check_limits(self) -> None:
        for field, most in (("changes", self.max_changes), ("treatments", self.max_treatments)):
            if most is not None and (not isinstance(most, Integral) or most < 0):
                raise InputError(f"The most {field} must be a whole number from 0.", f"max_{field}")

    def settable_in(self, evidence: Evidence) -> Array:
        """Whether each input can be set. A readout never can."""
        names, settable = evidence.names, self.settable
        with argument("settable"):
            expect(settable, str | Iterable | None, "the names of nodes")
            if isinstance(settable, str):
                is_one_name = settable.strip() in names
                settable = [settable] if is_one_name else split_names(settable) or None
            if settable is None:
                return ~evidence.readouts
            chosen = np.isin(names, [known_name(word, names, "input") for word in settable])
            for column in np.flatnonzero(chosen & evidence.readouts):
                raise InputError(f"{names[column]} is a readout, so it cannot be set.")
        return chosen

    def patterns_in(self, evidence: Evidence) -> Array:
        """[pattern, input]: the level that each forbidden pattern names, or ANY.

        They are given as in a design, or by name: `A=1, B=0; C=on` suits thirty nodes better.
        """
        with argument("forbidden"):
            expect(self.forbidden, str | Iterable | None, "patterns such as 1*0")
            given = () if self.forbidden is None else self.forbidden
            given = given if isinstance(given, str | Mapping) else list(given)
            if is_in_digits(given):
                return parse_patterns(given, evidence.table.p, len(evidence.names))
            return read_patterns(given, evidence)
