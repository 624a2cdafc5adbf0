"""The rows behind an edge of a fit."""

import numpy as np

from doems.fitting.data import OutputData


def closest_contrasts(data: OutputData, source: int, most: int = 4) -> tuple[int, ...]:
    """Pairs of rows that differ in the source and the outcome, and in the fewest other nodes."""
    settings, levels, rows = data.inputs[data.firsts], data.levels(), data.rows[data.firsts]
    differ = (settings[:, source, None] < settings[:, source]) & (levels[:, None] != levels)
    low, high = np.nonzero(differ)
    settings = settings[:, data.nodes].astype(np.int8)
    distances = (settings[low] != settings[high]).sum(axis=1)
    closest = np.flatnonzero(distances == distances.min(initial=settings.shape[1]))[:most]
    return tuple(dict.fromkeys(rows[np.ravel([low[closest], high[closest]], "F")].tolist()))
