"""The one path for a table in no known format."""

from dataclasses import replace

from doems.reading.cells.sheet import Sheet
from doems.reading.layout.columns import table_of
from doems.reading.layout.long import long_header, long_table, with_nodes_from_names
from doems.reading.layout.narrowing import narrowed
from doems.reading.layout.orientation import nodes_are_in_rows
from doems.reading.layout.pivot import pivoted
from doems.reading.layout.spanning import with_one_header
from doems.reading.layout.table import Table
from doems.reading.layout.transposing import turned_table
from doems.reading.options import Options
from doems.reading.samples.sample_sheet import words_in_sample_sheet


def general_table(sheet: Sheet, options: Options, notices: list[str]) -> Table:
    if header := long_header(sheet, options):
        long = long_table(sheet, header.row, options, notices)
        numbered = {column.number: column for column in long.columns}
        long, node = long.with_roles({numbered[header.value]: "value"}), numbered[header.node]
        if header.nodes_in_names:
            long = with_nodes_from_names(long, node, options.samples)
        else:
            long = long.with_roles({node: "node"})
        return pivoted(long, options, notices)
    sheet = with_one_header(sheet, options)
    if nodes_are_in_rows(sheet, options, notices):
        return table_with_nodes_in_rows(sheet, options, notices)
    kept = narrowed(sheet, options)
    return replace(table_of(kept, options, notices), is_narrowed=kept is not sheet)


def table_with_nodes_in_rows(sheet: Sheet, options: Options, notices: list[str]) -> Table:
    kept = narrowed(sheet, options, in_rows=True)
    table = turned_table(kept, options, notices, mentioned=words_in_sample_sheet(options))
    return replace(table, is_narrowed=kept is not sheet)
