"""One reader for users' tables: file → cells → layout → levels → experiments."""

from doems.reading.advice import (
    AS_SERIES,
    AS_STEADY,
    NODES_IN_COLUMNS,
    NODES_IN_ROWS,
    Advice,
    Remedy,
    is_routine,
    remedies_of,
    routine,
)
from doems.reading.cells.decoding import decode
from doems.reading.cells.sheet import Sheet
from doems.reading.cells.sources import (
    Source,
    check_file_size,
    first_bytes,
    is_packed,
    sheet_of,
    unpacked,
)
from doems.reading.experiments import (
    Experiments,
    advice_in,
    experiments_in,
    records_in,
    require_outputs,
    with_notice,
)
from doems.reading.formats.own import is_own_sheet
from doems.reading.layout.headings import ID_TITLE
from doems.reading.levels.factors import own_levels
from doems.reading.levels.measurements import level_text, levels_of
from doems.reading.levels.splits import UNCLEAR_SPLIT
from doems.reading.options import (
    FILE,
    LAYOUT,
    READING_OPTIONS,
    ROLES,
    VALUES,
    Options,
    checked_options,
    options_in,
    roles_text,
)
from doems.reading.patterns import FIELDS, with_fields
from doems.reading.readers import as_experiments, parse_experiments, read_experiments
from doems.reading.reading import Reading, reading_of
from doems.reading.records import Records, Step
from doems.reading.responses import measured_responses
from doems.reading.runs import Runs, runs_in
from doems.reading.samples.sample_sheet import sample_sheet_text
from doems.reading.sheets.planned import (
    blank_sheet,
    clean_sheet,
    continued_sheet,
    sheet_header,
    steady_sheet,
)
from doems.reading.sheets.worksheet import worksheet
from doems.reading.summary import ShownCell, scale_text, shown_cell, summary_of
from doems.reading.transitions import MISSING, Transitions, fingerprint, transitions_of
from doems.reading.values import is_missing, number_in, unguarded

__all__ = [
    "AS_SERIES",
    "AS_STEADY",
    "FIELDS",
    "FILE",
    "ID_TITLE",
    "LAYOUT",
    "MISSING",
    "NODES_IN_COLUMNS",
    "NODES_IN_ROWS",
    "READING_OPTIONS",
    "ROLES",
    "UNCLEAR_SPLIT",
    "VALUES",
    "Advice",
    "Experiments",
    "Options",
    "Reading",
    "Records",
    "Remedy",
    "Runs",
    "Sheet",
    "ShownCell",
    "Source",
    "Step",
    "Transitions",
    "advice_in",
    "as_experiments",
    "blank_sheet",
    "check_file_size",
    "checked_options",
    "clean_sheet",
    "continued_sheet",
    "decode",
    "experiments_in",
    "fingerprint",
    "first_bytes",
    "is_missing",
    "is_own_sheet",
    "is_packed",
    "is_routine",
    "level_text",
    "levels_of",
    "measured_responses",
    "number_in",
    "options_in",
    "own_levels",
    "parse_experiments",
    "read_experiments",
    "reading_of",
    "records_in",
    "remedies_of",
    "require_outputs",
    "roles_text",
    "routine",
    "runs_in",
    "sample_sheet_text",
    "scale_text",
    "sheet_header",
    "sheet_of",
    "shown_cell",
    "steady_sheet",
    "summary_of",
    "transitions_of",
    "unguarded",
    "unpacked",
    "with_fields",
    "with_notice",
    "worksheet",
]
