"""From a reading to experiments."""

from dataclasses import dataclass
from typing import cast

from doems.algebra import Names, Point, PointSet
from doems.errors import InputError
from doems.limits import check_limits
from doems.reading.advice import Advice, Remedy
from doems.reading.reading import Reading
from doems.reading.records import Levels, Records, Step, records_of
from doems.wording import count_of, listing, rows_text


@dataclass(frozen=True, repr=False)
class Experiments:
    """What a table holds: the data set, the nodes' names, any outputs, and what was assumed."""

    names: Names
    outputs: Names
    notices: tuple[str, ...]
    _points: PointSet | None
    _records: Records

    @property
    def points(self) -> PointSet:
        """The different settings of the inputs, from the rows that have a level for each."""
        if self._points is None:
            raise InputError(
                "No row with an outcome is complete: each has an empty input. Fill them in, or "
                "keep fewer “nodes”."
            )
        return self._points

    def __repr__(self) -> str:
        inputs = f"{count_of(len(self._points or ()), 'experiment')} on {listing(self.names)}"
        outputs = count_of(len(self.outputs), "output")
        return f"<Experiments: {inputs}; p = {self._records.p}; {outputs}>"


def records_in(experiments: Experiments) -> Records:
    return experiments._records


def experiments_in(reading: Reading) -> Experiments:
    table, notices = reading.table, list(reading.notices)
    later: list[str] = []
    records = records_of(reading, later)
    if reading.options.p is None and not reading.options.discretise:
        notices.append(f"p was not given, so p = {records.p} was used: the least prime that fits.")
    notices += later
    steps = list(records.steps())
    if not steps:
        raise InputError("No row has a successor: a time series needs two times or more.")
    if gaps := [step.source for step in steps if None in step.source.inputs]:
        if not records.outputs:
            row, column = table.row_numbers.index(gaps[0].number), gaps[0].inputs.index(None)
            problem = "is empty or missing: each node needs a level."
            raise table.error(row, reading.roles.inputs[column], problem)
        notices.append(
            f"An input is empty in {rows_text([g.number for g in gaps])}. Infer uses what is "
            "there, as does Fit with regulators; the other questions leave such a row out."
        )
    if records.series:
        notices.append("Read as a time series: the experiments are the rows that have a successor.")
    if table.transposed:
        notices.append("Each experiment is a column of your table, though results call it a row.")
    points = _merged(steps, records.p, table.row_word, notices)
    return Experiments(records.names, records.outputs, tuple(map(str, notices)), points, records)


def _merged(steps: list[Step], p: int, word: str, notices: list[str]) -> PointSet | None:
    first_row: dict[Point, int] = {}
    repeats = []
    for row in (step.source for step in steps if None not in step.source.inputs):
        first = first_row.setdefault(cast(Point, row.inputs), row.number)
        if first != row.number:
            repeats.append(f"{word} {row.number} repeats {word} {first}")
    if repeats:
        notices.append(f"Some settings were tested more than once: {listing(repeats, 3)}.")
    if not first_row:
        return None
    check_limits(p, len(steps[0].source.inputs), len(first_row))
    return PointSet(first_row, p)


def require_outputs(experiments: Experiments) -> None:
    if not experiments.outputs:
        message = (
            "The table has no outputs. If its rows are consecutive steps, use “series” or add a "
            "time column. If each row holds its own outcome, name those columns like A' or "
            "A_next, or choose them in “outputs”. Without times or an experiment column, “series” "
            "chains all rows into one run."
        )
        raise InputError(Advice(message, Remedy("Read it as a series", {"series": "true"})))


def outcome_of(step: Step, outputs: Names) -> Levels:
    if not step.knockouts:
        return step.result.outputs
    levels = zip(outputs, step.result.outputs, strict=True)
    return tuple(None if name in step.knockouts else level for name, level in levels)
