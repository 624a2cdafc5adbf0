"""Each output's own data: the settings at which it is known, and its level there."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import LevelsByName, Names, PointSet, distinct_rows, from_array, point_text
from doems.errors import InputError
from doems.fitting.left_out import empty_input_notices, left_out_notices
from doems.fitting.regulators import Places
from doems.limits import MAX_M
from doems.reading import MISSING, Experiments, records_in, transitions_of
from doems.wording import listing, rows_text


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
    setting_of_row: Array  # equal for rows that agree on `nodes`, and ascending as those do
    words: LevelsByName

    def word(self, name: str, level: int) -> str:
        """A level as the table writes it. An output that is no input goes by number."""
        return str(self.words[name][level] if name in self.words else level)

    @property
    def nodes(self) -> list[int]:
        """The nodes that it may depend on."""
        return list(range(self.inputs.shape[1]) if self.regulators is None else self.regulators)

    @cached_property
    def firsts(self) -> Array:
        """The place of the first kept row of each setting."""
        places = np.flatnonzero(self.kept)
        return np.asarray(places[np.unique(self.setting_of_row[places], return_index=True)[1]])

    @cached_property
    def has_gaps(self) -> bool:
        """Whether a kept row has an empty cell, which is then of none of its regulators."""
        return self.regulators is not None and bool((self.inputs[self.kept] == MISSING).any())

    def settings(self) -> PointSet:
        """The kept rows' inputs, with the other nodes at 0, so that no model can use them."""
        free = np.isin(np.arange(self.inputs.shape[1]), self.nodes)
        return from_array(self.inputs[self.firsts] * free, self.p)

    def levels(self) -> Array:
        """Its level after each of the settings."""
        return np.asarray(self.outcomes[self.firsts])

    def distinct_inputs(self) -> Array:
        """Those of the kept rows, over all the nodes, and with their gaps."""
        if self.regulators is None:
            return np.asarray(self.inputs[self.firsts])
        inputs = self.inputs[self.kept]
        return np.asarray(inputs[distinct_rows(inputs - MISSING)[0]])

    def points(self) -> PointSet:
        """Its data set. A row with a gap is no point, so then only the regulators are given."""
        return self.settings() if self.has_gaps else from_array(self.distinct_inputs(), self.p)


def input_levels(experiments: Experiments) -> LevelsByName:
    """Each input's p levels, by the table's own words as far as it has any."""
    records = records_in(experiments)
    return {
        name: [*labels, *map(str, range(len(labels), records.p))]
        for name, labels in zip(records.names, records.levels, strict=True)
    }


def data_by_output(
    experiments: Experiments,
    regulators: Mapping[str, Places | None],
    drop_conflicts: bool,
    notices: list[str],
) -> dict[str, OutputData]:
    table, chosen = transitions_of(experiments), None not in regulators.values()
    if not chosen:
        _ = experiments.points  # refuses a table with no complete row
    inputs = table.inputs.astype(np.int8)
    grouped = {places: _grouped(inputs, places) for places in set(regulators.values())}
    known = {name: grouped[places][0] for name, places in regulators.items()}
    notices += left_out_notices(records_in(experiments), known)
    found, words = {}, input_levels(experiments)
    for name, places in regulators.items():
        outcomes = table.outputs[:, experiments.outputs.index(name)].astype(np.int8)
        usable, settings = known[name] & (outcomes != MISSING), grouped[places][1]
        data = OutputData(
            name=name,
            p=table.p,
            regulators=places,
            rows=table.rows,
            inputs=inputs,
            outcomes=outcomes,
            kept=usable,
            setting_of_row=settings,
            words=words,
        )
        _check_size(data)
        if (conflicting := _conflicting(data)).any():
            if not drop_conflicts:
                raise _conflict_error(data, conflicting, experiments.names)
            data = _without_conflicts(data, notices)
        if data.kept.any():
            found[name] = data
    if chosen:
        with_gaps = [name for name, data in found.items() if data.has_gaps]
        notices += empty_input_notices(table.rows, known, with_gaps)
    if unfitted := [name for name in regulators if name not in found]:
        notices.append(f"Not fitted, for lack of any usable output: {listing(unfitted, 32)}.")
    if chosen and not any(mask.any() for mask in known.values()):
        raise InputError(
            "No output is left to fit: in every row, a regulator's cell is empty. Fill them in, "
            "or choose other regulators.",
            "regulators",
        )
    if not found:
        raise InputError("No output is left to fit: every output cell is empty or was dropped.")
    return found


def _grouped(inputs: Array, places: Places | None) -> tuple[Array, Array]:
    """Whether each row has a level for all these nodes, and the number of its setting of them."""
    cells = inputs if places is None else inputs[:, list(places)]
    settings = distinct_rows(cells - MISSING)[1] if cells.size else np.zeros(len(cells), int)
    return np.asarray((cells != MISSING).all(axis=1)), settings


def _check_size(data: OutputData) -> None:
    """The reader counted only the complete rows."""
    if (count := len(data.levels())) > MAX_M:
        raise InputError(
            f"{count:,} settings of the regulators of {data.name} are too many: the limit is "
            f"{MAX_M}. Choose fewer regulators.",
            "regulators",
        )


def _conflicting(data: OutputData) -> Array:
    """Marks the kept rows whose outcome is not that of the first with their setting."""
    expected = np.zeros(len(data.rows), int)
    expected[data.setting_of_row[data.firsts]] = data.levels()
    return np.asarray(data.kept & (data.outcomes != expected[data.setting_of_row]))


def _conflict_error(data: OutputData, conflicting: Array, names: Names) -> InputError:
    second = conflicting.argmax()
    first = (data.kept & (data.setting_of_row == data.setting_of_row[second])).argmax()
    pair = data.inputs[[first, second]]
    known = (pair != MISSING).all(axis=0)
    others = [names[i] for i in np.flatnonzero(known & (pair[0] != pair[1]))]
    rows = f"Rows {data.rows[first]} and {data.rows[second]}"
    one, other = (data.word(data.name, data.outcomes[row]) for row in (first, second))
    outcomes = f"{data.name} becomes {one} after one and {other} after the other"
    if data.regulators is None or (known.all() and not others):
        return InputError(
            f"{rows} have the same input, {point_text(data.inputs[first].tolist(), data.p)}, but "
            f"{outcomes}. Correct them, or choose to drop conflicting rows. If a node was knocked "
            "out, name it in a “knockout” column. If the data are noisy, use Infer."
        )
    shared = [f"{names[i]} = {data.word(names[i], data.inputs[first, i])}" for i in data.regulators]
    agreed = listing(shared, len(names))
    empty = listing([names[i] for i in np.flatnonzero(~known)], len(names))
    advice = (
        f"They differ in {listing(others, len(names))}: add a regulator from there"
        if others
        else f"They may differ in {empty}, where a cell is empty: fill that in and add a regulator"
    )
    return InputError(
        f"{rows} agree on the regulators of {data.name} ({agreed or 'it has none'}), but "
        f"{outcomes}. {advice}, or choose to drop conflicting rows, which keeps each setting's "
        "majority.",
        "regulators",
    )


def _without_conflicts(data: OutputData, notices: list[str]) -> OutputData:
    """Rows that differ only in other nodes are many, so with regulators their majority stays."""
    places = np.flatnonzero(data.kept)
    setting = np.unique(data.setting_of_row[places], return_inverse=True)[1]
    outcomes, votes = data.outcomes[places], np.zeros((len(data.levels()), data.p), int)
    np.add.at(votes, (setting, outcomes), 1)
    next_most, most = np.sort(votes)[:, -2:].T
    if data.regulators is None:
        reasons = {"as their outputs conflict": (next_most > 0)[setting]}
    else:
        tied, lost = (most == next_most)[setting], outcomes != votes.argmax(axis=1)[setting]
        reasons = {
            "as outvoted by rows that agree on its regulators": lost & ~tied,
            "as they agree on its regulators and their outputs are tied": tied,
        }
    kept = data.kept.copy()
    for reason, dropped in reasons.items():
        if dropped.any():
            kept[places[dropped]] = False
            rows = rows_text(np.sort(data.rows[places[dropped]]).tolist())
            notices.append(f"Dropped for {data.name} only, {reason}: {rows}.")
    return replace(data, kept=kept)
