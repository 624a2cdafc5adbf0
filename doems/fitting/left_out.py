"""Notices of the rows that empty cells and knockouts keep out of a fit, or nearly did."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names
from doems.reading import Records, Step, routine
from doems.wording import listing, rows_text


def left_out_notices(records: Records, known: Mapping[str, Array]) -> list[str]:
    """`known` marks, for each output, the steps that have a level for all that it may depend on."""
    steps = list(records.steps())
    used = list(compress(steps, np.any(list(known.values()), axis=0)))
    empty = map(routine, _empty_outputs(records.outputs, steps, known))
    return [*empty, *_knockouts(records.names, used)]


def _empty_outputs(
    outputs: Names, steps: Sequence[Step], known: Mapping[str, Array]
) -> Iterator[str]:
    gaps: dict[str, list[int]] = {}
    for place, step in enumerate(steps):
        if None in step.result.outputs:
            for name, level in zip(outputs, step.result.outputs, strict=True):
                if level is None and name in known and known[name][place]:
                    gaps.setdefault(name, []).append(step.result.number)
    for name, rows in gaps.items():
        if len(rows) < known[name].sum():  # one with no value at all is named as not fitted
            yield f"Left out for {name} only, as its cell is empty: {rows_text(rows)}."


def _knockouts(names: Names, steps: Sequence[Step]) -> Iterator[str]:
    steps = [step for step in steps if step.knockouts]
    for place, name in enumerate(names):
        rows = {row.number: row for step in steps if name in step.knockouts for row in step[:2]}
        if rows:
            where = rows_text(sorted(rows))
            text = f"{name} is knocked out in {where}, so those do not count for its own model."
            yield routine(text)
        if active := sorted(number for number, row in rows.items() if row.inputs[place]):
            yield (
                f"{name} is knocked out but not 0 in {rows_text(active)}. "
                "The other nodes' models use that level as it stands."
            )


def empty_input_notices(
    rows: Array, known: Mapping[str, Array], with_gaps: Sequence[str]
) -> Iterator[str]:
    """For a fit over regulators. `with_gaps` are the outputs that count an incomplete row."""
    if with_gaps:
        yield routine(
            f"Rows with an empty input still count for {listing(with_gaps)} where the regulators "
            "have levels. The data set is then the regulators' settings, with other nodes at 0."
        )
    lacking: dict[str, list[str]] = {}
    for name, mask in known.items():
        if not mask.all():
            lacking.setdefault(rows_text(np.sort(rows[~mask]).tolist()), []).append(name)
    for where, names in lacking.items():
        yield routine(
            f"Left out for {listing(names, 32)}, as a regulator's cell is empty: {where}."
        )
