"""Notices for measured nodes whose levels mean little, or whose cuts could be better."""

from collections.abc import Iterator, Mapping

import numpy as np

from doems._kernels.jit import Array
from doems.reading.advice import Advice, Remedy
from doems.reading.levels.kmeans import cut_between, optimal_cuts
from doems.reading.levels.measurements import levels_of
from doems.reading.levels.scale import Scale
from doems.reading.options import EVERY_NODE, thresholds_text
from doems.reading.values import number_text
from doems.wording import listing

Cuts = tuple[float, ...]

# The start of a notice that does not matter to a model of the values themselves.
UNCLEAR_SPLIT = "No clear split into levels"

# A node is flat if its range is less than this share of its largest magnitude.
_FLAT = 0.1
# Evenly spread values leave 1/k² of their variance within k levels. A clear split leaves at most
# this share of that, and misses no gap of twice the width of those that it uses.
_CLEAR = 0.8
# A gap is wide if it exceeds the standard deviation within levels, if evenly spread values would
# leave it with less than this chance, and if at least this many values lie on either side.
_CHANCE = 0.01
_FEWEST = 3


def about_cuts(scales: Mapping[str, Scale], thresholds: Mapping[str, Cuts]) -> Iterator[str]:
    outside, flat, unclear, better = [], [], [], {}
    for name, scale in scales.items():
        values, cuts = scale.measurements, scale.cuts
        is_cut_by_user = name in thresholds or EVERY_NODE in thresholds
        scaled, levels = values / (np.abs(values).max() or 1), levels_of(values, cuts)
        if is_cut_by_user and not values.min() <= cuts[0] <= cuts[-1] < values.max():
            low, high = (number_text(float(x)) for x in (values.min(), values.max()))
            outside.append(f"{name} ({low} to {high})")
        elif np.ptp(scaled) < _FLAT and not (scale.inverted and np.ptp(values) > 1):
            flat.append(name)
        elif not (is_cut_by_user or scale.inverted) and (
            found := _cuts_on_log_scale(values, scaled, levels)
        ):
            better[name] = found
        elif not _is_clear(scaled, levels):
            unclear.append(name)
    if outside:
        nodes = listing(outside, 32)
        yield f"A threshold lies outside the values, so a level never occurs: {nodes}."
    if flat:
        yield (
            f"Flat, varying by under {_FLAT:.0%}, so the levels may be noise: {listing(flat, 32)}. "
            "Leave such nodes out, or give “thresholds” of your own."
        )
    if unclear:
        yield (
            f"{UNCLEAR_SPLIT}: {listing(unclear, 32)}. Values near a cut could be on "
            "either side of it; “thresholds” sets cuts of your own."
        )
    if better:
        yield Advice(
            f"Skewed, with a clearer split elsewhere on a log scale: {listing(list(better), 32)}. "
            f"To cut there, give “thresholds” as {thresholds_text(better)}.",
            Remedy("Use those cuts", {"thresholds": thresholds_text({**thresholds, **better})}),
        )


def _within(values: Array, levels: Array) -> float:
    """The variance within levels."""
    groups = [values[levels == level] for level in np.unique(levels)]
    return float(sum(len(group) * group.var() for group in groups) / len(values))


def _looseness(values: Array, levels: Array) -> float:
    """About 1 for evenly spread values, and 0 for tight levels."""
    return _within(values, levels) / float(values.var()) * len(np.unique(levels)) ** 2


def _gaps(values: Array, levels: Array) -> tuple[Array, Array]:
    """The gaps between neighbouring values, and which of them hold a cut."""
    return np.diff(np.sort(values)), np.diff(np.sort(levels)) > 0


def _is_clear(values: Array, levels: Array) -> bool:
    """Whether the cuts lie in wide gaps, or else part tight levels and miss no such gap."""
    gaps, cut = _gaps(values, levels)
    wide = gaps**2 > _within(values, levels)
    wide &= (1 - gaps / np.ptp(values)) ** (np.count_nonzero(gaps) - 1) < _CHANCE
    wide[: _FEWEST - 1] = wide[1 - _FEWEST :] = False
    if wide[cut].all():
        return True
    missed = (gaps[wide & ~cut] > 2 * gaps[cut].min()).any()
    return not missed and _looseness(values, levels) <= _CLEAR


def _cuts_on_log_scale(values: Array, scaled: Array, levels: Array) -> Cuts:
    """Those of k-means on the logarithms, if they give other levels, in a better split."""
    if values.min() <= 0:
        return ()
    logs = np.log(values)
    others = levels_of(logs, optimal_cuts(logs, levels.max() + 1))
    if (others == levels).all() or others.max() != levels.max():
        return ()
    (gaps, cut), (_, moved) = _gaps(logs, levels), _gaps(logs, others)
    tighter = _looseness(logs, others) < min(_CLEAR, _looseness(scaled, levels))
    if not (tighter and gaps[moved].min() > gaps[cut].min() and _is_clear(logs, others)):
        return ()
    ordered = np.sort(values).tolist()
    return tuple(cut_between(ordered[k], ordered[k + 1]) for k in np.flatnonzero(moved))
