"""Model bases: the walk, its cones, and their Gröbner bases."""

from doems.fans.buchberger_moller import buchberger_moller
from doems.fans.cones import Cone, first_polynomials
from doems.fans.fan import Fan, bases_holding, basis_table, basis_under, fan, metered_fan
from doems.fans.groebner import groebner_texts
from doems.fans.walking import Walked, probe, walk
from doems.fans.writing import cone_dict, quickly_written

__all__ = [
    "Cone",
    "Fan",
    "Walked",
    "bases_holding",
    "basis_table",
    "basis_under",
    "buchberger_moller",
    "cone_dict",
    "fan",
    "first_polynomials",
    "groebner_texts",
    "metered_fan",
    "probe",
    "quickly_written",
    "walk",
]
