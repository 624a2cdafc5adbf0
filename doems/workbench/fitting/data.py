"""Each output's own data: the settings at which it is known, and its level there."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names, Point, PointSet, point_text
from doems.errors import InputError
from doems.reading import MISSING, Experiments, observations_of, transitions_of
from doems.wording import listing, rows_text
from doems.workbench.fitting.regulators import Places


@dataclass(frozen=True)
class OutputData:
    """Every row of the table, and which of them count for one output."""

    name: str
    p: int
    regulators: Places | None
    rows: Array
    inputs: Array
    outcomes: Array
    kept: Array

    @property
    def nodes(self) -> list[int]:
        """The nodes that it may depend on."""
        return list(range(self.inputs.shape[1]) if self.regulators is None else self.regulators)

    def settings(self) -> list[Point]:
        """Each kept row's input, with the other nodes at 0, so that no model can use them."""
        free = np.isin(np.arange(self.inputs.shape[1]), self.nodes)
        return list(map(tuple, (self.inputs[self.kept] * free).tolist()))

    def levels(self) -> dict[Point, int]:
        return dict(zip(self.settings(), self.outcomes[self.kept].tolist(), strict=True))

    def points(self) -> PointSet:
        return PointSet(set(map(tuple, self.inputs[self.kept].tolist())), self.p)


def data_by_output(
    experiments: Experiments,
    regulators: Mapping[str, Places | None],
    drop_conflicts: bool,
    notices: list[str],
) -> dict[str, OutputData]:
    notices += observations_of(experiments)[1]
    p, table = experiments.points.p, transitions_of(experiments)
    complete, found = (table.inputs != MISSING).all(axis=1), {}
    for name, places in regulators.items():
        outcomes = table.outputs[:, experiments.outputs.index(name)]
        usable = complete & (outcomes != MISSING)
        data = OutputData(name, p, places, table.rows, table.inputs, outcomes, usable)
        if conflicts := list(_conflicts(data)):
            if not drop_conflicts:
                raise _conflict_error(data, conflicts, experiments.names)
            notices += _drop(data, conflicts)
        if data.kept.any():
            found[name] = data
    if unfitted := [name for name in regulators if name not in found]:
        notices.append(f"Not fitted, for lack of any usable output: {listing(unfitted, 32)}.")
    if not found:
        raise InputError("No output is left to fit: every output cell is empty or was dropped.")
    return found


def _conflicts(data: OutputData) -> Iterator[Array]:
    """The places of the rows of each setting that has more than one outcome."""
    groups: dict[Point, list[int]] = {}
    for place, setting in zip(np.flatnonzero(data.kept).tolist(), data.settings(), strict=True):
        groups.setdefault(setting, []).append(place)
    outcomes = data.outcomes.tolist()
    return (np.array(g) for g in groups.values() if len({outcomes[place] for place in g}) > 1)


def _conflict_error(data: OutputData, conflicts: list[Array], names: Names) -> InputError:
    second, first = min(
        (group[data.outcomes[group] != data.outcomes[group[0]]][0], group[0]) for group in conflicts
    )
    rows = f"Rows {data.rows[first]} and {data.rows[second]}"
    outcomes = (
        f"{data.name} becomes {data.outcomes[first]} after one and {data.outcomes[second]} after "
        "the other"
    )
    if data.regulators is None or (data.inputs[first] == data.inputs[second]).all():
        return InputError(
            f"{rows} have the same input, {point_text(data.inputs[first].tolist(), data.p)}, but "
            f"{outcomes}. Correct them, or choose to drop conflicting rows. If a node was knocked "
            "out, name it in a “knockout” column. If the data are noisy, use Infer."
        )
    agreed = listing([f"{names[i]} = {data.inputs[first, i]}" for i in data.regulators], len(names))
    others = [names[i] for i in np.flatnonzero(data.inputs[first] != data.inputs[second])]
    return InputError(
        f"{rows} agree on the regulators of {data.name} ({agreed or 'it has none'}), but "
        f"{outcomes}. They differ in {listing(others, len(names))}: add a regulator from there, or "
        "choose to drop conflicting rows, which keeps each setting's majority.",
        "regulators",
    )


def _drop(data: OutputData, conflicts: list[Array]) -> list[str]:
    """Rows that differ only in other nodes are many, so with regulators their majority stays."""
    dropped: dict[str, list[int]] = {}
    for group in conflicts:
        (winner, most), (_, next_most) = Counter(data.outcomes[group].tolist()).most_common(2)
        if data.regulators is None:
            reason = "as their outputs conflict"
        elif most == next_most:
            reason = "as they agree on its regulators and their outputs are tied"
        else:
            reason = "as outvoted by rows that agree on its regulators"
            group = group[data.outcomes[group] != winner]
        data.kept[group] = False
        dropped.setdefault(reason, []).extend(data.rows[group].tolist())
    return [
        f"Dropped for {data.name} only, {reason}: {rows_text(sorted(rows))}."
        for reason, rows in dropped.items()
    ]
