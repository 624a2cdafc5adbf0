"""Tables in memory: NumPy arrays and DataFrames. pandas is never imported."""

from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import Any, Protocol, runtime_checkable

import numpy as np

from doems._kernels.jit import Array
from doems.errors import InputError
from doems.reading.cells.sheet import Sheet, check_rectangle, tidy_rows
from doems.reading.cells.workbook_process import cell_text


@runtime_checkable
class DataFrame(Protocol):
    @property
    def columns(self) -> Any: ...
    def to_numpy(self) -> Any: ...


def array_sheet(table: Array | DataFrame) -> Sheet:
    """Rows are numbered as in the table's CSV file: from 1, and the header counts."""
    records = _array_records(table) if isinstance(table, np.ndarray) else _frame_records(table)
    return Sheet(tidy_rows(map(cell_text, record) for record in records))


def _check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        raise InputError(f"A table has rows and columns, but this array's shape is {shape}.")
    check_rectangle(*shape)


def _array_records(array: Array) -> Iterator[Iterable[object]]:
    names = array.dtype.names
    _check_shape((*array.shape, len(names)) if names else array.shape)
    if names:
        yield names
    for row in np.asarray(array) if isinstance(array, np.matrix) else array:
        yield row.tolist()


def _frame_records(frame: Any) -> Iterator[Iterable[object]]:
    _check_shape(frame.shape)
    titles, index = list(frame.columns), getattr(frame, "index", None)
    headers = [titles]
    if any(isinstance(title, tuple) for title in titles):
        headers = list(map(list, zip(*titles, strict=False)))
    if len(headers) > 2:
        raise InputError("The columns have more than two levels of names. Flatten them.")
    index_titles = [] if index is None else list(index.names)
    if index_titles == [None] and all(isinstance(label, Integral) for label in frame.index):
        index_titles = []
    if index_titles or titles != list(range(len(titles))):
        yield from ([*index_titles, *header] for header in headers)
    cells = np.asarray(frame.astype(object) if index is not None else frame.to_numpy())
    for k, row in enumerate(cells):
        labels = frame.index[k] if index_titles else ()
        yield [*(labels if isinstance(labels, tuple) else [labels]), *row]
