"""With no data yet, the rules to tell apart are drawn from the prior."""

import numpy as np

from doems._kernels.trees import FIRST, NO_EDGE, NODE
from doems.networks.models.logic import prior
from doems.networks.models.logic.rule_set import Rules
from doems.networks.planning.partition import Hypotheses

# So many imaginary outputs each get so many rival rules, of at most so many inputs.
_OUTPUTS, _RULES = 16, 200
_MOST_INPUTS = 5
# The chance that a rule's next test starts a new layer, by giving the other level.
_NEW_LAYER = 0.3


def prior_hypotheses(n: int, levels: int) -> list[Hypotheses]:
    random = np.random.default_rng(0)
    return [
        Hypotheses(_drawn(n, levels, random), np.full(_RULES, 1 / _RULES)) for _ in range(_OUTPUTS)
    ]


def _drawn(n: int, levels: int, random: np.random.Generator) -> Rules:
    """Nested rules that switch between the lowest and the highest level."""
    most = min(n, _MOST_INPUTS)
    shape, places = (_RULES, most), np.arange(most)
    lengths = (random.geometric(1 - prior.FURTHER_INPUT, _RULES) - 1) % most + 1
    flips = random.random(shape) < np.where(places, _NEW_LAYER, 1 - prior.OFF_ON_TOP[0])
    is_on = np.cumsum(flips, axis=1) % 2 == 1
    activates = random.random(shape) < np.where(is_on, prior.ACTIVATING_ON, prior.ACTIVATING_OFF)
    taken = is_on * (levels - 1)
    onward = np.where(places + 1 < lengths[:, None], FIRST + places + 1, levels - 1 - taken)
    nodes = np.zeros(shape, NODE)
    nodes["variable"] = random.random((_RULES, n)).argsort(axis=1)[:, :most]
    nodes["cut"], nodes["high"], nodes["edge"] = random.integers(1, levels, shape), levels, NO_EDGE
    nodes["above"] = np.where(activates == is_on, taken, onward)
    nodes["below"] = np.where(activates == is_on, onward, taken)
    # A few constants, so that a node has to be seen both ways.
    lengths[:levels] = 1
    nodes["above"][:levels, 0] = nodes["below"][:levels, 0] = np.arange(levels)
    kept = nodes[places < lengths[:, None]]
    return Rules(
        n, levels, kept, lengths, np.zeros(_RULES), np.zeros(_RULES, bool), np.zeros(_RULES)
    )
