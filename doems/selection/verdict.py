"""The answer in one sentence, and what the runs cannot say."""

from collections.abc import Sequence

import numpy as np

from doems.reading import routine
from doems.regression import MAX_MODEL_COLUMNS
from doems.selection.aliases import NOTABLE, AliasGroup
from doems.selection.model import LIKELY, SURE, Model
from doems.selection.validation import Validation
from doems.wording import count_of, listing, percent

_NAMED = 8
_GROUPS_TOLD = 4

# Below this held-out R², the selected terms explain too little to predict with.
_POOR_R2 = 0.2


def verdict_of(model: Model, groups: Sequence[AliasGroup]) -> tuple[str, bool]:
    """The sentence, and whether it is sure of any term."""
    response, found = model.sheet.modelled, _findings(model, groups)
    ranked = sorted(found, key=lambda finding: -finding[1])
    sure = listing([name for name, chance in found if chance >= SURE], _NAMED)
    likely = listing([name for name, chance in ranked if LIKELY < chance < SURE], _NAMED)
    aliased = any(len(group.rivals) > 1 and group.probability > LIKELY for group in groups)
    end = "; terms in one bracket are exact aliases." if aliased else "."
    if sure:
        more = f", and probably on {likely}" if likely else ""
        return f"{response} depends on {sure}{more}{end}", True
    if likely:
        return f"Nothing is sure yet, but {response} probably depends on {likely}{end}", False
    if not ranked:
        return f"These runs cannot tell what {response} depends on.", False
    name, chance = ranked[0]
    likeliest = f"the likeliest is {name}, at {percent(chance)}"
    return f"No term stands out from the noise in {response}: {likeliest}.", False


def _findings(model: Model, groups: Sequence[AliasGroup]) -> list[tuple[str, float]]:
    """Exact aliases count as one finding, since only the prior could prefer one of them."""
    names = model.terms.names
    found = {
        term: (names[term], float(model.posterior.probability[term]))
        for term in np.flatnonzero(model.informed).tolist()
    }
    for group in (group for group in groups if len(group.rivals) > 1):
        rivals = [found.pop(term)[0] for term in sorted(group.rivals)]
        found[min(group.rivals)] = _either(rivals), group.probability
    return [found[term] for term in sorted(found)]


def _either(names: Sequence[str]) -> str:
    """
    >>> _either(["A·E", "C·H"]), _either("ABCDEF")
    ('(A·E or C·H)', '(A, B, C or another alias)')
    """
    *first, last = names if len(names) <= 4 else [*names[:3], "another alias"]
    return f"({', '.join(first)} or {last})"


def about_aliases(model: Model, groups: Sequence[AliasGroup]) -> list[str]:
    names, notices = model.terms.names, []
    notable = [group for group in groups if group.probability >= NOTABLE]
    serious = [group for group in notable if len(group.rivals) > 1]
    # In a regular fraction the same runs part several groups, and one notice does for those.
    parted_by: dict[str, list[AliasGroup]] = {}
    for group in serious[:_GROUPS_TOLD]:
        parted_by.setdefault(_parting_text(model, group), []).append(group)
    for parting, parted in parted_by.items():
        rivals = [listing([names[term] for term in group.rivals], _NAMED) for group in parted]
        others = "".join(f"; so are {terms}" for terms in rivals[1:])
        chances = listing([percent(group.probability) for group in parted])
        notices.append(
            f"{rivals[0]} are exact aliases{others}. No response on these runs could tell them "
            "apart, so any preference among them is the prior's alone. The chance that one "
            f"matters is {chances}{', in that order' if others else ''}. To part them, {parting}."
        )
    if rest := serious[_GROUPS_TOLD:]:
        leads = listing([names[group.terms[0]] for group in rest])
        notices.append(f"Further terms that may matter have exact aliases too: {leads}.")
    if remote := [group for group in notable if len(group.rivals) == 1]:
        pairs = [" with ".join(names[term] for term in group.terms[:2]) for group in remote]
        notices.append(
            routine(
                "Some terms are exact aliases of terms of higher degree, which the prior takes to "
                f"be rare: {listing(pairs, 3)}."
            )
        )
    return notices


def _parting_text(model: Model, group: AliasGroup) -> str:
    """The first of the runs repeats a row of the table, and the others are told from it."""
    first, *others = map(model.sheet.setting, group.parting)
    changes = (
        listing([f"{name} = {level}" for name, level in run.items() if level != first[name]], 32)
        for run in others
    )
    return f"repeat row {model.sheet.rows[0]} as it is, then with {', then with '.join(changes)}"


def about_factors(model: Model, left_out: Sequence[str]) -> list[str]:
    sheet, terms, notices = model.sheet, model.terms, list[str]()
    varies = np.ptp(sheet.runs, axis=0) > 0
    if constant := [name for name, v in zip(sheet.space.names, varies, strict=True) if not v]:
        notices.append(
            f"The measured runs all have the same level of {listing(constant)}, so they say "
            "nothing of its effect, and predictions take it to have none."
        )
    for degree in (1, 2) if len(sheet.block_names) > 1 else ():
        hidden = [
            name
            for name, monomial, known in zip(
                terms.names, terms.monomials, model.informed, strict=True
            )
            if monomial.degree == degree and not known
        ]
        if hidden:
            notice = (
                f"Confounded with the blocks, so that these runs say nothing of "
                f"{'it' if len(hidden) == 1 else 'them'}: {listing(hidden)}."
            )
            notices.append(notice if degree == 1 else routine(notice))
    if logarithmic := [coding.factor.name for coding in terms.codings if coding.logarithmic]:
        notices.append(
            routine(
                f"The doses of {listing(logarithmic)} were scaled by their logarithm, which fits "
                "better. A dose of 0 counts as one step below the least."
            )
        )
    if left_out:
        notices.append(
            f"There was no room to weigh {count_of(len(left_out), 'term')} of many coefficients: "
            f"{listing(left_out, 3)}."
        )
    if (model.posterior.models @ terms.widths).max() >= MAX_MODEL_COLUMNS:
        notices.append(
            f"Models were limited to {MAX_MODEL_COLUMNS} coefficients, and reached that. More "
            "terms may matter than are listed."
        )
    return notices


def about_validation(model: Model, validation: Validation) -> list[str]:
    if validation.r2 >= _POOR_R2 or not model.selected:
        return []
    return [
        f"Runs that were held out are predicted poorly (R² = {validation.r2_text}), so take the "
        "predictions as rough. More runs would help."
    ]
