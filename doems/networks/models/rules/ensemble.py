"""Sampled networks, and the states that they settle in."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from doems._kernels import networks as kernels
from doems._kernels.jit import Array
from doems._kernels.trees import FIRST
from doems.networks.evidence import FREE
from doems.networks.models.logic.rule_set import Rules, joined
from doems.networks.models.rules.nested import packed

# Every node is updated this often. One that changes in the last third has not settled.
_SWEEPS = 36


@dataclass(frozen=True, eq=False)
class Ensemble:
    """A state has a place for each input, then one for each output that is no input."""

    rules: Sequence[Rules]  # for each output
    networks: Array  # [network, output]: a place in its rules
    own: Array  # each output's place among the inputs, or −1
    control: Array  # the inputs' levels before an experiment

    @cached_property
    def variables(self) -> Array:
        return np.where(self.own >= 0, self.own, len(self.control) - 1 + np.cumsum(self.own < 0))

    @cached_property
    def _candidates(self) -> kernels.Candidates:
        return candidates_of(self.rules, self.variables)

    @property
    def wirings(self) -> Array:
        """[network, output, input]: whether the network has that edge."""
        masks = self._candidates.inputs[self._candidates.firsts[:-1] + self.networks]
        return np.asarray(masks[..., None] >> np.arange(len(self.control)) & 1 == 1)

    def settled(self, holds: Array, which: slice = slice(None)) -> tuple[Array, Array]:
        """The levels [network, experiment, place], and which outputs keep changing.

        holds[experiment, input] is a level, or FREE. `which` chooses among the networks.
        """
        candidates, levels, extra = self._candidates, self.rules[0].levels, (self.own < 0).sum()
        networks = self.networks[which] + candidates.firsts[:-1]
        holds = np.hstack([holds, np.full((len(holds), extra), FREE)])
        start = np.where(holds == FREE, np.append(self.control, np.zeros(extra, int)), holds)
        states = np.repeat(bit_planes(start, levels)[None], len(networks), axis=0)
        free = in_words(holds[:, self.variables] == FREE)
        changing = np.zeros((len(networks), *free.shape), np.int64)
        work = np.arange(len(self.own)), reach_for(candidates), np.ones(1, np.int64)
        kernels.settle(candidates, networks, free, _SWEEPS, *work, states, changing)
        above = _unpacked(states[..., 1:], len(holds))
        return above.sum(axis=3, dtype=np.int8), _unpacked(changing, len(holds)).astype(bool)


def candidates_of(rules: Sequence[Rules], variables: Array) -> kernels.Candidates:
    every = joined(rules)
    inputs = every.total(np.repeat(2.0 ** np.arange(every.n), 3)).astype(np.int64)
    firsts = np.cumsum([0, *map(len, rules)])
    return kernels.Candidates(every.nodes, every.starts, firsts, inputs, variables)


def reach_for(candidates: kernels.Candidates) -> Array:
    return np.empty(FIRST + np.diff(candidates.starts).max(), np.int64)


def in_words(flags: Array) -> Array:
    """flags[row, …] as [word, …]"""
    return np.array(np.moveaxis(packed(np.moveaxis(flags, 0, -1)), -1, 0), order="C")


def bit_planes(points: Array, levels: int) -> Array:
    """[word, variable, cut]: the points in which the variable is at that cut or above."""
    return in_words(points[:, :, None] >= np.arange(levels))


def _unpacked(words: Array, count: int) -> Array:
    """words[network, word, …] as [network, row, …]"""
    octets = np.array(np.moveaxis(words, 1, -1), order="C").view(np.uint8)
    return np.moveaxis(np.unpackbits(octets, axis=-1, count=count), -1, 1)
