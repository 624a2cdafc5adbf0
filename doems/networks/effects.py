"""Treatments that clearly move a node, whatever the model makes of the path between them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Sign
from doems.networks.evidence import FREE, Evidence

# A diagram's paths run along the edges of at least this probability.
LIKELY = 0.5
# An effect is clear if it is this many standard errors. Among 1,000 pairs of a treatment and a
# node with no effect, chance gives about one so large in ten tables.
_CLEAR = 4.0
# The noise cannot be judged with fewer degrees of freedom than this.
_FEWEST_FREEDOM = 3
_MOST_ROWS = 5000


@dataclass(frozen=True)
class TreatmentEffect:
    """The treatment raises ("+") or lowers ("-") the node's level."""

    treatment: str
    node: str
    sign: Sign

    def __str__(self) -> str:
        return f"{self.treatment} {'raises' if self.sign == '+' else 'lowers'} {self.node}"


def unexplained_effects(evidence: Evidence, edges: Array) -> tuple[TreatmentEffect, ...]:
    """The clear effects that no path along the likely edges[output, input] accounts for."""
    reaches = _reaches(edges >= LIKELY, evidence.own)
    found = sorted(_clear_effects(evidence), key=lambda effect: -abs(effect[2]))
    return tuple(
        TreatmentEffect(evidence.names[column], evidence.outputs[output], "+" if size > 0 else "-")
        for column, output, size in found
        if not reaches[output, column]
    )


def _reaches(edges: Array, own: Array) -> Array:
    """[output, input]: whether a path leads from the input to the output."""
    between_outputs, reaches = (edges[:, own] & (own >= 0)).astype(np.float32), edges
    while ((further := reaches | (between_outputs @ reaches > 0)) != reaches).any():
        reaches = further
    return reaches


def _clear_effects(evidence: Evidence) -> Iterator[tuple[int, int, float]]:
    """A treatment's column, an output, and the effect in standard errors.

    Each output is regressed on all treatments and holds, by least squares.
    """
    if not evidence.treatments.any():
        return
    rows = np.flatnonzero(evidence.ends & evidence.some_rows(_MOST_ROWS))
    holds, treatments = evidence.holds[rows], np.flatnonzero(evidence.treatments)
    of_nodes = holds[:, ~evidence.treatments]
    others = np.hstack([of_nodes == 0, (of_nodes != FREE) & (of_nodes > 0)])
    design = np.column_stack([holds[:, treatments] > 0, others[:, others.any(axis=0)]]).astype(
        float
    )
    for output, values in enumerate(evidence.observed(rows).T):
        if (seen := np.isfinite(values)).sum() <= _FEWEST_FREEDOM or not np.ptp(values[seen]):
            continue
        columns = design[seen] - design[seen].mean(axis=0)
        response = (values[seen] - values[seen].mean()) / np.ptp(values[seen])
        # With a tiny ridge, an effect that the design confounds gets a huge standard error.
        gram = columns.T @ columns
        inverse = np.linalg.inv(gram + 1e-8 * np.eye(len(gram)))
        effects = inverse @ (response @ columns)
        if (freedom := len(response) - 1 - round(np.sum(inverse * gram))) < _FEWEST_FREEDOM:
            continue
        variance = np.sum((response - columns @ effects) ** 2) / freedom + 1e-6
        sizes = (effects / np.sqrt(variance * inverse.diagonal()))[: len(treatments)]
        for place in np.flatnonzero(abs(sizes) >= _CLEAR):
            yield int(treatments[place]), output, float(sizes[place])
