"""What an output's min-sets, which are exact, say of its likeliest rule."""

from typing import Any

from doems import Inference
from doems.algebra import Names, variables_of
from doems.fitting import regulators_text
from doems.limits import MAX_N
from doems.networks import InferredNode
from doems.wording import listing, rows_text

_SETS_SHOWN = 6


def has_cross_check(found: Inference) -> bool:
    """Exact statements about levels mean little where the levels are arbitrary."""
    return found.at_levels and len(found.variables) <= MAX_N


def cross_check_context(found: Inference) -> dict[str, Any]:
    if not has_cross_check(found):
        return {}
    inputs = {node.name: inputs_of(node, found.variables) for node in found.nodes}
    return {
        "cross_checks": [_node_context(node, found.variables) for node in found.nodes],
        "regulators": regulators_text(inputs),
    }


def _node_context(node: InferredNode, variables: Names) -> dict[str, Any]:
    sets, signed = node.minimal_sets or (), node.signed_minimal_sets or ()
    return {
        "node": node,
        # As text, because templates call whatever is callable.
        "polynomials": [str(rule.polynomial) for rule in node.rules],
        "cross_check": cross_check(node, variables),
        "sets": [(names, regulators_text({node.name: names})) for names in sets[:_SETS_SHOWN]],
        "more_sets": len(sets) > _SETS_SHOWN or not node.minimal_sets_complete,
        "signed": signed[:_SETS_SHOWN],
        "more_signed": len(signed) > _SETS_SHOWN or not node.signed_minimal_sets_complete,
    }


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
