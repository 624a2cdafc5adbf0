"""All classes of a slice (p, n, m), for the catalogue and the census.

Points, and monomials with exponents below p, are both held as their numbers in Z_p^n.
"""

from doems.enumeration.census import SliceCensus, slice_census
from doems.enumeration.counting import class_bound, class_count, size_factor
from doems.enumeration.estimate import mean_num_bases
from doems.enumeration.families import first_of_families, places_among, slice_families
from doems.enumeration.ranks import RankTest
from doems.enumeration.runner import Runner, open_executor
from doems.enumeration.scanning import Runs, count_holders, from_bits, to_bits
from doems.enumeration.slices import Classes, all_members, classify, slice_classes, slice_fans
from doems.enumeration.symmetries import (
    MAX_TABLE_ENTRIES,
    check_enumerable,
    renamings_of,
    symmetry,
    uses_renaming,
)

__all__ = [
    "MAX_TABLE_ENTRIES",
    "Classes",
    "RankTest",
    "Runner",
    "Runs",
    "SliceCensus",
    "all_members",
    "check_enumerable",
    "class_bound",
    "class_count",
    "classify",
    "count_holders",
    "first_of_families",
    "from_bits",
    "mean_num_bases",
    "open_executor",
    "places_among",
    "renamings_of",
    "size_factor",
    "slice_census",
    "slice_classes",
    "slice_families",
    "slice_fans",
    "symmetry",
    "to_bits",
    "uses_renaming",
]
