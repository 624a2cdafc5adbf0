from dataclasses import replace

from doems.errors import InputError
from doems.reading.advice import routine
from doems.reading.cells.sheet import Sheet, row_of
from doems.reading.formats.format import Format
from doems.reading.layout.general import table_with_nodes_in_rows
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
        # Whatever stands above the header only describes the series.
        notices.append(routine(f"Read as {self.name}, from row {head.number} on."))
        return table_with_nodes_in_rows(replace(sheet, rows=[head, *below]), options, notices)
