"""What the exports of qPCR machines share: a row for each well, with its sample, target and Ct."""

import re
from dataclasses import replace
from typing import ClassVar

from doems.errors import InputError, excerpt
from doems.reading.advice import Advice, Remedy
from doems.reading.cells.sheet import Sheet
from doems.reading.formats.format import Format
from doems.reading.layout.headings import Meaning
from doems.reading.layout.long import long_table, with_nodes_from_names
from doems.reading.layout.pivot import pivoted
from doems.reading.layout.table import Column, Table
from doems.reading.layout.worksheets import squeezed
from doems.reading.options import Options
from doems.reading.patterns import fields_of
from doems.reading.samples.shapes import guessed_pattern
from doems.reading.values import UNDETERMINED

# The cycle at which a well's signal rose. One maker writes its t in Cyrillic.
CT = "c[tqpт]|crt"
# Users add columns with such titles to a machine's export, to say what each sample is.
_ADDED_BY_USERS = Meaning.ANY_TIME | Meaning.HOLD | Meaning.CONDITION | Meaning.REPLICATE


class WellExport(Format):
    """Each list has the titles that a column may have. The first that holds anything counts."""

    sample: ClassVar[tuple[str, ...]]
    target: ClassVar[tuple[str, ...]]
    # Where no target was entered, the dye stands for it.
    dye: ClassVar[tuple[str, ...]] = ()
    cycles: ClassVar[tuple[str, ...]] = (CT,)
    # What the machine writes where the signal never rose, besides “Undetermined”, 0 and 999.
    no_signal: ClassVar[tuple[str, ...]] = ()

    def prepared(self, wells: Table, notices: list[str]) -> Table:
        """A format may translate its own marks into those that all long tables have."""
        return wells

    def table(self, sheet: Sheet, header: int, options: Options, notices: list[str]) -> Table:
        wells = self.prepared(long_table(sheet, header, options, notices), notices)
        wells = replace(wells, is_exact=True)
        if not wells.having("value"):
            if not (value := column_called(wells, self.cycles)):
                raise InputError(f"This is {self.name}, but no well has a value.")
            cells = [UNDETERMINED if cell in self.no_signal else cell for cell in value.cells]
            wells = wells.replacing(
                value, [replace(value, cells=cells, role="value", inverted=True)]
            )
        sample = column_called(wells, self.sample)
        if sample and not sample.means(Meaning.SAMPLE):
            wells = wells.replacing(sample, [replace(sample, title="Sample")])
        if not wells.having("node"):
            wells = self._with_targets(wells, options, notices)
        table = pivoted(wells, options, notices, described_as=self.name, is_listed=_is_listed)
        return replace(table, is_exact=False)

    def _with_targets(self, wells: Table, options: Options, notices: list[str]) -> Table:
        target, dye = column_called(wells, self.target), column_called(wells, self.dye)
        sample = next((column for column in wells.columns if column.means(Meaning.SAMPLE)), None)
        if sample and options.samples and "node" in fields_of(options.samples):
            return with_nodes_from_names(wells, sample, options.samples)
        if target:
            return wells.with_roles({target: "node"})
        if dye:
            notices.append(
                f"No target is named, so each dye in {excerpt(dye.title)} was read as one node. "
                "That is wrong if a dye was used for several genes: then enter their targets."
            )
            return wells.with_roles({dye: "node"})
        message = (
            f"This is {self.name}, but no column names the targets. If the samples' names hold "
            "them, say where in “samples”, as in {experiment} {time} {node}."
        )
        before, found, after = guessed_pattern(sample.cells if sample else []).rpartition(
            "{experiment}"
        )
        pattern = f"{before}{{node}}{after}"
        has_samples = found and re.search("{(time|experiment)}", pattern)
        offers = [Remedy(f"Read the names as {pattern}", {"samples": pattern})] * bool(has_samples)
        raise InputError(Advice(message, *offers), "samples")


def column_called(wells: Table, titles: tuple[str, ...]) -> Column | None:
    free = [column for column in wells.columns if column.role != "ignore" and any(column.cells)]
    return next(
        (c for title in titles for c in free if re.fullmatch(title, squeezed(c.title))), None
    )


def _is_listed(column: Column) -> bool:
    if column.is_stated:
        return column.role != "ignore"
    varies = len(set(column.cells)) > 1
    is_added = column.means(_ADDED_BY_USERS) and varies and "#" not in column.title
    return any(column.cells) and (column.means(Meaning.SAMPLE) or is_added)
