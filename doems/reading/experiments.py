"""From a reading to experiments."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

from doems.algebra import Names, Point, PointSet
from doems.errors import InputError, excerpt
from doems.limits import check_limits
from doems.reading.advice import AS_SERIES, AS_STEADY, OVER_REALS, Advice, remedies_of, routine
from doems.reading.cells.sheet import Sheet
from doems.reading.independence import independence_cautions
from doems.reading.layout.table import lines_text
from doems.reading.layout.worksheets import holds_results
from doems.reading.options import Options
from doems.reading.reading import Reading, reading_of
from doems.reading.recording import records_of
from doems.reading.records import Record, Records, Step
from doems.wording import count_of, listing

# A longer table is no design, and is not read a second time to see whether it is one.
_MOST_RUNS = 20_000


@dataclass(frozen=True, repr=False)
class Experiments:
    """What a table holds: the data set, the nodes' names, any outputs, and what was assumed."""

    names: Names
    outputs: Names
    notices: tuple[str, ...]
    _records: Records
    _advice: tuple[str, ...]  # the notices, with their remedies

    @cached_property
    def points(self) -> PointSet:
        """The different settings of the inputs, from the rows that have a level for each."""
        settings = list(dict.fromkeys(cast(Point, r.inputs) for r in complete_rows(self._records)))
        check_limits(self._records.p, len(self.names), len(settings))
        return PointSet(settings, self._records.p)

    def __repr__(self) -> str:
        settings = {step.source.inputs for step in self._records.steps()}
        count = count_of(sum(None not in inputs for inputs in settings), "experiment")
        outputs = count_of(len(self.outputs), "output")
        return f"<Experiments: {count} on {listing(self.names)}; p = {self._records.p}; {outputs}>"


def complete_rows(records: Records) -> list[Record]:
    if rows := [row for row, _ in records.steps() if None not in row.inputs]:
        return rows
    raise InputError(
        "No row with an outcome is complete: each has an empty input. Fill them in, or "
        "keep fewer “nodes”."
    )


def records_in(experiments: Experiments) -> Records:
    return experiments._records


def advice_in(experiments: Experiments) -> tuple[str, ...]:
    """Its notices, as `remedies_of` and `is_routine` take them."""
    return experiments._advice


def with_notice(experiments: Experiments, notice: str) -> Experiments:
    advice = notice, *experiments._advice
    return replace(experiments, notices=tuple(map(str, advice)), _advice=advice)


def experiments_in(reading: Reading) -> Experiments:
    try:
        return _checked(reading)
    except InputError as error:
        options, (message, *_) = reading.options, error.args
        has_kind = options.over_reals or options.series or options.steady or options.outputs
        if has_kind or not (responses := responses_in_cells(reading.sheet)):
            raise
        offer = (
            f"{message} This looks like a design with the response {excerpt(responses[0])}: "
            "“over” the reals reads each factor's own levels, and Select finds which matter."
        )
        others = (remedy for remedy in remedies_of(message) if remedy != OVER_REALS)
        raise InputError(Advice(offer, OVER_REALS, *others), error.field) from None


def responses_in_cells(sheet: Sheet) -> Names:
    """The measured responses that the sheet has, if it is read as a design."""
    if len(sheet.rows) > _MOST_RUNS:
        return ()
    try:
        roles = reading_of(sheet, Options(over="reals")).roles
    except InputError:
        return ()
    return tuple(c.name for c in roles.all_having("response") if holds_results(c.cells))


def _checked(reading: Reading) -> Experiments:
    table, notices = reading.table, list(reading.notices)
    later: list[str] = []
    records = records_of(reading, later)
    if not (reading.options.p or reading.options.discretise or records.over_reals):
        notice = f"p was not given, so p = {records.p} was used: the least prime that fits."
        notices.append(routine(notice))
    notices += later
    steps = list(records.steps())
    if not steps:
        raise InputError("No row has a successor: a time series needs two times or more.")
    if gaps := [step.source for step in steps if None in step.source.inputs]:
        if not records.outputs:
            row, column = table.row_numbers.index(gaps[0].number), gaps[0].inputs.index(None)
            problem = (
                "is empty or missing: each node needs a level, unless the rows are a “series” or "
                "“steady” states."
            )
            raise table.error(row, reading.roles.inputs[column], Advice(problem, *_READINGS))
        where = lines_text([gap.number for gap in gaps], "row")
        notice = (
            f"An input is empty in {where}. Infer uses what is "
            "there, as does Fit with regulators; the other questions leave such a row out."
        )
        notices.append(routine(notice))
    if records.series:
        notice = "Read as a time series: the experiments are the rows that have a successor."
        notices.append(routine(notice))
        notices += independence_cautions(records, timed=bool(reading.roles.having("time")))
    if records.steady:
        count = count_of(sum(reading.roles.steady), table.row_word)
        notice = f"Read as steady states: {count}. A node that is not held follows from the others."
        notices.append(routine(notice))
    if table.transposed:
        notice = "Each experiment is a column of your table, though results call it a row."
        notices.append(routine(notice))
    notices += _repeats(steps, table.row_word)
    plain = tuple(map(str, notices))
    return Experiments(records.names, records.outputs, plain, records, tuple(notices))


def _repeats(steps: list[Step], word: str) -> list[str]:
    first_row: dict[tuple[int | None, ...], int] = {}
    repeats = []
    for row, _ in steps:
        if None not in row.inputs and not row.steady:
            first = first_row.setdefault(row.inputs, row.number)
            if first != row.number:
                repeats.append(f"{word} {row.number} repeats {word} {first}")
    notice = routine(f"Some settings were tested more than once: {listing(repeats, 3)}.")
    return [notice] if repeats else []


_READINGS = AS_STEADY, AS_SERIES


def require_outputs(experiments: Experiments) -> None:
    if not experiments.outputs:
        message = (
            "The table has no outputs. Use “steady” if each row is a settled state, or “series” if "
            "the rows are consecutive steps. Otherwise name the “outputs”, or call them A_next."
        )
        raise InputError(Advice(message, *_READINGS))
