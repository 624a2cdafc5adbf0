"""A batch of experiments, each with its reason."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names, Point, point_text
from doems.networks.hold_notation import level_words
from doems.networks.planning.allowed import Allowed
from doems.reading import Experiments, blank_sheet, continued_sheet, steady_sheet
from doems.results import Result
from doems.wording import count_of, listing


@dataclass(frozen=True)
class PlannedExperiment:
    """`information` is in bits, beyond the experiments before it. Under constraints, it is the
    setting of row `start` (0 for a screen's baseline) with `changes`.

    For a steady state only `held` is set, and `point` is the state that is likeliest to follow.
    """

    point: Point
    reason: str
    information: float
    predicted: dict[str, dict[int, float]]
    start: int | None
    changes: dict[str, int] | None
    held: dict[str, int] = field(default_factory=dict)
    description: str = ""


@dataclass(frozen=True, repr=False, eq=False)
class Plan(Result):
    """Each experiment is the best to add to those before; the best found, unless `exhaustive`.

    `still_open` are the open outputs on which the batch tells little.
    """

    p: int
    variables: Names
    experiments: tuple[PlannedExperiment, ...]
    exhaustive: bool
    still_open: Names
    verdict: str
    _data: Experiments | None
    steady: bool = False
    treatments: Names = ()
    notices: tuple[str, ...] = ()

    def _is_repeatable(self) -> bool:
        return True

    def sheet(self) -> tuple[list[str], list[list[str | int | float]]]:
        """A header and rows: any earlier data, then the batch with empty cells for its outcomes.

        Each row has an identifier, by which the sheet is known when it comes back.
        """
        if self.steady:
            holds = [row.held for row in self.experiments]
            return steady_sheet(self._data, holds, self.variables, self.treatments, identified=True)
        points = [row.point for row in self.experiments]
        if self._data:
            return continued_sheet(self._data, points, identified=True)
        return blank_sheet(self.variables, points, identified=True)

    def to_dict(self) -> dict[str, Any]:
        return {
            "p": self.p,
            "variables": list(self.variables),
            "verdict": self.verdict,
            "exhaustive": self.exhaustive,
            "still_open": list(self.still_open),
            "steady": self.steady,
            "notices": list(self.notices),
            "experiments": [
                vars(row) | {"point": point_text(row.point, self.p)} for row in self.experiments
            ],
        }

    def __repr__(self) -> str:
        return f"<Plan: {self.verdict}>"


def setting(
    point: Array, allowed: Allowed, states: Array, rows: Array, names: Names
) -> tuple[int | None, dict[str, int] | None, dict[str, int], str]:
    """For an experiment that sets every node: its `start`, `changes`, `held` and `description`."""
    held, is_switch = dict(zip(names, point.tolist(), strict=True)), allowed.tops.max() == 1
    if not allowed.is_tied_to_states:
        if not (on := level_words(((n, k) for n, k in held.items() if k), is_switch)):
            return None, None, held, "set every node off"
        return None, None, held, f"set {on}" + "; the rest off" * (not point.all())
    state = allowed.states[allowed.changes(point[None])[0].argmin()]
    row = int(rows[(states == state).all(axis=1).argmax()])
    changes = {names[j]: int(point[j]) for j in np.flatnonzero(point != state)}
    start, words = f"row {row}" if row else "the baseline", level_words(changes.items(), is_switch)
    return row, changes, held, f"as {start}, but set {words}" if changes else f"as {start}"


def nothing_allowed(allowed: Allowed) -> str | None:
    if len(
        allowed.sample(200, np.random.default_rng(0)) if allowed.listed is None else allowed.listed
    ):
        return None
    found = "is allowed" if allowed.listed is not None else "was found that is allowed"
    return f"No experiment {found}: the forbidden patterns cover all that can be set."


def verdict_on(
    experiments: Sequence[PlannedExperiment], count: int, allowed: Allowed, left: Names
) -> str:
    if not experiments:
        which = "No allowed experiment" if allowed.listed is not None else "No experiment found"
        start = nothing_allowed(allowed) or f"{which} would tell the likely rules apart."
        return start + (f" The rule stays open for {listing(left, 12)}." if left else "")
    bits = sum(row.information for row in experiments)
    subject = (
        "This experiment" if len(experiments) == 1 else f"These {len(experiments)} experiments"
    )
    answers = count_of(max(1, round(bits)), "yes-or-no answer")
    text = f"{subject} should tell about as much as {answers}."
    if len(experiments) < count:
        text += " No further allowed experiment would add to that."
    return text + (f" The rule will stay open for {listing(left, 12)}." if left else "")
