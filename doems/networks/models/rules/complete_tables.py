"""A table that holds every setting, and does not conflict, spells out a rule of its own.

With no replicates, a row is all that is known of its setting, so only the prior can overrule it.
How far the table is trusted depends on whether a is_near_rival slips would explain it too.
"""

from dataclasses import replace
from math import log

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.trees import MIXED
from doems.algebra import distinct_rows
from doems.networks.evidence import Evidence
from doems.networks.models.logic.rule_set import Rules, joined
from doems.networks.models.logic.truth_tables import complete_table_rule
from doems.networks.models.rules.node_posterior import NodePosterior

# By convention, the table's own rule either gets the first odds against all other rules together,
# or is put just ahead of its likeliest rival by the second.
_SURE, _JUST_AHEAD = 99, 1.2
# With no more settings than this, nothing could show a slip.
_TINY = 9
# With more than this, a rule of no usual form is likelier to be noise.
_SMALL = 32


def with_complete_table(
    posterior: NodePosterior, evidence: Evidence, output: int
) -> NodePosterior | None:
    """The posterior with the table's own rule on top; None if there is nothing to change."""
    rules, parent_prior = posterior.rules, posterior.parent_prior
    if evidence.counts.prod(dtype=float) > len(evidence.following):
        return None
    points, outcomes = evidence.complete_rows(output)
    own = complete_table_rule(points, outcomes, parent_prior)
    if own is None:
        return None
    misses = (rules.levels_at(points) != outcomes).sum(axis=1)
    if misses.min():
        rules, misses = joined([rules, own]), np.append(misses, 0)
    scales, table = posterior.rows.weigh(rules)
    with np.errstate(divide="ignore"):
        scores = parent_prior.of(rules) + scales + np.log(table @ posterior.odds)
    place, rival = misses.argmin(), np.where(misses > 0, scores, -np.inf).argmax()
    repeats = np.bincount(distinct_rows(points)[1])
    settings, is_near_rival = len(repeats), 8 * misses[rival] <= len(points)
    ignored = rules.n - rules.sizes[rival]
    # A tiny or replicated table is trusted. So is one of a usual form, unless a slip or two would
    # explain it with fewer inputs; and so is a small one that no other rule comes near.
    if settings <= _TINY or repeats.min() > 1:
        sure = True
    elif _is_usual(own, points, outcomes):
        sure = not (is_near_rival and ignored and misses[rival] <= max(1, settings // _SMALL))
    elif settings <= _SMALL and not is_near_rival:
        sure = True
    else:
        return None
    others = np.logaddexp.reduce((scores + rules.multiplicity)[misses > 0])
    lift = (others + log(_SURE) if sure else scores[rival] + log(_JUST_AHEAD)) - scores[place]
    is_forbidden, is_on_top = not np.isfinite(lift), lift <= 0 and rules is posterior.rules
    if is_forbidden or is_on_top:
        return None
    scales[place] += max(0, lift)
    return replace(posterior, rules=rules, scales=scales, table=table)


def _is_usual(rule: Rules, points: Array, outcomes: Array) -> bool:
    """Whether it is monotone in each input, or their parity."""
    inputs, signs = np.divmod(rule.edges[1], 3)
    is_parity = np.ptp((points[:, inputs].sum(axis=1) + outcomes) % (outcomes.max() + 1)) == 0
    return bool(is_parity or (signs != MIXED).all())
