"""From a reading to experiments."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from doems.algebra import Names, Point, PointSet
from doems.errors import InputError
from doems.limits import check_limits
from doems.reading.advice import Advice, Remedy
from doems.reading.reading import Reading
from doems.reading.records import Levels, Records, Step, records_of
from doems.wording import count_of, listing, rows_text


class Observation(NamedTuple):
    """One input and what followed. An output is None where it is missing or knocked out."""

    row: int
    point: Point
    outputs: Levels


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
            "there; the other questions leave such a row out."
        )
    if records.series:
        notices.append("Read as a time series: the experiments are the rows that have a successor.")
    if table.transposed:
        notices.append("Each experiment is a column of your table, though results call it a row.")
    points = _merged(_observations(records), records.p, table.row_word, notices)
    return Experiments(records.names, records.outputs, tuple(map(str, notices)), points, records)


def _merged(
    observations: list[Observation], p: int, word: str, notices: list[str]
) -> PointSet | None:
    first_row: dict[Point, int] = {}
    repeats = [
        f"{word} {row} repeats {word} {first_row[point]}"
        for row, point, _ in observations
        if first_row.setdefault(point, row) != row
    ]
    if repeats:
        notices.append(f"Some settings were tested more than once: {listing(repeats, 3)}.")
    if not observations:
        return None
    check_limits(p, len(observations[0].point), len(first_row))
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


def _complete_steps(records: Records) -> list[Step]:
    return [step for step in records.steps() if None not in step.source.inputs]


def _observations(records: Records) -> list[Observation]:
    return [
        Observation(
            step.source.number,
            tuple(level or 0 for level in step.source.inputs),
            outcome_of(step, records.outputs),
        )
        for step in _complete_steps(records)
    ]


def observations_of(experiments: Experiments) -> tuple[Sequence[Observation], Sequence[str]]:
    """Each complete row's input and outputs, and the notices that matter only to a fit."""
    records = experiments._records
    steps = _complete_steps(records)
    return tuple(_observations(records)), (*_gaps(records, steps), *_knockouts(records, steps))


def _gaps(records: Records, steps: list[Step]) -> Iterator[str]:
    gaps: dict[str, list[int]] = {}
    for step in steps:
        for name, level in zip(records.outputs, step.result.outputs, strict=True):
            if level is None:
                gaps.setdefault(name, []).append(step.result.number)
    for name, rows in gaps.items():
        if len(rows) < len(steps):  # an output with no value at all gets one notice, from the fit
            yield f"Left out for {name} only, as its cell is empty: {rows_text(rows)}."


def _knockouts(records: Records, steps: list[Step]) -> Iterator[str]:
    for place, name in enumerate(records.names):
        rows = {row.number: row for step in steps if name in step.knockouts for row in step[:2]}
        if rows:
            where = rows_text(sorted(rows))
            yield f"{name} is knocked out in {where}, so those do not count for its own model."
        if active := sorted(number for number, row in rows.items() if row.inputs[place]):
            yield (
                f"{name} is knocked out but not 0 in {rows_text(active)}. "
                "The other nodes' models use that level as it stands."
            )
