"""A table's rows as arrays of inputs and outcomes, for the methods that weigh noisy evidence."""

from collections.abc import Mapping
from hashlib import sha256
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.reading.experiments import Experiments, observations_of

MISSING = -1


class Transitions(NamedTuple):
    """One entry for each input that has an outcome. Repeats and conflicts are all kept."""

    rows: Array  # the user's number for the row of each input
    outcome_rows: Array  # and for the row of its outcome: in a series, the next input's row
    inputs: Array  # transitions × names, MISSING for an empty cell
    outputs: Array  # transitions × outputs, MISSING if empty or knocked out
    measured_inputs: Array  # the values behind discretised levels, and NaN elsewhere
    measured_outputs: Array
    cuts: Mapping[str, tuple[float, ...]]  # for each discretised node
    series: bool


def transitions_of(experiments: Experiments) -> Transitions:
    observations, _ = observations_of(experiments)
    rows = np.array([o.row for o in observations])
    inputs = np.array([o.point for o in observations])
    levels = [[MISSING if x is None else x for x in o.outputs] for o in observations]
    outputs = np.array(levels, np.int64)
    series = any(notice.startswith("Read as a time series") for notice in experiments.notices)
    unmeasured = np.full(inputs.shape, np.nan), np.full(outputs.shape, np.nan)
    return Transitions(rows, rows + series, inputs, outputs, *unmeasured, {}, series)


def fingerprint(experiments: Experiments) -> str:
    """Equal for tables that ask the same question, whatever file or text they came from."""
    content = experiments.points.p, experiments.names, experiments.outputs
    return sha256(repr((content, observations_of(experiments))).encode()).hexdigest()
