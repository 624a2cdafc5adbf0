"""A table is read once, and not again for each page of its result."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from typing import Any, NamedTuple

from doems import Experiments, InputError
from doems.reading import (
    Options,
    Reading,
    Sheet,
    checked_options,
    experiments_in,
    is_packed,
    reading_of,
    sheet_of,
)
from doems_site.serving.questions import recall

# A shorter text is read in under 0.1 s, which is not worth a job. One of 200 kB takes 0.6 s.
_WORTH_A_JOB = 20_000


class Table(NamedTuple):
    """As far as it could be read, with the fault that stopped that."""

    sheet: Sheet | None = None
    reading: Reading | None = None
    experiments: Experiments | None = None
    fault: InputError | None = None


def read_table(content: bytes | str, options: Mapping[str, Any]) -> Table:
    """A faulty option is refused, but the table is read without it too, so that it can be shown."""
    try:
        table = kept_table(content, checked_options(**options))
    except InputError as fault:
        table = Table(fault=fault)
    if table.fault is None:
        return table
    fault_found = copy(table.fault)  # Other requests share the one that was kept.
    if table.reading is None and fault_found.field in options:
        others = {name: value for name, value in options.items() if name != fault_found.field}
        without = read_table(content, others)
        table = without._replace(sheet=without.sheet or table.sheet)
    return table._replace(experiments=None, fault=fault_found)


def kept_table(content: bytes | str, options: Options) -> Table:
    is_quick = len(content) < _WORTH_A_JOB and not is_packed(content)
    return recall(_read, content, options, quick=is_quick)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Reading makes no cycles, and a search for them among millions of cells takes seconds."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@_without_collecting()
def _read(content: bytes | str, options: Options) -> Table:
    table = Table(sheet := sheet_of(content, options))
    try:
        table = table._replace(reading=(reading := reading_of(sheet, options)))
        return table._replace(experiments=experiments_in(reading))
    except InputError as fault:
        return table._replace(fault=fault.with_traceback(None))
