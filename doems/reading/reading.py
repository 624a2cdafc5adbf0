"""How a table is read, as one value that can be shown, and overruled by options."""

from collections.abc import Mapping
from dataclasses import dataclass

from doems.errors import InputError
from doems.limits import prime_above
from doems.reading.cells.sheet import Sheet
from doems.reading.doubts import doubts
from doems.reading.formats import known_table
from doems.reading.formats.own import is_own_sheet
from doems.reading.layout.general import general_table
from doems.reading.layout.guesses import with_guessed_roles
from doems.reading.layout.roles import Roles, roles_of, with_stated_roles
from doems.reading.layout.stacking import stacked
from doems.reading.layout.table import Table
from doems.reading.layout.worksheets import with_worksheet_roles
from doems.reading.levels.qpcr import about_cycles, as_relative_amounts, cycles_mentioned
from doems.reading.levels.refusals import holds_measurements, looks_like_design
from doems.reading.levels.scale import Scale
from doems.reading.levels.scales import scales_of
from doems.reading.levels.settings import with_set_levels
from doems.reading.options import Options
from doems.reading.samples.keys import with_keys
from doems.reading.samples.sample_sheet import with_sample_sheet

# The most nodes of a table of measurements, which a graded model can take. Any other has MAX_N.
MAX_MEASURED = 200


@dataclass(frozen=True)
class Reading:
    """It may hold faults, such as a cell with no level: `experiments_in` refuses those."""

    options: Options
    table: Table
    roles: Roles
    scales: Mapping[str, Scale]  # for each node; none if there are too many
    notices: tuple[str, ...]

    @property
    def sheet(self) -> Sheet:
        """The file's cells, without the nodes that were not kept."""
        return self.table.source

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
        if self.table.transposed:  # The blank lines between a few of many genes mean nothing.
            rows = [row._replace(number=number) for number, row in enumerate(rows, 1)]
        return Sheet(rows).as_text()


def reading_of(sheet: Sheet, options: Options) -> Reading:
    if not sheet.rows:
        raise InputError("There are no experiments: the input is empty.")
    notices = list(sheet.notices)
    table = known_table(sheet, options, notices) or general_table(sheet, options, notices)
    table = _with_all_roles(table, options, notices)
    roles = with_set_levels(roles_of(table, options, notices), options, is_ours=is_own_sheet(sheet))
    cycles = cycles_mentioned(sheet)
    table, roles = as_relative_amounts(table, roles, options, notices, mentions_cycles=bool(cycles))
    scales = scales_of(table, roles, options, notices) if len(roles.inputs) <= MAX_MEASURED else {}
    notices += doubts(table, roles, scales, options)
    notices += about_cycles(cycles, roles, scales, options)
    return Reading(options, table=table, roles=roles, scales=scales, notices=tuple(notices))


def _with_all_roles(table: Table, options: Options, notices: list[str]) -> Table:
    """A role is decided once: by the user, or else by the format, or else by a guess."""
    if options.sample_sheet:
        table = with_sample_sheet(table, options, notices)
    table = with_stated_roles(table, options)
    if table.is_exact:
        return with_guessed_roles(table, options, notices)
    if not table.was_long:
        table = stacked(with_worksheet_roles(table, options, notices), options, notices)
    return with_keys(with_stated_roles(table, options), options, notices)
