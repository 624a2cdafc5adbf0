"""What the user already knows about the wiring."""

from collections import Counter

import numpy as np

from doems.algebra import Names
from doems.errors import InputError, excerpt
from doems.inference import MOST_INPUTS, SIGNS, Knowledge
from doems.wording import count_of, listing
from doems.workbench.arguments import argument
from doems.workbench.inferring.edge_lists import MODES, EdgesLike, lines_of, parse_edges

# How many times likelier a favoured edge is than another, before any row is seen.
FAVOUR = 10
_KINDS = {mode: mode for mode in MODES} | {"only": "as the only ones allowed"}


def knowledge_from(
    prior: EdgesLike | None, mode: str, names: Names, outputs: Names, levels: int
) -> tuple[Knowledge, list[str]]:
    """The knowledge, and notices on how it was read."""
    if mode not in MODES:
        raise InputError(f"{excerpt(mode)} is not one of {listing(MODES)}.", "prior_mode")
    with argument("prior"):
        given = [] if prior is None else parse_edges(lines_of(prior), names, outputs)
    edges = [edge._replace(mode=edge.mode or mode) for edge in given if edge.target is not None]
    marked = {kind: np.zeros((len(outputs), len(names), len(SIGNS)), bool) for kind in MODES}
    for edge in edges:
        signs = slice(None) if edge.sign == "?" else SIGNS.index(edge.sign)
        marked[edge.mode][edge.target, edge.source, signs] = True
    required = np.asarray(marked["required"].any(axis=2))
    allowed = ~marked["forbidden"] & (marked["required"] | ~required[:, :, None])
    if mode == "only" and not given:
        raise InputError("No edge is listed, so none would be allowed.", "prior")
    if any((edge.mode or mode) == "only" for edge in given):
        allowed &= marked["only"] | marked["required"] | marked["favoured"]
    for edge in edges:
        if edge.mode == "required" and not allowed[edge.target, edge.source, :2].any():
            raise InputError(f"Line {edge.line}: this edge is required and forbidden.", "prior")
        if edge.mode == "required" and edge.sign != "?":
            opposite = edge._replace(sign="+-"[edge.sign == "+"])[:4]
            if any(other[:4] == opposite for other in edges if other.source == edge.source):
                raise InputError(
                    f"Line {edge.line}: this edge is required with both signs.", "prior"
                )
    for name, count in zip(outputs, required.sum(axis=1), strict=True):
        if count > MOST_INPUTS[levels]:
            raise InputError(
                f"{name} has {count} required regulators, but a rule on {levels} levels can have "
                f"at most {MOST_INPUTS[levels]}.",
                "prior",
            )
    notices = []
    if edges:
        kinds = [f"{count:,} {_KINDS[m]}" for m, count in Counter(e.mode for e in edges).items()]
        signed = sum(edge.sign != "?" for edge in edges)
        notices.append(f"Known edges: {listing(kinds)}; {signed or 'none'} with a sign.")
    if unused := len(given) - len(edges):
        notices.append(f"Not used, as the target is no output: {count_of(unused, 'known edge')}.")
    if bare := [name for name, row in zip(outputs, allowed, strict=True) if not row.any()]:
        notices.append(f"No edge is allowed into {listing(bare, 32)}, so no rule can use an input.")
    return Knowledge(allowed * np.where(marked["favoured"], FAVOUR, 1.0), required), notices
