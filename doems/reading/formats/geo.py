from collections.abc import Iterator
from dataclasses import replace

from doems.errors import InputError, excerpt
from doems.reading.advice import routine
from doems.reading.cells.sheet import Row, Sheet, row_of
from doems.reading.formats.format import Format
from doems.reading.layout.general import table_with_nodes_in_rows
from doems.reading.layout.headings import Meaning, means
from doems.reading.layout.table import Table
from doems.reading.layout.worksheets import squeezed
from doems.reading.options import Options
from doems.reading.samples.sample_sheet import words_in_sample_sheet

# A series may describe itself in many more rows than any other table has titles.
_MOST_DESCRIBING = 2000


class Geo(Format):
    """A series matrix of the Gene Expression Omnibus. The samples' names stand far above the table.

    !Sample_title,WT 0h,WT 2h
    !series_matrix_table_begin
    ID_REF,GSM1,GSM2
    1007_s_at,4.24,9.19
    """

    name = "a GEO series matrix"
    nodes_in_rows = True

    def header_in(self, sheet: Sheet, candidates: list[int]) -> int | None:
        starts = [row.first(1)[0].upper() for row in sheet.rows[:_MOST_DESCRIBING]]
        if not any(start.startswith(("!", "^")) for start in starts):
            return None
        begins = ("ID_REF", "!SERIES_MATRIX_TABLE_BEGIN")
        return next((starts.index(start) for start in begins if start in starts), None)

    def table(self, sheet: Sheet, header: int, options: Options, notices: list[str]) -> Table:
        above, head, below = sheet.rows[:header], sheet.rows[header], sheet.rows[header + 1 :]
        if all(row.text.startswith("!") for row in below):
            raise InputError(
                "This GEO series matrix holds no values, as is usual for RNA-seq. Download the "
                "counts from the series' supplementary files, and read those instead."
            )
        titles = next((row for row in above if squeezed(row.first(1)[0]) == "sampletitle"), None)
        by_accession = not set(head.cells[1:]).isdisjoint(words_in_sample_sheet(options))
        if titles and titles.width == head.width and not by_accession:
            notices.append(routine(f"The samples' names were taken from row {titles.number}."))
            head = row_of(head.number, ["ID_REF", *titles.cells[1:]])
        if not options.sample_sheet:
            notices += _unnamed_conditions(above, head)
        # Whatever stands above the header only describes the series.
        notices.append(routine(f"Read as {self.name}, from row {head.number} on."))
        return table_with_nodes_in_rows(replace(sheet, rows=[head, *below]), options, notices)


def _unnamed_conditions(above: list[Row], head: Row) -> Iterator[str]:
    """Characteristics such as “treatment: dex”, which the samples' names do not repeat."""
    for row in above:
        if row.width != head.width or not row.text.startswith("!Sample_characteristics"):
            continue
        pairs = [cell.partition(":") for cell in row.cells[1:]]
        kind, values = pairs[0][0], [squeezed(value) for *_, value in pairs]
        names = map(squeezed, head.cells[1:])
        is_repeated = all(value in name for value, name in zip(values, names, strict=True))
        if (
            means(kind, Meaning.CONDITION | Meaning.TIME)
            and len(set(values)) > 1
            and not is_repeated
        ):
            yield (
                f"Row {row.number} gives each sample's {excerpt(kind)}, which was not used. If the "
                "samples' names do not say it, give it in a “sample_sheet”."
            )
