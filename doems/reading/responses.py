"""Telling a worksheet with a measured response from a table of nodes."""

from doems.algebra import Names
from doems.reading.cells.sheet import Sheet
from doems.reading.experiments import Experiments, records_in, responses_in_cells
from doems.reading.layout.worksheets import FACTOR_LEVELS, holds_results, looks_measured


def measured_responses(table: Experiments | Sheet) -> Names:
    """The responses that were measured, if this is a design with some: a question for Select.

    A table that could not be read as experiments is given as its cells, from `sheet_of`.

    >>> from doems import parse_experiments
    >>> text = "A,B,Yield\\n0,0,61\\n1,0,53\\n0,1,63\\n1,1,94"
    >>> measured_responses(parse_experiments(text, outputs="Yield"))
    ('Yield',)
    """
    if isinstance(table, Sheet):
        return responses_in_cells(table)
    records = records_in(table)
    if records.has_states or set(records.outputs) & set(records.names):
        return ()
    if found := [name for name, cells in records.responses.items() if holds_results(cells)]:
        return tuple(found)
    # The response may have been read as an output, or as the last of the nodes.
    candidates = records.outputs or records.names[1:][-1:]
    levels = dict(
        zip(records.names + records.outputs, records.levels + records.output_levels, strict=True)
    )
    if all(name not in dict(records.cuts) and len(levels[name]) < 4 for name in candidates):
        return ()
    columns = records.as_written()
    factors = [cells for name, cells in columns.items() if name not in candidates]
    if any(len(set(cells)) > min(FACTOR_LEVELS, len(cells) - 1) for cells in factors):
        return ()
    filled = (name for name in candidates if holds_results(columns[name]))
    return tuple(name for name in filled if looks_measured(columns[name], factors))
