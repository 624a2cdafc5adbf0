"""DoEMS: linking design of experiments and model selection.

The names in `__all__` are the public API. Submodules are internal and may change.
"""

from doems.buchberger_moller import buchberger_moller
from doems.budget import Budget
from doems.classes import EquivalenceClass, equivalence_class, find_shift
from doems.cones import Cone
from doems.enumeration.counting import class_count
from doems.errors import InputError, OutOfBudgetError
from doems.fans import Fan, fan
from doems.monomials import Monomial, MonomialSet
from doems.points import PointSet
from doems.polynomials import GroebnerBasis, Polynomial
from doems.shifts import LinearShift, linear_shift_matrix

__all__ = [
    "Budget",
    "Cone",
    "EquivalenceClass",
    "Fan",
    "GroebnerBasis",
    "InputError",
    "LinearShift",
    "Monomial",
    "MonomialSet",
    "OutOfBudgetError",
    "PointSet",
    "Polynomial",
    "buchberger_moller",
    "class_count",
    "equivalence_class",
    "fan",
    "find_shift",
    "linear_shift_matrix",
]
