"""Why a cell has no level, and which option would give it one."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice

from doems.errors import InputError, excerpt
from doems.limits import MAX_P
from doems.reading.advice import OVER_REALS, Advice, Remedy
from doems.reading.layout.roles import Roles
from doems.reading.layout.table import Column, Table
from doems.reading.levels.scale import FEW_LEVELS, Scale
from doems.reading.options import Options
from doems.reading.samples.holds import could_be_knockouts
from doems.reading.values import is_missing, number_in, number_text
from doems.wording import listing

# No instrument gives more, and sums of the squares of larger numbers could overflow.
_LARGEST = 1e100
CUTTING = (
    Remedy("Cut into 2 levels", {"discretise": "2"}),
    Remedy("Cut into 3 levels", {"discretise": "3"}),
)


def check_cells(table: Table, roles: Roles, scales: Mapping[str, Scale], options: Options) -> None:
    """Refuse the first cell that has no level, looking at the inputs before the outputs."""
    for columns in (roles.inputs, roles.outputs):
        faults = [
            (next(k for k, cell in enumerate(c.cells) if cell not in scales[c.name].levels), place)
            for place, c in enumerate(columns)
            if not scales[c.name].levels.keys() >= set(c.cells)
        ]
        if faults:
            row, place = min(faults)
            raise _refusal(table, roles, row, columns[place], scales[columns[place].name], options)
    for column in roles.nodes:
        _check_size(table, column, scales[column.name].values)
        if scales[column.name].cuts and not roles.having("reference"):
            _check_thousands(table, column)


def looks_like_design(roles: Roles) -> bool:
    """Whether it has no outputs, and each column takes a few values, most of them many times."""
    counts = [len(set(column.cells)) for column in roles.inputs]
    rows = len(roles.steady)
    return not roles.outputs and all(count <= FEW_LEVELS and count < rows for count in counts)


def holds_measurements(roles: Roles, scales: Mapping[str, Scale]) -> bool:
    """Whether the numbers that are no levels are more than a slip, or than codes such as −1."""
    cells = (c for node in roles.nodes for c in node.cells if c not in scales[node.name].levels)
    numbers = [number for cell in islice(cells, 1000) if (number := number_in(cell)) is not None]
    coded = len(set(numbers)) <= FEW_LEVELS and all(
        x.is_integer() and abs(x) < MAX_P for x in numbers
    )
    return len(numbers) > 1 and not coded


def renumbering(roles: Roles) -> Iterator[Remedy]:
    """The table's own numbers as `levels`, if they are few."""
    columns = (column.cells for column in roles.nodes if column not in roles.treatments)
    cells = {cell for cell in set().union(*columns) if not is_missing(cell)}
    numbers = {number_in(cell) for cell in cells} if len(cells) < 4 * FEW_LEVELS else set()
    if 1 < len(numbers) <= FEW_LEVELS and None not in numbers:
        words = [number_text(number) for number in sorted(x for x in numbers if x is not None)]
        if words != [str(level) for level in range(len(words))]:
            label = f"Read {listing(words)} as {listing(range(len(words)))}"
            yield Remedy(label, {"levels": ",".join(words)})


def _refusal(
    table: Table, roles: Roles, row: int, column: Column, scale: Scale, options: Options
) -> InputError:
    cell, p, field = column.cells[row], options.p, None
    number, remedies = number_in(cell), [*renumbering(roles), *CUTTING]
    ignoring = roles.remedy(f"Ignore {excerpt(column.title)}", column, "ignore")
    if options.over_reals and not scale.levels:
        message = (
            f"{table.describe(column)} holds {len(set(column.cells)):,} different values, which is "
            "a continuum rather than a factor's levels. If it was measured, give it the role "
            "“response”. If it is a factor, round it to the levels that were set, or “discretise”."
        )
        measured = roles.remedy("Read it as a response", column, "response")
        return InputError(Advice(message, measured, *CUTTING))
    if options.over_reals:
        problem, remedies = "but that factor's other levels are numbers.", []
    elif number is None and could_be_knockouts(column, roles):
        problem = (
            "which is not a level. If this column names the nodes that were knocked out, call it "
            "“knockout”, or give it that role in “roles”."
        )
        remedies = [roles.remedy("Read it as knockouts", column, "knockout"), ignoring]
    elif scale.cuts:
        problem, remedies = "which is not a number. Correct it, or leave the cell empty.", []
    elif options.levels and (scale.words == options.levels or number is None):
        problem = f"which is not among the “levels”: {listing(options.levels, 12)}."
        field, remedies = "levels", []
    elif number is None:
        problem = (
            "which is not a level. Use 0, 1, 2, …, on/off or true/false, or give your own words "
            "as “levels”, lowest first."
        )
        remedies = [ignoring]
    elif number != int(number):
        problem = (
            "a continuous measurement. Such data must be discretised: “discretise” cuts them into "
            "2 or more levels, and “thresholds” takes cuts of your own."
        )
    elif number < 0:
        problem = (
            "but levels start at 0. Give the table's own as “levels”, such as -1,0,1, or "
            "“discretise” measurements."
        )
    elif p is not None and number >= p:
        problem = (
            f"but with p = {p} levels are 0 to {p - 1}. “levels” renumbers them, and "
            "“discretise” cuts measurements."
        )
    else:
        problem = (
            f"but the limit is {MAX_P} levels (0 to {MAX_P - 1}). Measurements must be "
            "discretised, which the option “discretise” does."
        )
    if remedies and not options.over_reals and looks_like_design(roles):
        problem += " For a regression, “over” the reals takes each factor's own levels as they are."
        remedies.insert(0, OVER_REALS)
    return table.error(row, column, Advice(f"holds {excerpt(cell)}, {problem}", *remedies), field)


def _check_size(table: Table, column: Column, values: Mapping[str, float]) -> None:
    if max(map(abs, values.values()), default=0) <= _LARGEST:
        return
    for row, cell in enumerate(column.cells):
        if abs(values.get(cell, 0)) > _LARGEST:
            problem = f"holds {excerpt(cell)}, which is too large for a measurement."
            raise table.error(row, column, f"{problem} Correct it, or leave the cell empty.")


def _check_thousands(table: Table, column: Column) -> None:
    """Beside 987 or 9.5, the cell 1,234 is more likely a thousand than about one."""
    text = "\n".join(column.cells)
    for mark, doubt in ((",", r"\.|,\d+,"), (".", r",|\.\d+\.")):
        if not (found := re.search(rf"(?m)^-?[1-9]\d{{0,2}}[{mark}]\d{{3}}$", text)):
            continue
        never_decimal = mark == "," and not re.search(r"(?m),(?!\d{3}$)|^-?0,", text)
        if re.search(doubt, text) or (never_decimal and re.search(r"(?m)^-?\d{3}$", text)):
            raise table.error(
                column.cells.index(found[0]),
                column,
                f"holds {excerpt(found[0])}, whose “{mark}” may mark decimals or thousands. "
                "Write the numbers without separators of thousands.",
            )
