"""Where things go in the picture of the correlations between effects."""

from typing import Any

from doems.algebra import Names
from doems.designs import Correlations
from doems_site.rendering.typesetting import plain_term

_SIDE, _LEAST_CELL, _MOST_CELL = 300, 11, 30
_MOST_LETTERS = 24


def heat_map(correlations: Correlations | None, names: Names) -> dict[str, Any] | None:
    """For `workbench/heat_map.html`, which draws the lower triangle and mirrors it."""
    if not (correlations and correlations.effects):
        return None
    effects = [plain_term(str(effect), names) for effect in correlations.effects]
    labels = [e if len(e) <= _MOST_LETTERS else f"{e[:11]}…{e[-12:]}" for e in effects]
    cell = max(_LEAST_CELL, min(_MOST_CELL, _SIDE // len(effects)))
    font, side = min(13, cell - 1), cell * len(effects)
    margin = 10 + round(0.6 * font * max(map(len, labels)))
    cells = []
    for i, row in enumerate(correlations.matrix):
        for j, r in enumerate(row[: i + 1]):
            if r is None and i == j:
                title, kind = f"{effects[i]} is aliased with the mean", "constant"
            elif not r:
                continue
            else:
                title = f"{effects[j]} and {effects[i]}: {r:.2f}".replace("-", "−")
                kind = "self" if i == j else "negative" if r < 0 else "positive"
            opacity = f"{0.1 + 0.9 * abs(r or 1):.2f}"
            cells.append((cell * j, cell * i, kind, opacity, title))
    return {
        "cell": cell,
        "side": side,
        "margin": margin,
        "size": side + margin + 1,
        "font": font,
        "cells": cells,
        "lines": "".join(f"M0,{k}h{side}M{k},0v{side}" for k in range(0, side + 1, cell)),
        "labels": [(label, cell * i + cell // 2) for i, label in enumerate(labels)],
        "summary": correlations.summary(names),
        "left_out": correlations.left_out,
    }
