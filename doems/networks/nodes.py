"""What the data say about one output."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names, Polynomial
from doems.limits import MAX_N
from doems.networks.evidence import Evidence
from doems.networks.given import GivenRule
from doems.networks.minimal_sets import MinimalSets, minimal_sets
from doems.networks.models.interface import FittedModel
from doems.networks.models.logic.phrasing import polynomial_of, words_for
from doems.networks.models.logic.rule_set import Rules, certain, joined
from doems.networks.models.logic.truth_tables import table_rule
from doems.networks.models.logic.weighted import WeightedRules
from doems.networks.priors import ModelRule, Prior
from doems.reading import MISSING

MOST_RULES = 5
# Further rules are listed down to this probability.
_WORTH_LISTING = 0.01
# An output is open unless its likeliest rule has this probability.
SETTLED = 0.75
# A constant that misses more than this share of the rows is called no rule at all.
_RULELESS = 0.2


@dataclass(frozen=True, repr=False)
class Rule:
    """One rule that an output may follow."""

    rule: str
    polynomial: Polynomial
    probability: float
    _missed: bytes  # As numbers, the misses in a large table would take hundreds of megabytes.

    @property
    def misses(self) -> tuple[int, ...]:
        """The rows whose outcome it gets wrong. A slow node's late moves are left out."""
        return tuple(np.frombuffer(self._missed, np.int32).tolist())

    def __repr__(self) -> str:
        return f"<Rule {self.rule}: probability {self.probability:.2f}>"


@dataclass(frozen=True, repr=False, eq=False)
class InferredNode:
    """`rules`, `error_rate` and `slow` are probable. The min-sets are exact, and need no prior.

    The min-sets are None if rows conflict, if the nodes are not clearly at levels, or if there are
    more than 32. A signed one holds pairs such as ("Sox2", "+").
    """

    name: str
    _output: int
    _fitted: FittedModel
    _model_rule: ModelRule | None = None

    @property
    def _evidence(self) -> Evidence:
        return self._fitted.evidence

    @property
    def _posterior(self) -> WeightedRules:
        return self._fitted.rules[self._output]

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        posterior, table = self._posterior, self._evidence.table
        places = posterior.likeliest(MOST_RULES)
        places = places[: max(1, (posterior.probabilities[places] >= _WORTH_LISTING).sum())]
        wrong = self._wrong(rules := posterior.rules.take(places))
        return tuple(
            Rule(
                rule=_hedged(
                    words_for(rules, k, self._evidence.names, posterior.parent_prior),
                    is_constant=not rules.sizes[k],
                    wrong=wrong[k, self._evidence.has_outcome[:, self._output]],
                ),
                polynomial=polynomial_of(rules, k, table.p),
                probability=float(posterior.probabilities[place]),
                _missed=np.sort(table.outcome_rows[wrong[k]]).astype(np.int32).tobytes(),
            )
            for k, place in enumerate(places)
        )

    def _wrong(self, rules: Rules) -> Array:
        """[rule, row]: whether the rule misses the row's outcome, whatever its empty cells hold."""
        table = self._evidence.table
        outcomes = table.outputs[:, self._output]
        wrong = rules.levels_at(self._evidence.filled_inputs) != outcomes
        incomplete, read = np.flatnonzero(~self._evidence.is_complete), rules.edges[1] // 3
        gaps = incomplete[(table.inputs[np.ix_(incomplete, read)] == MISSING).any(axis=1)]
        cells = certain(table.inputs[gaps], rules.levels)
        cells[table.inputs[gaps] == MISSING] = 1 / rules.levels
        wrong[:, gaps] = rules.chances(cells)[:, outcomes[gaps], np.arange(len(gaps))] < 1e-9
        wrong &= outcomes != MISSING
        if self.is_slow:
            wrong &= table.steady | (outcomes != table.inputs[:, self._evidence.last(self._output)])
        return np.asarray(wrong)

    def _numbers(self, rows: Array) -> tuple[int, ...]:
        return tuple(sorted(self._evidence.table.outcome_rows[rows].tolist()))

    def _decided_by(self, rule: Rules, source: int) -> Array:
        """The rows with an outcome in which another level of this input would change the rule's."""
        evidence, levels = self._evidence, []
        points = evidence.filled_inputs.copy()
        for level in range(evidence.counts[source]):
            points[:, source] = level
            levels.append(rule.levels_at(points)[0])
        has_outcome = evidence.table.outputs[:, self._output] != MISSING
        return np.asarray((np.ptp(levels, axis=0) > 0) & has_outcome)

    def _rows_behind(self, source: int) -> tuple[int, ...]:
        rules, weights = self._posterior.rules, self._posterior.probabilities
        reads = rules.total(np.repeat(np.arange(rules.n) == source, 3)) > 0
        if not (weights * reads).any():
            return ()
        best = rules.take(
            np.array([(weights * reads).argmax(), np.where(reads, -1, weights).argmax()])
        )
        wrong = self._wrong(best)
        decided = self._decided_by(best.take(np.zeros(1, int)), source) & ~wrong[0]
        return self._numbers(decided & wrong[1]) or self._numbers(decided)

    def _rows_holding(self, source: int) -> tuple[int, ...]:
        table = self._evidence.table
        return self._numbers(table.held[:, source] & (table.outputs[:, self._output] != MISSING))

    @cached_property
    def given(self) -> GivenRule | None:
        """The rule that the user's model has for it, if the prior was a model."""
        if not (model := self._model_rule):
            return None
        posterior, prior = self._posterior, self._posterior.parent_prior
        rule = table_rule(model.table, model.inputs, prior)
        functions = joined([posterior.rules, rule]).functions(prior.counts)
        same = functions[:-1] == functions[-1]
        points = self._evidence.table.inputs
        # An input is tested if it decides the rule's level at two levels of its own.
        seen = {j: points[self._decided_by(rule, j), j] for j in model.inputs}
        untested = tuple(j for j, levels in seen.items() if len(set(levels) - {MISSING}) < 2)
        rival = None if same[posterior.likeliest(1)[0]] else self.rules[0].rule
        probability, misses = posterior.probabilities @ same, self._numbers(self._wrong(rule)[0])
        return GivenRule(model.text, rounded(probability), misses, self._named(untested), rival)

    @cached_property
    def is_open(self) -> bool:
        """Whether the data leave its rule open. A level that never changes shows no rule."""
        best = self._posterior.likeliest(1)[0]
        return bool(
            self._posterior.probabilities[best] < SETTLED or not self._posterior.rules.sizes[best]
        )

    @cached_property
    def error_rate(self) -> float:
        """The estimated share of its outcomes that are wrong."""
        return float(self._fitted.error_rates[self._output])

    @property
    def slow(self) -> float | None:
        """The probability that it takes more than a step to follow its rule; None if no series."""
        if self._evidence.last(self._output) < 0:
            return None
        return self._fitted.slow(self._output)

    @property
    def is_slow(self) -> bool:
        return (self.slow or 0) > 0.5

    @cached_property
    def _sets(self) -> MinimalSets | None:
        if not has_minimal_sets(self._evidence):
            return None
        inputs, outcomes = self._evidence.complete_rows(self._output)
        every = self._evidence.table.outputs[:, self._output]
        if not _varies(outcomes) and _varies(every[every != MISSING]):
            # The complete rows would say that it needs no input, which the others disprove.
            return MinimalSets((), False, (), False, ())
        # In a steady state the node itself would explain every row.
        is_own = np.arange(inputs.shape[1]) == self._evidence.own[self._output]
        return minimal_sets(inputs * ~(is_own & self._evidence.table.steady.all()), outcomes)

    @property
    def minimal_sets(self) -> tuple[Names, ...] | None:
        return tuple(map(self._named, self._sets.plain)) if self._sets else None

    @property
    def signed_minimal_sets(self) -> tuple[tuple[tuple[str, str], ...], ...] | None:
        if self._sets is None:
            return None
        return tuple(tuple((self._evidence.names[j], s) for j, s in it) for it in self._sets.signed)

    @property
    def minimal_sets_complete(self) -> bool:
        """If not, the list holds only the smallest, and may be empty."""
        return self._sets is None or self._sets.plain_complete

    @property
    def signed_minimal_sets_complete(self) -> bool:
        return self._sets is None or self._sets.signed_complete

    @property
    def in_all_minimal_sets(self) -> Names | None:
        return self._named(self._sets.in_all) if self._sets else None

    def _named(self, places: tuple[int, ...]) -> Names:
        return tuple(self._evidence.names[j] for j in places)

    def __repr__(self) -> str:
        return f"<InferredNode {self.name}: {self.rules[0].rule} ({self.rules[0].probability:.2f})>"


def inferred_nodes(fitted: FittedModel, prior: Prior) -> tuple[InferredNode, ...]:
    return tuple(
        InferredNode(name, output, fitted, prior.rules.get(name))
        for output, name in enumerate(fitted.evidence.outputs)
    )


def has_minimal_sets(evidence: Evidence) -> bool:
    """Min-sets are exact statements about levels, which mean little where levels are arbitrary."""
    return evidence.at_levels and len(evidence.names) <= MAX_N


def _varies(levels: Array) -> bool:
    return bool((levels != levels[:1]).any())


def _hedged(words: str, is_constant: bool, wrong: Array) -> str:
    """A constant that misses many rows is what remains when no rule explains them."""
    if is_constant and wrong.sum() > _RULELESS * len(wrong):
        return f"no rule found ({words.replace('always', 'mostly')})"
    return words


def forecasts(fitted: FittedModel, points: Sequence[Array]) -> list[dict[str, dict[int, float]]]:
    """For each point and output, the probability of each level."""
    if not points:
        return []
    evidence = fitted.evidence
    return [
        {
            name: dict(enumerate(map(rounded, chances)))
            for name, chances in zip(evidence.outputs, by_output, strict=True)
        }
        for by_output in fitted.step(certain(np.array(points), evidence.levels)).chances
    ]


def node_dict(node: InferredNode, shown: slice) -> dict[str, Any]:
    plain, signed, in_all = node.minimal_sets, node.signed_minimal_sets, node.in_all_minimal_sets
    return {
        "name": node.name,
        "is_open": node.is_open,
        "error_rate": rounded(node.error_rate),
        "slow": None if node.slow is None else rounded(node.slow),
        "rules": [
            {
                "rule": rule.rule,
                "polynomial": str(rule.polynomial),
                "probability": rounded(rule.probability),
                "misses": list(rule.misses),
            }
            for rule in node.rules[shown]
        ],
        "given": node.given and _given_dict(node.given),
        "minimal_sets": None if plain is None else list(map(list, plain)),
        "minimal_sets_complete": node.minimal_sets_complete,
        "signed_minimal_sets": None if signed is None else list(map(dict, signed)),
        "signed_minimal_sets_complete": node.signed_minimal_sets_complete,
        "in_all_minimal_sets": None if in_all is None else list(in_all),
    }


def _given_dict(given: GivenRule) -> dict[str, Any]:
    lists = {"misses": list(given.misses), "untested": list(given.untested)}
    return vars(given) | lists | {"verdict": given.verdict}


def rounded(number: float | Array) -> float:
    """To six figures, so that the last bits of a sum never show."""
    return float(f"{number:.6g}")
