"""A table that holds every setting, and does not conflict, is taken at its word.

Each row is then the only witness to its setting, so only the prior could overrule it. That is
allowed just where a few rows stand against a rule that many others confirm.
"""

from dataclasses import replace
from math import log

import numpy as np

from doems._kernels.jit import Array
from doems.inference.likelihood import LevelLikelihood
from doems.inference.posterior import Belief
from doems.inference.rules import joined
from doems.inference.tables import spelt_out

# The odds that such a table's own rule is given against all others.
ODDS = 99
_ROWS_FOR_A_SLIP = 32


def at_its_word(belief: Belief, points: Array, outcomes: Array) -> Belief | None:
    """The belief with the table's own rule on top; None if there is nothing to change."""
    rules = belief.rules
    own = spelt_out(points, outcomes, rules.levels)
    if own is None or not isinstance(belief.rows, LevelLikelihood):
        return None
    misses, best = (rules.levels_at(points) != outcomes).sum(axis=1), belief.likeliest(1)[0]
    settings, ignored = rules.levels**rules.n, rules.n - rules.sizes[best]
    slips = max(settings // _ROWS_FOR_A_SLIP, int(settings >= 16 and ignored >= 2))
    if 0 < misses[best] <= slips:
        return None
    if misses.min():
        rules, misses = joined([rules, own]), np.append(misses, 0)
    scales, table = belief.rows.weigh(rules)
    with np.errstate(divide="ignore"):
        scores = belief.wiring.of(rules) + rules.stands_for + scales + np.log(table @ belief.odds)
    place = misses.argmin()
    lead = scores[place] - np.logaddexp.reduce(scores[misses > 0])
    if lead == -np.inf:  # it is against what the user knows
        return None
    if lead > log(ODDS) and rules is belief.rules:
        return None
    scales[place] += max(0, log(ODDS) - lead)
    return replace(belief, rules=rules, scales=scales, table=table)
