"""Which of the table's nodes a prior's name means."""

from collections import defaultdict

from doems.algebra import Names
from doems.identifiers import MISREAD_BY_CELLNOPT, identifiers


def folded_names(nodes: Names) -> dict[str, str]:
    """Each node by its name in any letter case, or by the identifier that exports give it.

    A spelling that would fit two nodes means neither.
    """
    found: dict[str, str] = {}
    exported = identifiers(nodes, MISREAD_BY_CELLNOPT), identifiers(nodes)
    for spellings in (*exported, {name: name for name in nodes}):
        meant = defaultdict(list)
        for name, spelling in spellings.items():
            meant[spelling.casefold()].append(name)
        for spelling, names in meant.items():
            found.pop(spelling, None)
            if len(names) == 1:
                found[spelling] = names[0]
    return found
