"""Beliefs about the cells themselves: empty ones, and in a series those that were misread.

A wrong cell in a series spoils two steps: it is one's outcome and the next one's input. So each
output's rules send a message to the cells that they touch, and each output sees the cells as the
table and all other messages have them. This is Pearl's belief propagation, with causal support
from a node's own rule and diagnostic support from the rules that read it.
"""

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import Evidence
from doems.networks.models.logic.rule_set import Rules
from doems.networks.models.rules.likelihood import LevelLikelihood
from doems.reading import MISSING

# With more rows than this the rules are plain without it, and the messages would fill memory.
MOST_ROWS = 1024


class CellBeliefs:
    """What is believed of each input cell, given what was read and the messages so far."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, table = evidence, evidence.table
        self.misread = 0.0  # the share of a series' cells that are wrong
        self._empty = table.inputs == MISSING
        self._measured = ~(self._empty | table.held | evidence.treatments)
        self._observed_at = self.misread, evidence.cells
        self._causal = np.ones(evidence.cells.shape)
        self._messages: dict[int, Array] = {}
        self._diagnostic = np.ones(evidence.cells.shape)

    def beliefs(self) -> Array:
        """[transition, variable, level], not normalised."""
        return np.asarray(self._observed() * self._causal * self._diagnostic)

    def _observed(self) -> Array:
        if self._observed_at[0] != self.misread:
            cells = self.evidence.cells
            blurred = np.where(self._measured[:, :, None], self._blurred(cells), cells)
            self._observed_at = self.misread, blurred
        return self._observed_at[1]

    def _blurred(self, cells: Array) -> Array:
        others = (cells.sum(axis=-1, keepdims=True) - cells) / (self.evidence.levels - 1)
        return np.asarray(cells + self.misread * (others - cells))

    def likelihood(self, output: int) -> LevelLikelihood:
        """An output's rows, without its own messages."""
        evidence = self.evidence
        seen, steady = evidence.outcomes[:, output], evidence.table.steady
        # A steady row's setting holds its outcome, so equal settings are no replicates that agree.
        settings = None if steady.any() else evidence.settings
        kind = evidence.last(output), settings, steady if steady.any() else None
        if not self._messages and not self.misread:
            return LevelLikelihood(evidence.cells, seen, *kind)
        seen = self._blurred(seen)
        steps, cells = self._leading_on(output)
        seen[steps] *= self._diagnostic[cells]
        beliefs = self.beliefs() / self._messages.get(output, 1)
        beliefs *= np.arange(evidence.levels) < evidence.counts[:, None]
        return LevelLikelihood(
            beliefs / beliefs.sum(axis=2, keepdims=True),
            seen / seen.max(axis=1, keepdims=True),
            *kind,
        )

    def _leading_on(self, output: int) -> tuple[Array, tuple[Array, int]]:
        """The steps whose outcome is a later input, and those cells. Knockouts are neither."""
        evidence, last = self.evidence, int(self.evidence.own[output])
        known = evidence.table.outputs[:, output] != MISSING
        empty = self._empty[evidence.following, last]
        steps = np.flatnonzero((evidence.following >= 0) & (known | empty) & (last >= 0))
        return steps, (evidence.following[steps], last)

    def update_messages(
        self, output: int, rows: LevelLikelihood, rules: Rules, weights: Array, noise: Array
    ) -> None:
        channel = rows.grid.channel @ noise
        expected, message = rules.messages(weights, rows.cells, rows.outcomes(channel))
        message = (message / message.max(axis=2, keepdims=True)).clip(1e-4)
        self._diagnostic *= message / self._messages.get(output, 1)
        self._messages[output] = message
        steps, cells = self._leading_on(output)
        causal = rows.passed_on(np.einsum("tf,byf->tby", expected, channel), rows.cells)
        self._causal[cells] = causal[steps]

    def error_chances(self) -> Array:
        """[transition, variable]: the chance that an input's cell is wrong."""
        beliefs = self.beliefs()
        read = np.take_along_axis(beliefs, self.evidence.table.inputs[:, :, None], 2)[:, :, 0]
        return np.where(self._empty, 0, 1 - read / beliefs.sum(axis=2))

    def learn_misread_share(self) -> None:
        """A measurement near its cut is in doubt already, and is not counted again."""
        sure = self._measured & (self.evidence.cells.max(axis=2) > 0.99)
        self.misread = float(self.error_chances()[sure].sum() / max(1, sure.sum()))
