"""What an output's min-sets, which are exact, say of its likeliest rule."""

from doems.algebra import Names, variables_of
from doems.networks import InferredNode
from doems.wording import listing, rows_text


def inputs_of(node: InferredNode, variables: Names) -> list[str]:
    return [variables[j] for j in variables_of(node.rules[0].polynomial)]


def cross_check(node: InferredNode, variables: Names) -> str:
    """Min-sets take every cell for right, and rules do not: say so wherever the two differ."""
    sets, inputs, misses = node.minimal_sets, set(inputs_of(node, variables)), node.rules[0].misses
    if sets is None:
        return (
            "Rows with the same setting disagree. The rules allow for such noise; min-sets cannot."
        )
    if not sets:
        return "No min-set was found: too few rows are complete, or the search reached its limit."
    if any(set(members) == inputs for members in sets):
        return "The first rule's inputs are a min-set: they explain the rows, with none to spare."
    if any(set(members) < inputs for members in sets):
        return "Fewer nodes than the first rule's could explain the complete rows, by another rule."
    if misses or node.is_slow:
        why = f"puts {rows_text(misses)} down to error" if misses else "lets it answer late"
        return f"The first rule {why}. Min-sets allow for no such thing, and so use other nodes."
    if node.in_all_minimal_sets and (extra := sorted(set(node.in_all_minimal_sets) - inputs)):
        return f"The rules allow for noise. With none, {listing(extra)} would be needed too."
    return "Other sets of nodes would explain the complete rows too."
