"""A measured response, such as a yield, is no element of a finite field."""

from doems.errors import InputError
from doems.reading import Experiments, measured_responses, records_in
from doems.wording import listing

# Up to this p, whole numbers could as well be the levels of a node.
_LARGEST_PLAUSIBLE_P = 7


def check_responses(experiments: Experiments) -> list[str]:
    """Refuse a response that would be read as levels. One that the user cut gets a notice."""
    responses, records = measured_responses(experiments), records_in(experiments)
    if not responses:
        return []
    found = f"{listing(responses)} {'look' if responses[1:] else 'looks'} like a measurement"
    offer = "Select finds which terms move it, with their sizes, and plans the next runs."
    cut = dict(records.cuts)
    as_levels = [name for name in responses if name in experiments.outputs and name not in cut]
    is_implausible = records.p > _LARGEST_PLAUSIBLE_P and not records.is_p_given
    if not experiments.outputs or (as_levels and is_implausible):
        raise InputError(
            f"{found}, and Fit is for outputs at a few levels. {offer} To fit it here all the "
            "same, name it in “outputs” and cut it into levels with “discretise”."
        )
    return [f"{found}, of which Fit sees only a few levels. {offer}"]
