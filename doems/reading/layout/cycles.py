"""Numbers that stand for no signal among the Ct values of qPCR."""

from dataclasses import replace

import numpy as np

from doems._kernels.jit import Array
from doems.reading.advice import routine
from doems.reading.layout.table import Column
from doems.reading.values import UNDETERMINED, number_in

# Most runs end at one of these cycles, and some machines write 999 instead.
_USUAL_ENDS = (40, 45, 50, 999)
# The shortest runs, those of the BioMark, are read up to about the first of these cycles.
_FEWEST_CYCLES, _MOST_CYCLES = 24, 50


def with_last_cycle_silent(columns: list[Column], notices: list[str]) -> list[Column]:
    """Many tables give a well whose signal never rose the number of the run's last cycle."""
    numbers = {cell: number_in(cell) for column in columns for cell in set(column.cells)}
    values = np.array([numbers[cell] for column in columns for cell in column.cells], float)
    values = values[np.isfinite(values)]
    last = values.max(initial=0)
    if not (last in _USUAL_ENDS or has_ceiling(values)):
        return columns
    notices.append(routine(f"{last:g} is the highest value, and was read as no signal."))
    return [
        replace(c, cells=[UNDETERMINED if numbers[x] == last else x for x in c.cells])
        for c in columns
    ]


def has_ceiling(values: Array) -> bool:
    """Among measurements with decimals, a whole number that recurs at the top is no chance."""
    last, different = values.max(initial=0), np.unique(values)
    recurs = last >= _FEWEST_CYCLES and not last % 1 and (values == last).sum() > 2
    return bool(recurs and 2 * np.count_nonzero(different % 1) > len(different))


def look_like_cycles(values: Array) -> bool:
    """Whether these could be Ct values that nothing calls so."""
    return 0 < values.min() <= values.max() <= _MOST_CYCLES and has_ceiling(values)
