"""A design in its factors' own levels, with the responses to fill in."""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

from doems.algebra import Names
from doems.errors import InputError
from doems.reading.experiments import Experiments, records_in
from doems.reading.levels.factors import places_of
from doems.reading.records import Records
from doems.reading.sheets.identifiers import CleanTable, identifiers_of, with_identifiers
from doems.reading.sheets.planned import sheet_header
from doems.reading.values import unguarded
from doems.wording import listing

_ORDERS = ("StdOrder", "RunOrder")


def worksheet(
    names: Names,
    settings: Iterable[Sequence[Any]],
    *,
    earlier: Experiments | None = None,
    order: Sequence[str] = (),
) -> CleanTable:
    """A row for each setting, which has a level for each factor as it should be written.

    The runs of an `earlier` table come first, with their responses, labels and identifiers. If it
    has blocks or measured responses, the new runs are a block of their own. `order` is that of the
    factors' words, for the standard order.

    >>> header, rows = worksheet(["Heat"], [[60], [40]])
    >>> header, rows[0]
    (['StdOrder', 'RunOrder', 'Heat', 'ID [id]', 'Response [response]'], [2, 1, 60, 'QGP-01', ''])
    """
    records = records_in(earlier) if earlier else None
    done = _settings_done(records, names) if records else []
    runs = [*done, *map(list, settings)]
    columns = _kept_columns(records, new=len(runs) - len(done)) if records else {}
    if not any(title.endswith(" [response]") for title in columns):
        columns["Response [response]"] = [""] * len(runs)
    standard = _standard_order(runs, order)
    rows = [
        [standard[k], k + 1, *run, *(cells[k] for cells in columns.values())]
        for k, run in enumerate(runs)
    ]
    return with_identifiers(
        [*_ORDERS, *sheet_header(names, ()), *columns],
        rows,
        earlier=identifiers_of(records) if records else (),
    )


def _settings_done(records: Records, names: Names) -> list[list[Any]]:
    if len(names) != len(records.names):
        raise InputError(f"The earlier runs have other factors: {listing(records.names)}.")
    # Typed points have no names of their own, so their factors go by position.
    columns = records.as_written()
    order = names if set(names) == set(records.names) else records.names
    return [list(run) for run in zip(*(columns[name] for name in order), strict=True)]


def _kept_columns(records: Records, new: int) -> dict[str, list[str]]:
    """The blocks, labels and responses, by their titles, with cells for the `new` runs."""
    columns = {}
    blocks = [row.block for row in records.rows]
    measured = any(map(any, records.responses.values()))
    if any(blocks) or (measured and new):
        blocks = blocks if any(blocks) else ["1"] * len(blocks)
        unused = next(str(k) for k in count(len(set(blocks)) + 1) if str(k) not in blocks)
        columns["Block [block]"] = blocks + [unused] * new
    for role in ("ignore", "response"):
        for title, cells in records.labelled(role).items():
            if title not in _ORDERS:
                columns[f"{title} [{role}]"] = [*map(unguarded, cells), *[""] * new]
    return columns


def _standard_order(runs: list[list[Any]], order: Sequence[str]) -> dict[int, int]:
    """Each run's place, from 1, when the first factor changes fastest."""
    factors = [list(map(str, cells)) for cells in zip(*runs, strict=True)]
    places = [places_of(list(dict.fromkeys(cells)), order) for cells in factors]

    def levels(run: int) -> list[Any]:
        return [found.get(cells[run], 0) for cells, found in zip(factors, places, strict=True)]

    ordered = sorted(range(len(runs)), key=lambda run: levels(run)[::-1])
    return {run: place for place, run in enumerate(ordered, 1)}
