"""The logical rules that come nearest to a graded node."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.trees import MINUS, PLUS
from doems.networks.models.graded.regulators import Networks
from doems.networks.models.graded.settling import resting_terms
from doems.networks.models.graded.values import Values
from doems.networks.models.logic.prior import ParentPrior, TruthTable
from doems.networks.models.logic.truth_tables import table_rule
from doems.networks.models.logic.weighted import WeightedRules, merged_rules

# A rule keeps a draw's strongest inputs, as long as its table has no more settings than this.
_MOST_SETTINGS = 32


def nearest_rules(
    values: Values, networks: Networks, priors: list[ParentPrior], given: Mapping[int, TruthTable]
) -> list[WeightedRules]:
    """Each draw gives a rule: the level at which the node rests, with each input at a level.

    A draw with just the inputs and signs of the user's rule counts for that rule. Sums of effects
    cannot tell "and" from "or" well enough to overturn it.
    """
    evidence, found = values.evidence, []
    (weights, intercepts), (centres, deviations) = resting_terms(networks), values.output_scale
    for output, prior in enumerate(priors):
        cuts = (evidence.cuts[output] - centres[output]) / deviations[output]
        users = given.get(output)
        users_edges = _edges_of(users, prior) if users else None
        rules, votes = {}, Counter[tuple[bytes, bytes]]()
        for draw, wiring in enumerate(networks.wirings[:, output]):
            slopes = weights[draw, output]
            edges = 3 * np.flatnonzero(wiring) + np.where(slopes[wiring] > 0, PLUS, MINUS)
            if users and set(edges.tolist()) == users_edges:
                inputs, table = np.array(users.inputs, int), users.table
            else:
                inputs = strongest_inputs(slopes, wiring, values)
                resting = _resting_values(values, slopes, intercepts[draw, output], inputs)
                table = np.asarray(np.searchsorted(cuts, resting))
            if (key := (inputs.tobytes(), table.tobytes())) not in rules:
                rules[key] = table_rule(table, inputs, prior)
            votes[key] += 1
        found.append(merged_rules(list(rules.values()), np.array(list(votes.values())), prior))
    return found


def strongest_inputs(slopes: Array, wiring: Array, values: Values) -> Array:
    """As many of the inputs that `wiring` marks as a rule can hold."""
    inputs = np.flatnonzero(wiring)
    inputs = inputs[np.argsort(-abs(slopes[inputs]), kind="stable")]
    most_levels = np.maximum.accumulate(values.evidence.counts[inputs]).astype(float)
    return np.sort(inputs[most_levels ** np.arange(1, len(inputs) + 1) <= _MOST_SETTINGS])


def _resting_values(values: Values, slopes: Array, intercept: float, inputs: Array) -> Array:
    """An axis for each of these inputs. The others stay at their means."""
    means = values.means
    table = np.array(intercept + slopes @ means)
    for j in inputs:
        at_level = values.at_level[j, : values.evidence.counts[j]]
        table = np.add.outer(table, slopes[j] * (at_level - means[j]))
    return table


def _edges_of(rule: TruthTable, prior: ParentPrior) -> set[int]:
    """3 × input + sign, for each of its inputs."""
    return set(table_rule(rule.table, rule.inputs, prior).edges[1].tolist())
