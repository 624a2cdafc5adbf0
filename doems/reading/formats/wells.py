"""What the exports of qPCR machines share: a row for each well, with its sample, target and Ct."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar

from doems.errors import InputError, excerpt
from doems.reading.advice import Advice, Remedy
from doems.reading.cells.sheet import Sheet
from doems.reading.formats.format import Format
from doems.reading.layout.headings import Meaning
from doems.reading.layout.long import keys_among, long_table, with_nodes_from_names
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
_FLAGS = {"", "y", "n", "true", "false"}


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

        def find_keys(columns: list[Column], nodes: list[str]) -> list[Column]:
            keys = [column for column in columns if _is_listed(column)]
            notices.extend(_about_unlisted(wells, columns, keys, nodes))
            return keys

        table = pivoted(wells, options, notices, described_as=self.name, find_keys=find_keys)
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
        offers = [Remedy(f"Read the names as {pattern}", {"samples": pattern})] * bool(found)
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


def _about_unlisted(
    wells: Table, columns: list[Column], keys: list[Column], nodes: list[str]
) -> Iterator[str]:
    """A column that the format does not list is not used, though it may part whole samples."""
    values = list(zip(nodes, *(key.cells for key in keys), strict=True))
    for column in keys_among(columns, nodes):
        is_flag = set(map(str.lower, column.cells)) <= _FLAGS
        if not is_flag and len(set(zip(values, column.cells, strict=True))) > len(set(values)):
            yield Advice(
                f"{wells.describe(column)} was not used, so wells that differ in it were averaged.",
                wells.remedy("Tell samples apart by it", column, "experiment"),
            )
