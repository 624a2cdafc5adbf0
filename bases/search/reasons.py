"""Why a query finds nothing."""

from collections.abc import Iterator

import numpy as np

from bases.search.criteria import Criteria
from bases.search.matches import Matches
from bases.search.members import MemberFilter
from doems import Monomial, MonomialSet
from doems.algebra import largest_divisors
from doems.fans import with_divisors
from doems.limits import MAX_M
from doems.wording import count_of, listing


def reasons_for_no_match(matches: Matches) -> list[str]:
    """Each is enough by itself. There is none if the filters merely happen not to meet."""
    criteria = matches.criteria
    reasons = [*_sizes_of_data(criteria), *_terms(criteria), *_leading_terms(criteria)]
    counts = criteria.num_bases
    if criteria.staircase and counts and 1 not in counts:
        reasons.append("A class that holds a staircase has a single basis.")
    return reasons or list(_beyond_the_slices(matches))


def _sizes_of_data(criteria: Criteria) -> Iterator[str]:
    needs = {"That basis needs": criteria.basis, "That family has": criteria.family}
    needs["That data set has"] = criteria.dataset
    if len(criteria.classes) > bool(criteria.dataset):
        needs["That class has"] = criteria.classes[-1]
    sizes = {subject: len(given) for subject, given in needs.items() if given}
    if sizes and not criteria.sizes_of_data:
        yield " ".join(f"{subject} m = {size}." for subject, size in sizes.items())
    elif len(set(criteria.classes)) > 1:
        yield "That data set is not in that class."


def _terms(criteria: Criteria) -> Iterator[str]:
    p, most = criteria.p, max(criteria.sizes_of_data, default=MAX_M)
    asked = (criteria.basis, criteria.monomials, criteria.always, criteria.full_rank)
    for terms in filter(None, asked):
        if too_high := [term for term in terms if max(term) >= p]:
            yield f"No model holds {too_high[0]}: with {p} levels, every power is below {p}."
        elif with_divisors(terms, most=most) is None:
            needed = with_divisors(terms, most=MAX_M)
            size = f"m = {len(needed)} or more" if needed else f"m above {MAX_M}"
            yield f"A model with {listing(terms)} holds every divisor too, so it needs {size}."
    if criteria.basis and (absent := sorted(set(criteria.always or ()) - set(criteria.basis))):
        yield f"That basis lacks {absent[0]}, which is asked of every basis."


def _leading_terms(criteria: Criteria) -> Iterator[str]:
    terms, p = criteria.leading_terms or MonomialSet(), criteria.p
    for term in terms:
        divisors = [d for d in terms if d != term and all(map(int.__le__, d, term))]
        if not any(term):
            yield "1 is in every basis, so it is never a leading term."
        elif any(max(divisor) >= p for divisor in largest_divisors(term)):
            powers = Monomial(p * (i == np.argmax(term)) for i in range(len(term)))
            yield f"{term} is never a minimal leading term, since no basis holds {powers}."
        elif divisors:
            yield f"{divisors[0]} divides {term}, so they are not both minimal leading terms."


def _beyond_the_slices(matches: Matches) -> Iterator[str]:
    criteria, indexes = matches.criteria, matches.indexes
    if not indexes:
        return
    if criteria.num_bases:
        most = max(int(index.num_bases.max()) for index in indexes)
        if most < criteria.num_bases[0]:
            yield f"No class here has more than {count_of(most, 'basis')}."
    if criteria.size:
        sizes = sorted({size for index in indexes for size in np.unique(index.sizes).tolist()})
        if not any(size in criteria.size for size in sizes):
            yield f"The only sizes of classes here are {listing(sizes, most=12)}."
    if criteria.groebner and not criteria.dataset:
        zeros = int(MemberFilter(criteria).allowed.sum())
        if zeros < indexes[0].slice.m:
            yield (
                "A Gröbner basis vanishes on its data set, and those polynomials vanish at only "
                f"{count_of(zeros, 'point')}."
            )
