"""The terms by which a node may respond to holds and treatments.

There are three kinds: the main effect of each hold, the interaction of each pair, and each hold's
scaling of the response to the others. An inhibitor that halves a node's response to one ligand
tends to halve its response to another. So a scaling, unlike an interaction, says something about
pairs that were never tested.
"""

from dataclasses import dataclass

import numpy as np

from doems._kernels.jit import Array
from doems.networks.models.graded.values import FULL_DOSE, Values
from doems.regression import Prior

# The prior probabilities of the terms were compared on the screens of `tests/graded.py` and on two
# public drug screens. An interaction's depends on whether none, one or both of its holds matter.
MAIN_EFFECT, INTERACTION, SCALING = 0.6, (0.005, 0.02, 0.05), 0.3
# Small effects are either main effects alone, or also the other terms at this share of their size.
_SMALL_SHARE = 0.2
# The ridge of the additive fit that a scaling multiplies. It counts for a fifth of a row.
_RIDGE = 0.2
# These only limit the work.
_MOST_PAIRS, _MOST_SCALINGS = 150, 40


@dataclass(frozen=True, eq=False)
class HoldTerms:
    """A feature is a treatment's dose, from 0 to 1, or a flag for a node held at a level."""

    varied: Array  # which of all features vary in the table
    pairs: Array  # [pair, 2]: places among those
    scaling: Array  # the places of those that may scale the response
    effects: Array  # [output, scaling, feature]: the response to each, where that hold is absent
    centres: Array  # [output, scaling]: that response's mean over the rows that have the hold

    @property
    def prior(self) -> Prior:
        mains, pairs, scalings = len(self.varied), len(self.pairs), len(self.scaling)
        return Prior(
            chances=[[MAIN_EFFECT] * 3] * mains
            + [INTERACTION] * pairs
            + [[SCALING] * 3] * scalings,
            parents=[()] * mains + self.pairs.tolist() + [()] * scalings,
            small=[[1] * mains + [share] * (pairs + scalings) for share in (0, _SMALL_SHARE)],
        )

    def shared_columns(self, features: Array) -> Array:
        """The main effects and interactions, which are the same for every output."""
        varied = features[:, self.varied]
        products = varied[:, self.pairs[:, 0]] * varied[:, self.pairs[:, 1]]
        return FULL_DOSE * np.hstack([varied, products])

    def scaling_columns(self, features: Array, output: int) -> Array:
        """A coefficient of −1 on one of these means that its hold abolishes the response."""
        varied = features[:, self.varied]
        responses = varied @ self.effects[output].T - self.centres[output]
        return np.asarray(varied[:, self.scaling] * responses)


def features_of(values: Values, holds: Array, doses: Array | None) -> Array:
    evidence = values.evidence
    treated = (values.of_holds(holds, doses) - values.control)[:, evidence.treatments]
    nodes = holds[:, ~evidence.treatments]
    return np.hstack([treated / FULL_DOSE, *(nodes == level for level in range(evidence.levels))])


def hold_terms(features: Array, outcomes: Array, treatments: int) -> HoldTerms:
    """The terms that a table can tell about, from features[row, _] and outcomes[row, output].

    The first `treatments` features are those of treatments.
    """
    varied = np.flatnonzero((features != features[:1]).any(axis=0))
    features = features[:, varied]
    present = np.unique(features != 0, axis=0).astype(float)
    # A scaling shows only if its hold was tried in two different contexts or more.
    scaling = np.flatnonzero(present.sum(axis=0) > 1)[:_MOST_SCALINGS]
    effects = np.zeros((outcomes.shape[1], len(scaling), len(varied)))
    centres = np.zeros(effects.shape[:2])
    for place, feature in enumerate(scaling):
        # Rows with the hold are left out, or the column would give their own outcomes away.
        if (absent := features[:, feature] == 0).any():
            effects[:, place] = _additive_effects(features[absent], outcomes[absent])
            centres[:, place] = effects[:, place] @ features[~absent].mean(axis=0)
    pairs = _commonest_pairs(present, is_treatment=varied < treatments)
    return HoldTerms(varied, pairs, scaling, effects, centres)


def _additive_effects(features: Array, outcomes: Array) -> Array:
    """[output, feature], by a ridge regression in which an empty cell is at its column's mean."""
    seen, centred = np.isfinite(outcomes), features - features.mean(axis=0)
    means = np.nansum(outcomes, axis=0) / seen.sum(axis=0).clip(1)
    gram = centred.T @ centred + _RIDGE * np.eye(features.shape[1])
    return np.linalg.solve(gram, centred.T @ np.where(seen, outcomes - means, 0)).T


def _commonest_pairs(present: Array, is_treatment: Array) -> Array:
    """Two treatments that no row combines count too, as their interaction widens the interval."""
    first, second = np.triu_indices(present.shape[1], 1)
    together = (present.T @ present)[first, second]
    wanted = np.flatnonzero((together > 0) | (is_treatment[first] & is_treatment[second]))
    kept = wanted[np.argsort(-together[wanted], kind="stable")[:_MOST_PAIRS]]
    return np.column_stack([first[kept], second[kept]])
