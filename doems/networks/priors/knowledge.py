"""Known edges as the factors and constraints that inference takes."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from doems.algebra import Names
from doems.errors import InputError
from doems.networks.models.logic.prior import MOST_INPUTS, Knowledge
from doems.networks.models.logic.rule_set import SIGNS
from doems.networks.priors.paths import KnownEdge
from doems.networks.priors.relations import MODES
from doems.reading import routine
from doems.wording import count_of, listing

# How many times likelier a favoured edge is than another, before any row is seen. It is a
# convention: strong enough to break a tie, and weak enough for a few clear rows to overturn.
FAVOUR = 10
_KINDS = {mode: mode for mode in MODES} | {"only": "as the only ones allowed"}


def knowledge_of(
    given: list[KnownEdge], names: Names, outputs: Names, levels: int, place: Callable[[int], str]
) -> tuple[Knowledge, list[str]]:
    """The knowledge, and notices. `place` says where an edge's origin is."""
    edges = {edge[:4]: edge for edge in reversed(given) if edge.target in outputs}.values()
    marked = {kind: np.zeros((len(outputs), len(names), len(SIGNS)), bool) for kind in MODES}
    for edge in edges:
        signs = slice(None) if edge.sign == "?" else SIGNS.index(edge.sign)
        marked[edge.mode][outputs.index(edge.target), names.index(edge.source), signs] = True
    for kind in ("favoured", "required", "only"):  # with both signs, an edge may do either
        marked[kind][..., 2] |= marked[kind][..., :2].all(axis=2)
    required = np.asarray(marked["required"].any(axis=2))
    allowed = ~marked["forbidden"] & (marked["required"] | ~required[:, :, None])
    if any(edge.mode == "only" for edge in given):
        allowed &= marked["only"] | marked["required"] | marked["favoured"]
    for edge in reversed(edges):
        signs_left = allowed[outputs.index(edge.target), names.index(edge.source), :2]
        if edge.mode == "required" and not signs_left.any():
            raise InputError(f"{place(edge.origin)}: this edge is required and forbidden.")
    for name, count in zip(outputs, required.sum(axis=1), strict=True):
        if count > MOST_INPUTS[levels]:
            raise InputError(
                f"{name} has {count} required regulators, but a rule on {levels} levels can have "
                f"at most {MOST_INPUTS[levels]}."
            )
    notices: list[str] = []
    if edges:
        pairs = Counter((edge.source, edge.target, edge.mode) for edge in reversed(edges))
        modes = Counter(mode for _, _, mode in pairs)
        kinds = listing([f"{count:,} {_KINDS[mode]}" for mode, count in modes.items()])
        signed = sum(int((m[..., :2].any(axis=2) & ~m[..., 2]).sum()) for m in marked.values())
        notices.append(routine(f"Known edges: {kinds}; {signed or 'none'} with a sign."))
    if unused := len({edge[:2] for edge in given if edge.target not in outputs}):
        left_out = count_of(unused, "known edge")
        notices.append(routine(f"Not used, as the target is no output: {left_out}."))
    if bare := [name for name, row in zip(outputs, allowed, strict=True) if not row.any()]:
        notices.append(f"No edge is allowed into {listing(bare, 32)}, so no rule can use an input.")
    return Knowledge(allowed * np.where(marked["favoured"], FAVOUR, 1.0), required), notices
