"""A table's rows as arrays of inputs and outcomes, for the methods that weigh noisy evidence."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from hashlib import sha256
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.reading.experiments import Experiments, records_in
from doems.reading.records import Record, Records, Values
from doems.reading.samples.holds import Holds

MISSING = -1


class Transitions(NamedTuple):
    """One entry for each input with a row for its outcome. Repeats, conflicts and gaps are kept.

    A steady state is its own outcome. Those come after the series, which are in order of time.
    """

    rows: Array  # the user's number for the row of each input
    outcome_rows: Array  # and for the row of its outcome: in a series, the next in time
    inputs: Array  # transitions × names, MISSING for an empty cell
    outputs: Array  # transitions × outputs, MISSING if empty or held
    measured_inputs: Array  # the values behind discretised levels, and NaN elsewhere
    measured_outputs: Array
    cuts: Mapping[str, tuple[float, ...]]  # for each discretised node; above a cut is higher
    series: bool  # whether any entry is a step in time
    p: int = 2
    steady: Array = np.zeros(0, bool)  # for each entry
    held: Array = np.zeros((0, 0), bool)  # transitions × names; never a treatment
    treatments: tuple[str, ...] = ()
    inhibitors: Mapping[str, str] = {}  # treatments, each with its target, measured or not
    inverted: tuple[str, ...] = ()  # nodes whose measurements and cuts are the table's, negated
    blocks: Array = np.zeros(0, np.int64)  # for each entry, numbered from 0 as they first come
    readouts: tuple[str, ...] = ()  # measured nodes that regulate nothing and cannot be held
    # The different doses, lowest first, of each treatment whose numbers are not just 0 and 1.
    # Each row's dose is in `measured_inputs`.
    doses: Mapping[str, tuple[float, ...]] = {}


def transitions_of(experiments: Experiments) -> Transitions:
    records = records_in(experiments)
    sources, results = zip(*records.steps(), strict=True)
    inputs = _levels([row.inputs for row in sources])
    measured_inputs = _values([row.measured_inputs for row in sources], records.names, records)
    if records.steady and not records.series:  # Each row is its own outcome.
        places = [records.names.index(name) for name in records.outputs]
        outputs, measured_outputs = inputs[:, places], measured_inputs[:, places]
    else:
        outputs = _levels([row.outputs for row in results])
        measured_outputs = _values([r.measured_outputs for r in results], records.outputs, records)
    outputs[_held(sources, records.outputs)] = MISSING
    cuts = {
        name: tuple(-x for x in at[::-1]) if name in records.inverted else at
        for name, at in records.cuts
    }
    doses, blocks = {}, dict[str, int]()
    for name in records.treatments:
        place = records.names.index(name)
        given = inputs[:, place] != MISSING
        # Small whole doses are their own levels.
        if name not in (*cuts, *records.settings) and inputs[:, place].max() > 1:
            measured_inputs[given, place] = inputs[given, place]
        values = measured_inputs[:, place]
        if len(different := np.unique(values[np.isfinite(values)])):
            doses[name] = tuple(different.tolist())
    return Transitions(
        rows=np.array([row.number for row in sources]),
        outcome_rows=np.array([row.number for row in results]),
        inputs=inputs,
        outputs=outputs,
        measured_inputs=measured_inputs,
        measured_outputs=np.where(outputs == MISSING, np.nan, measured_outputs),
        cuts=cuts,
        series=any(row is not result for row, result in zip(sources, results, strict=True)),
        p=records.p,
        steady=np.array([row.steady for row in sources]),
        held=_held(sources, records.names),
        treatments=records.treatments,
        inhibitors=dict(records.inhibitors),
        inverted=tuple(name for name in records.inverted if name in cuts),
        readouts=records.readouts,
        doses=doses,
        blocks=np.array([blocks.setdefault(row.block, len(blocks)) for row in results]),
    )


def _held(rows: Sequence[Record], names: Sequence[str]) -> Array:
    kinds: dict[Holds, int] = {}
    places = [kinds.setdefault(row.holds, len(kinds)) for row in rows]
    nodes = ({hold.node for hold in holds} for holds in kinds)
    return np.array([[name in held for name in names] for held in nodes], bool)[places]


def _values(rows: Sequence[Values], names: Sequence[str], records: Records) -> Array:
    if not (records.cuts or records.settings):
        return np.full((len(rows), len(names)), np.nan)
    return np.array(rows, float) * [-1 if name in records.inverted else 1 for name in names]


def _levels(rows: Sequence[Sequence[int | None]]) -> Array:
    return np.nan_to_num(np.array(rows, float), nan=MISSING).astype(np.int64)


def fingerprint(experiments: Experiments) -> str:
    """Equal for tables that ask the same question, whatever file or text they came from."""
    records = records_in(experiments)
    digest = sha256(repr(replace(records, rows=())).encode())
    # A planned sheet holds the labels and the identifiers too.
    keys = ((row[:3], sorted(row.holds), row.labels, row.identifier) for row in records.rows)
    digest.update("".join(map(repr, keys)).encode())
    sides = ["inputs"] if records.has_states else ["inputs", "outputs"]
    for side in sides + [f"measured_{side}" for side in sides if records.cuts]:
        digest.update(np.array([getattr(row, side) for row in records.rows], float).tobytes())
    return digest.hexdigest()
