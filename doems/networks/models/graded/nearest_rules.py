"""The logical rules that come nearest to a graded node."""

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.trees import MINUS, PLUS
from doems.networks.models.graded.regulators import Networks
from doems.networks.models.graded.settling import resting_levels
from doems.networks.models.graded.values import Values
from doems.networks.models.logic.prior import ParentPrior, TruthTable
from doems.networks.models.logic.truth_tables import table_rule
from doems.networks.models.logic.weighted import WeightedRules, merged_rules

# A rule keeps a draw's strongest inputs, as long as its table has no more settings than this.
_MOST_SETTINGS = 32


def nearest_rules(
    values: Values, networks: Networks, priors: list[ParentPrior], given: dict[int, TruthTable]
) -> list[WeightedRules]:
    """Each draw gives a rule: the level at which the node rests, with each input at a level.

    A draw with just the inputs and signs of the user's rule counts for that rule. Sums of effects
    cannot tell "and" from "or" well enough to overturn it.
    """
    evidence, found = values.evidence, []
    (weights, intercepts), (centres, deviations) = resting_levels(networks), values.output_scale
    for output, prior in enumerate(priors):
        cuts = (evidence.cuts[output] - centres[output]) / deviations[output]
        tables: dict[tuple[tuple[int, ...], bytes], Array] = {}
        keys, users = [], given.get(output)
        users_signs = _signs_of(users, prior) if users else None
        for slopes, intercept, wiring in zip(
            weights[:, output], intercepts[:, output], networks.wirings[:, output], strict=True
        ):
            inputs = strongest_inputs(slopes, wiring, values)
            if users and users_signs == {
                3 * j + (PLUS if slopes[j] > 0 else MINUS) for j in np.flatnonzero(wiring)
            }:
                inputs, table = np.array(users.inputs, int), users.table
            else:
                table = np.searchsorted(cuts, _resting_values(values, slopes, intercept, inputs))
            keys.append(key := (tuple(inputs.tolist()), table.tobytes()))
            tables[key] = np.asarray(table)
        rules = [table_rule(table, inputs, prior) for (inputs, _), table in tables.items()]
        found.append(
            merged_rules(rules, np.array([keys.count(key) for key in tables], float), prior)
        )
    return found


def strongest_inputs(slopes: Array, wiring: Array, values: Values) -> Array:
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


def _signs_of(rule: TruthTable, prior: ParentPrior) -> set[int]:
    """3 × input + sign, for each of its inputs."""
    return set(table_rule(rule.table, rule.inputs, prior).edges[1].tolist())
