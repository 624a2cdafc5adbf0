"""The runs of a table that have a measured response."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from doems._kernels.jit import Array
from doems.designs import Factor, Level, Space
from doems.errors import InputError, excerpt
from doems.limits import MAX_P, check_limits
from doems.reading import (
    Experiments,
    is_missing,
    number_in,
    records_in,
    routine,
    runs_in,
)
from doems.wording import count_of, rows_text

FEWEST_RUNS = 4
MAX_RUNS = 10_000
MAX_BLOCKS = 200

# Responses are squared and summed, which must neither overflow nor vanish.
_LARGEST, _SMALLEST = 1e100, 1e-100

# A factor with this many levels, nearly all of them used once, is more likely a measurement.
_MANY_LEVELS = 6

# Where a factor's words usually come this often, a word that comes once may be a slip.
_USUAL_REPEATS = 4


@dataclass(frozen=True)
class Worksheet:
    """Its runs are sorted, so that the order of the table's rows changes no result."""

    space: Space
    response: str
    runs: Array  # [run, factor]: the levels' numbers
    measured: Array
    blocks: Array  # [run]: a place in `block_names`
    block_names: tuple[str, ...]
    rows: Array  # [run]: its number in the user's table
    block_title: str = ""
    logarithm: bool = False

    @property
    def values(self) -> Array:
        """What is modelled: the response, or its logarithm."""
        return np.log10(self.measured) if self.logarithm else self.measured

    @property
    def modelled(self) -> str:
        return f"log10({self.response})" if self.logarithm else self.response

    def in_own_units(self, values: Any) -> Any:
        return 10 ** np.minimum(values, 300) if self.logarithm else values

    @property
    def block_columns(self) -> Array:
        """Contrasts that add up to 0 over the blocks, so that 0 stands for an average block."""
        count = len(self.block_names)
        return np.vstack([np.eye(count - 1), -np.ones(count - 1)])[self.blocks]

    def within_blocks(self, columns: Array) -> Array:
        """Each column less its mean in each block."""
        members = self.blocks == np.unique(self.blocks)[:, None]
        means = members @ columns / members.sum(axis=1).reshape(-1, *[1] * (columns.ndim - 1))
        centred = means[members.argmax(axis=0)]
        return np.subtract(columns, centred, out=centred)

    def setting(self, run: Sequence[int]) -> dict[str, Level]:
        return dict(zip(self.space.names, self.space.setting(tuple(run)), strict=True))

    def part(self, kept: Array) -> "Worksheet":
        return replace(
            self,
            runs=self.runs[kept],
            measured=self.measured[kept],
            blocks=self.blocks[kept],
            rows=self.rows[kept],
        )


def worksheet_of(
    experiments: Experiments, name: str, *, logarithm: bool
) -> tuple[Worksheet, list[str]]:
    """The runs that have this response, and the notices about what was left out."""
    records = records_in(experiments)
    check_limits(MAX_P, len(records.names))
    rows = np.array([row.number for row in records.rows])
    measured = _numbers(name, records.responses[name], rows)
    complete = np.array([None not in row.inputs for row in records.rows])
    used = complete & ~np.isnan(measured)
    _check_count(name, int(used.sum()), rows[~used])
    space, runs = _space(experiments)
    runs = runs[used[complete]]
    chosen = [row for row, is_used in zip(records.rows, used, strict=True) if is_used]
    block_names = tuple(sorted({row.block for row in chosen}, key=lambda name: (len(name), name)))
    blocks = np.array([block_names.index(row.block) for row in chosen])
    sheet = Worksheet(
        space=space,
        response=name,
        runs=runs,
        measured=measured[used],
        blocks=blocks,
        block_names=block_names,
        rows=rows[used],
        block_title=", ".join(records.labelled("block")),
        logarithm=logarithm,
    )
    _check_variation(sheet)
    notices = _about_gaps(name, empty=rows[np.isnan(measured)], incomplete=rows[~complete])
    notices += _about_layout(sheet)
    return sheet.part(np.lexsort([sheet.measured, *runs.T, blocks])), notices


def _space(experiments: Experiments) -> tuple[Space, Array]:
    """The levels that any row uses, and the rows that have a level of every factor."""
    given, factors, columns = runs_in(experiments), [], []
    for place, column in enumerate(np.array(given.rows).T):
        used, numbers = np.unique(column, return_inverse=True)
        labels = tuple(given.labels[place][level] for level in used)
        values = tuple(given.values[place][level] for level in used)
        if max(map(abs, values)) > _LARGEST:
            raise InputError(f"A level of {experiments.names[place]} is too large to compute with.")
        factors.append(Factor(experiments.names[place], labels, values))
        columns.append(numbers)
    return Space(tuple(factors), 0), np.column_stack(columns)


def _numbers(name: str, cells: list[str], rows: Array) -> Array:
    """An empty cell becomes NaN."""
    numbers = np.full(len(cells), np.nan)
    for place, cell in enumerate(cells):
        if is_missing(cell):
            continue
        where = f"Row {rows[place]}, column {excerpt(name)}, holds {excerpt(cell)}"
        if (number := number_in(cell)) is None:
            raise InputError(f"{where}, which is not a number. Correct it, or leave it empty.")
        if abs(number) > _LARGEST:
            raise InputError(f"{where}, which is too large. Correct it, or use another unit.")
        numbers[place] = number
    return numbers


def _check_count(name: str, count: int, unused: Array) -> None:
    if count > MAX_RUNS:
        raise InputError(f"{count:,} runs are too many: the limit is {MAX_RUNS:,}.")
    if count < FEWEST_RUNS:
        gaps = f" Fill in {rows_text(unused.tolist())}." if len(unused) else ""
        raise InputError(
            f"Column {excerpt(name)} has a value in {count_of(count, 'run')}, and Select needs at "
            f"least {FEWEST_RUNS}.{gaps}"
        )


def _check_variation(sheet: Worksheet) -> None:
    column, spread = f"Column {excerpt(sheet.response)}", np.ptp(sheet.measured)
    if not spread:
        raise InputError(
            f"{column} is {sheet.measured[0]:g} in every run, so there is nothing to explain."
        )
    if spread < _SMALLEST:
        raise InputError(f"{column} varies too little to compute with. Use a smaller unit.")
    if sheet.logarithm and sheet.measured.min() <= 0:
        place = int(np.argmax(sheet.measured <= 0))
        raise InputError(
            f"{column} is {sheet.measured[place]:g} in row {sheet.rows[place]}, and only a number "
            "above 0 has a logarithm.",
            "logarithm",
        )
    if not np.ptp(sheet.runs, axis=0).any():
        raise InputError(f"No factor varies among the runs that have a {excerpt(sheet.response)}.")
    blocks = len(sheet.block_names)
    if blocks > min(MAX_BLOCKS, len(sheet.runs) - FEWEST_RUNS + 1):
        raise InputError(
            f"{count_of(blocks, 'block')} are too many for {count_of(len(sheet.runs), 'run')}, "
            "since only runs of one block can be compared. Give the blocks the role “ignore”."
        )
    if np.ptp(sheet.within_blocks(sheet.measured)) < 1e-12 * spread:
        raise InputError(f"{column} is constant in each block, so there is nothing to explain.")


def _about_gaps(name: str, *, empty: Array, incomplete: Array) -> list[str]:
    notices: list[str] = []
    if len(empty):
        notices.append(routine(f"Left out, for want of a {name}: {rows_text(empty.tolist())}."))
    if lost := np.setdiff1d(incomplete, empty).tolist():
        notices.append(f"Left out, since a factor is empty there: {rows_text(lost)}.")
    return notices


def _about_layout(sheet: Worksheet) -> list[str]:
    notices = []
    for factor, column in zip(sheet.space.factors, sheet.runs.T, strict=True):
        used = len(np.unique(column))
        if used >= max(_MANY_LEVELS, 0.75 * len(column)):
            notices.append(
                f"{factor.name} was taken for a factor, though it has {used} different values in "
                f"{len(column)} runs. If it was measured, give it the role “response”. If it only "
                "labels the runs, give it the role “ignore”."
            )
        counts = np.bincount(column)
        if factor.is_worded and np.median(counts) >= _USUAL_REPEATS and (counts == 1).any():
            level = int(np.argmax(counts == 1))
            notices.append(
                f"{factor.name} is {excerpt(factor.labels[level])} only in row "
                f"{sheet.rows[column == level][0]}. That counts as a level of its own, so check "
                "its spelling."
            )
    if len(sheet.block_names) > 1 and "" in sheet.block_names:
        unnamed = rows_text(sheet.rows[sheet.blocks == 0].tolist())
        notices.append(f"No block is given in {unnamed}, so they were taken for one more block.")
    return notices
