"""Model bases: the walk, its cones, and their Gröbner bases."""

from doems.fans.buchberger_moller import buchberger_moller
from doems.fans.cones import Cone
from doems.fans.fan import Fan, bases_holding, basis_table, basis_under, fan, metered_fan
from doems.fans.full_rank import (
    FullRankModels,
    degree_of,
    full_rank_models,
    has_full_rank,
    with_divisors,
)
from doems.fans.geometry import cone_rays, fan_walls
from doems.fans.groebner import groebner_texts
from doems.fans.interactions import (
    Status,
    Statuses,
    Views,
    ambiguity_after,
    every_or_some,
    in_a_basis,
    nodes_of,
    settle,
)
from doems.fans.walking import Walked, probe, walk
from doems.fans.writing import (
    cone_dict,
    first_polynomials,
    is_written_whole,
    polynomial_texts,
    quickly_written,
    write_costly_polynomials,
)

__all__ = [
    "Cone",
    "Fan",
    "FullRankModels",
    "Status",
    "Statuses",
    "Views",
    "Walked",
    "ambiguity_after",
    "bases_holding",
    "basis_table",
    "basis_under",
    "buchberger_moller",
    "cone_dict",
    "cone_rays",
    "degree_of",
    "every_or_some",
    "fan",
    "fan_walls",
    "first_polynomials",
    "full_rank_models",
    "groebner_texts",
    "has_full_rank",
    "in_a_basis",
    "is_written_whole",
    "metered_fan",
    "nodes_of",
    "polynomial_texts",
    "probe",
    "quickly_written",
    "settle",
    "walk",
    "with_divisors",
    "write_costly_polynomials",
]
