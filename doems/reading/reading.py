"""How a table is read, as one value that can be shown, and overruled by options."""

from collections.abc import Mapping
from dataclasses import dataclass

from doems.errors import InputError
from doems.limits import prime_above
from doems.reading.advice import NODES_IN_COLUMNS, routine
from doems.reading.cells.sheet import Sheet
from doems.reading.doubts import doubts
from doems.reading.formats.midas import from_midas, is_midas
from doems.reading.formats.own import is_own_sheet, own_header, with_own_roles
from doems.reading.layout.header import find_table
from doems.reading.layout.long import long_header, long_table, with_nodes_kept
from doems.reading.layout.narrowing import narrowed, needs_narrowing
from doems.reading.layout.orientation import nodes_are_in_rows, transposed
from doems.reading.layout.pivot import pivoted
from doems.reading.layout.roles import Roles, assign_roles
from doems.reading.layout.spanning import with_one_header
from doems.reading.layout.stacking import stacked
from doems.reading.layout.table import Table
from doems.reading.layout.worksheets import with_worksheet_roles
from doems.reading.levels.qpcr import about_cycles, cycles_mentioned, normalised, with_inversions
from doems.reading.levels.refusals import holds_measurements, looks_like_design
from doems.reading.levels.scale import Scale
from doems.reading.levels.scales import scales_of
from doems.reading.levels.settings import with_set_levels
from doems.reading.options import Options
from doems.reading.samples.keys import with_keys

# The most nodes of a table of measurements, which a graded model can take. Any other has MAX_N.
MAX_MEASURED = 200


@dataclass(frozen=True)
class Reading:
    """It may hold faults, such as a cell with no level: `experiments_in` refuses those."""

    options: Options
    sheet: Sheet  # without the nodes that were not kept
    table: Table  # the orientation
    roles: Roles
    scales: Mapping[str, Scale]  # for each node; none if there are too many
    notices: tuple[str, ...]

    @property
    def highest(self) -> int:
        """The highest level of a node that can be held. A treatment may have more doses."""
        treatments = {column.name for column in self.roles.treatments}
        return max([1, *(s.highest for name, s in self.scales.items() if name not in treatments)])

    @property
    def p(self) -> int:
        return self.options.p or prime_above(max([1, *(s.highest for s in self.scales.values())]))

    @property
    def is_design(self) -> bool:
        return looks_like_design(self.roles)

    @property
    def needs_cutting(self) -> bool:
        """Whether it would be refused for want of `discretise`."""
        asked = self.options.discretise or self.options.over_reals
        return bool(self.scales) and not asked and holds_measurements(self.roles, self.scales)

    def as_text(self) -> str:
        """The cells that were kept, as CSV that the same options read the same way."""
        rows = self.sheet.rows
        if self.table.transposed:  # the blank lines between a few of many genes mean nothing
            rows = [row._replace(number=number) for number, row in enumerate(rows, 1)]
        return Sheet(rows).as_text()


def reading_of(sheet: Sheet, options: Options) -> Reading:
    if not sheet.rows:
        raise InputError("There are no experiments: the input is empty.")
    notices = list(sheet.notices)
    narrow, cycles = bool(options.nodes), cycles_mentioned(sheet)
    if (ours := own_header(sheet)) is not None:
        narrow = False
        table = with_own_roles(find_table(sheet, options, notices, titles_at=ours), options)
    elif header := long_header(sheet, options):
        sheet = with_nodes_kept(sheet, header, options) if narrow else sheet
        table = pivoted(long_table(sheet, header), header, options, notices)
    else:
        sheet = with_one_header(sheet, options, notices)
        in_rows = _in_rows(sheet, options, notices)
        if narrow := needs_narrowing(sheet, options, in_rows):
            sheet = narrowed(sheet, options, in_rows)
        upright = transposed(sheet, options, notices) if in_rows else sheet
        table = find_table(upright, options, notices)
    if is_midas(table):
        table = from_midas(table, options, notices)
    elif ours is None:
        if not table.was_long:
            table = stacked(with_worksheet_roles(table, options, notices), options, notices)
        table = with_keys(table, options, notices)
    roles = with_inversions(assign_roles(table, options, narrow, notices), options)
    roles = with_set_levels(roles, options, is_ours=is_own_sheet(sheet))
    if roles.having("reference"):
        roles = normalised(table, roles, bool(cycles), notices)

    scales = scales_of(table, roles, options, notices) if len(roles.inputs) <= MAX_MEASURED else {}
    notices += doubts(table, roles, scales, options)
    notices += about_cycles(cycles, roles, scales, options)
    return Reading(options, sheet, table, roles, scales, tuple(notices))


def _in_rows(sheet: Sheet, options: Options, notices: list[str]) -> bool:
    if options.transpose is not None:
        return options.transpose
    if in_rows := nodes_are_in_rows(sheet, options):
        notice = "Read with nodes in rows. If they are in columns, turn “transpose” off."
        notices.append(routine(notice, NODES_IN_COLUMNS))
    return in_rows
