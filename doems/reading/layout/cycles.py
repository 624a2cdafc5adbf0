"""Numbers that stand for no signal among the Ct values of qPCR."""

from collections import Counter
from dataclasses import replace

from doems.reading.advice import routine
from doems.reading.layout.table import Column
from doems.reading.values import UNDETERMINED, number_in

# Most runs end at one of these cycles, and some machines write 999 instead.
_USUAL_ENDS = (40, 45, 50, 999)
# The shortest runs, those of the BioMark, are read up to about this cycle.
_FEWEST_CYCLES = 24


def with_last_cycle_silent(columns: list[Column], notices: list[str]) -> list[Column]:
    """Many tables give a well whose signal never rose the number of the run's last cycle."""
    counts = Counter(cell for column in columns for cell in column.cells)
    numbers = {cell: x for cell in counts if (x := number_in(cell)) is not None}
    last = max(numbers.values(), default=0)
    silent = {cell for cell, x in numbers.items() if x == last}
    # Among measurements with decimals, a whole number that recurs at the top is no chance.
    recurs = last >= _FEWEST_CYCLES and not last % 1 and sum(map(counts.__getitem__, silent)) > 2
    have_decimals = 2 * sum(bool(x % 1) for x in numbers.values()) > len(numbers)
    if not (last in _USUAL_ENDS or (recurs and have_decimals)):
        return columns
    notices.append(routine(f"{last:g} is the highest value, and was read as no signal."))
    return [
        replace(c, cells=[UNDETERMINED if x in silent else x for x in c.cells]) for c in columns
    ]
