"""Telling a worksheet with a measured response from a table of nodes."""

from doems.algebra import Names
from doems.errors import InputError
from doems.reading.cells.sheet import Sheet
from doems.reading.experiments import Experiments, records_in
from doems.reading.layout.worksheets import looks_measured
from doems.reading.options import Options
from doems.reading.reading import reading_of
from doems.reading.values import number_in, number_text

# Fewer different numbers could as well be the levels of a node.
_FEWEST_VALUES = 4
# The factors of a design have few levels. A central composite design has the most, five.
_MOST_LEVELS = 5


def measured_responses(table: Experiments | Sheet) -> Names:
    """The responses that were measured, if this is a design with some: a question for Select.

    A table that could not be read as experiments is given as its cells, from `sheet_of`.

    >>> from doems import parse_experiments
    >>> text = "A,B,Yield\\n0,0,61\\n1,0,53\\n0,1,63\\n1,1,94"
    >>> measured_responses(parse_experiments(text, outputs="Yield"))
    ('Yield',)
    """
    if isinstance(table, Sheet):
        return _in_cells(table)
    records = records_in(table)
    if records.has_states:
        return ()
    if found := [name for name, cells in records.responses.items() if _has_values(cells)]:
        return tuple(found)
    # The response may have been read as an output, or as the last of the nodes.
    columns = {}
    sides = (
        (records.names, "inputs", records.levels),
        (records.outputs, "outputs", records.output_levels),
    )
    for names, side, labels in sides:
        for k, name in enumerate(names):
            if side == "outputs" and name in records.names:
                return ()
            cells = ((getattr(r, side)[k], getattr(r, f"measured_{side}")[k]) for r in records.rows)
            columns[name] = [
                number_text(value)
                if value is not None
                else ""
                if level is None
                else labels[k][level]
                for level, value in cells
            ]
    candidates = records.outputs or records.names[1:][-1:]
    factors = [cells for name, cells in columns.items() if name not in candidates]
    if any(len(set(cells)) > _MOST_LEVELS for cells in factors):
        return ()
    return tuple(
        name
        for name in candidates
        if _has_values(columns[name]) and looks_measured(columns[name], factors)
    )


def _in_cells(sheet: Sheet) -> Names:
    try:
        roles = reading_of(sheet, Options(over="reals")).roles
    except InputError:
        return ()
    return tuple(c.name for c in roles.all_having("response") if _has_values(c.cells))


def _has_values(cells: list[str]) -> bool:
    numbers = set(map(number_in, set(cells))) - {None}
    return len(numbers) >= _FEWEST_VALUES or any(x and x % 1 for x in numbers)
