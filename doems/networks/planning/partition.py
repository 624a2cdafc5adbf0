"""The likely rules, in groups that the batch so far does not tell apart.

An experiment's gain is the entropy of its outcomes within those groups, summed over the outputs.
That is what it adds to the joint entropy of the batch.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.splitting import split_entropy
from doems.networks.models.interface import Observer
from doems.networks.models.logic.prior import ParentPrior
from doems.networks.models.logic.rule_set import Rules, joined

# An output's rule counts as settled once the batch leaves less than this share of its entropy.
_SETTLED = 0.1
# Further tests of a settled rule count for this share of what they did. They still count, because
# the answers will be noisy, and the true rule may not be among the rivals.
_RETEST_WEIGHT = 0.3
# If the user cares about only some edges into an output, all else about its rule has this weight.
_UNFOCUSED_WEIGHT = 0.05


class Hypotheses(NamedTuple):
    """One output's rules. `sources` are the inputs whose edges matter; none if all of it does."""

    rules: Rules
    weights: Array
    sources: tuple[int, ...] = ()
    parent_prior: ParentPrior | None = None  # to put its rules into words


class Partition:
    """`owners` has each rule's output, and `groups` its group among that output's rules.

    The `observer` says in which state an experiment lets the rules act, and which outcomes are
    seen. Without one, the experiment is that state, and all of them are.
    """

    def __init__(self, questions: Sequence[Hypotheses], observer: Observer | None = None) -> None:
        self._observer = observer
        self.questions, self.rules = questions, joined([q.rules for q in questions])
        self.weights = np.concatenate([q.weights for q in questions])
        self.owners = np.repeat(np.arange(len(questions)), [len(q.rules) for q in questions])
        self.groups, self._output_weights = self.owners, np.ones(len(questions))
        self._parent_sets = np.concatenate([_parent_codes(q) for q in questions])
        self._focused = np.array([bool(q.sources) for q in questions])
        self._outcomes: list[Array] = []
        self._first_entropies = self._entropies_left()
        self._regroup()

    def outcomes(self, points: Array) -> Array:
        """[rule, point]: the level that each rule predicts, or 0 where it would not be seen."""
        if not self._observer:
            return self.rules.levels_at(points)
        states, seen = self._observer(points)
        return np.asarray(self.rules.levels_at(states) * seen.T[self.owners])

    def gains(self, points: Array) -> Array:
        """The weighted bits that each of these experiments would add to the batch."""
        gains, levels = np.zeros(len(points)), self.outcomes(points)
        split_entropy(
            levels, *self._entropy_terms, np.empty((self.rules.levels, len(points))), gains
        )
        return gains

    def information(self, levels: Array) -> Array:
        """Each rule's part in what these outcomes add on the questions asked."""
        alike = self.surprisals(_refined(self.groups, self._parent_sets), levels)
        return self.surprisals(self.groups, levels) - alike * self._focused[self.owners]

    def surprisals(self, groups: Array, levels: Array) -> Array:
        """Each rule's part in the entropy of the outcome within groups."""
        parts = groups * self.rules.levels + levels
        odds = np.bincount(groups, self.weights)[groups] / np.bincount(parts, self.weights)[parts]
        return np.asarray(self.weights * np.log2(odds))

    def split_by(self, point: Array) -> None:
        self._outcomes.append(self.outcomes(point[None])[:, 0])
        self.groups = _refined(self.groups, self._outcomes[-1])
        self._regroup()

    def reopen_settled(self, random: np.random.Generator) -> None:
        """For each settled output, forget all but a few of the experiments so far.

        Its rivals then share groups again, so that later experiments test them in other states.
        """
        settled = (self._entropies_left() < _SETTLED * self._first_entropies) & (
            self._first_entropies > 1e-9
        )
        if settled.any():
            self._output_weights[settled] *= _RETEST_WEIGHT
            groups, count = self.owners, len(self._outcomes)
            for kept in random.permutation(count)[: min(count // 2, 3)]:
                groups = _refined(groups, self._outcomes[kept])
            self.groups = _refined(self.owners, np.where(settled[self.owners], groups, self.groups))
            self._regroup()

    def _entropies_left(self) -> Array:
        totals = np.bincount(self.groups, self.weights)[self.groups]
        return np.bincount(self.owners, self.weights * np.log2(totals / self.weights))

    def _regroup(self) -> None:
        """List the groups whose entropies add up to a gain, each with its factor, for the kernel.

        What an outcome says about some edges is its entropy, less its entropy among rules that
        agree on those edges. So under a focus, such finer groups enter with a negative factor.
        """
        alike = np.flatnonzero(self._focused[self.owners])
        members = np.concatenate([np.arange(len(self.owners)), alike])
        finer = len(self.owners) + _refined(self.groups, self._parent_sets)[alike]
        groups = np.concatenate([self.groups, finer])
        factors = self._output_weights[self.owners[members]]
        factors[len(self.owners) :] *= _UNFOCUSED_WEIGHT - 1
        order = np.argsort(groups, kind="stable")
        order = order[np.bincount(groups)[groups[order]] > 1]
        starts = np.flatnonzero(np.diff(groups[order], prepend=-1, append=-1))
        starts = starts if len(order) else np.zeros(1, np.intp)
        self._entropy_terms = (
            members[order],
            self.weights[members[order]],
            starts,
            factors[order][starts[:-1]],
        )


def partitions(questions: Sequence[Hypotheses], observers: Sequence[Observer]) -> list[Partition]:
    return [Partition(questions, observer) for observer in observers] or [Partition(questions)]


def _parent_codes(question: Hypotheses) -> Array:
    """The same number for rules that agree on which of the edges that matter they have."""
    bits = np.zeros((question.rules.n, 3))
    bits[list(question.sources)] = 2.0 ** np.arange(len(question.sources))[:, None]
    return np.unique(question.rules.total(bits), return_inverse=True)[1]


def _refined(groups: Array, labels: Array) -> Array:
    """The groups, each split further by these labels."""
    return np.unique(groups * (int(labels.max()) + 1) + labels, return_inverse=True)[1]
