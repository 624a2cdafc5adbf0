"""Which classes and data sets of each slice meet the criteria."""

from dataclasses import dataclass
from functools import cached_property

from bases.index import AnyIndex, Index, held_slices, load_indexes
from bases.search.by_classes import match_classes
from bases.search.by_families import match_families
from bases.search.criteria import Criteria
from bases.search.found import SliceMatches
from bases.search.members import MemberFilter
from doems.algebra import as_array, encode, range_texts
from equivclasses.planning import could_be_stored


@dataclass(frozen=True)
class Matches:
    """`missing` are the values of m that were asked for but are not built."""

    criteria: Criteria
    indexes: list[AnyIndex]  # of the slices that were searched
    slices: list[SliceMatches]  # what was found in each
    missing: list[int]

    @property
    def nothing_built(self) -> bool:
        return bool(self.missing) and not self.slices

    @property
    def missing_text(self) -> str:
        return ", ".join(range_texts(self.missing))

    @cached_property
    def _too_large(self) -> set[int]:
        return {m for m in self.missing if not could_be_stored(self.criteria.p, self.criteria.n, m)}

    @property
    def build_commands(self) -> list[str]:
        p, n = self.criteria.p, self.criteria.n
        possible = [m for m in self.missing if m not in self._too_large]
        return [f"doems precompute -p {p} -n {n} -m {m}" for m in range_texts(possible)]

    @property
    def too_large_text(self) -> str:
        return ", ".join(range_texts(sorted(self._too_large)))


def search(criteria: Criteria) -> Matches:
    wanted = criteria.sizes_of_data
    space = criteria.p, criteria.n
    held = {s: digest for s, digest in held_slices().items() if (s.p, s.n) == space}
    indexes = load_indexes({s: digest for s, digest in held.items() if s.m in wanted})
    built = {slice_.m for slice_ in held}
    member_filter = MemberFilter(criteria)
    return Matches(
        criteria=criteria,
        indexes=indexes,
        slices=[_match(index, member_filter) for index in indexes],
        missing=[m for m in wanted if m not in built],
    )


def _match(index: AnyIndex, member_filter: MemberFilter) -> SliceMatches:
    if isinstance(index, Index):
        return match_classes(index, member_filter)
    criteria = member_filter.criteria
    if named := criteria.family or next(iter(criteria.classes), None):
        entry = index.family_with(encode(as_array(named), criteria.p))
        return match_classes(index.classes_of(entry), member_filter)
    return match_families(index, member_filter)
