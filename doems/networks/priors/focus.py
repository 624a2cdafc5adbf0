"""The outputs and edges that a plan should be about."""

import re

from doems.algebra import Names
from doems.arguments import known_name
from doems.errors import InputError
from doems.networks.priors.files import PriorLike, documents_in
from doems.networks.priors.known_edges import typed_edges


def focus_from(focus: PriorLike | None, names: Names, outputs: Names) -> dict[int, tuple[int, ...]]:
    """The outputs that matter, each with the sources that matter, or with none for all of it."""
    lines = [] if focus is None else [line for text in documents_in(focus) for line in text.lines]
    whole, edges = set(), []
    for line in lines:
        parts = [line] if not isinstance(line, str) or line in outputs else re.split("[,;]", line)
        for part in (part for part in parts if str(part).strip()):
            if isinstance(part, str) and part.strip() in outputs:
                whole.add(outputs.index(part.strip()))
            elif isinstance(part, str) and not re.search(r"[>→|⊣]| (activ|inhib|regul)", part):
                whole |= {outputs.index(known_name(w, outputs, "output")) for w in part.split()}
            else:
                edges.append(part)
    wanted: dict[int, tuple[int, ...]] = {}
    for number, (source, target) in enumerate(typed_edges(edges, names, outputs), 1):
        if target not in outputs:
            raise InputError(f"The target of edge {number} is no output.")
        output = outputs.index(target)
        wanted[output] = tuple({*wanted.get(output, ()), names.index(source)})
    wanted |= dict.fromkeys(whole if wanted or whole else range(len(outputs)), ())
    return dict(sorted(wanted.items()))
