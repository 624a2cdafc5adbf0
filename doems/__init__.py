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
from doems.reading.experiments import Experiments, parse_experiments, read_experiments
from doems.shifts import LinearShift, linear_shift_matrix
from doems.workbench.analysis import Analysis, analyze
from doems.workbench.designs.design import Designs, design
from doems.workbench.fitting.fit import fit
from doems.workbench.fitting.result import Fit
from doems.workbench.next_experiment import NextExperiments, next_experiments

__version__ = "1.0.0"
__all__ = [
    "Analysis",
    "Budget",
    "Cone",
    "Designs",
    "EquivalenceClass",
    "Experiments",
    "Fan",
    "Fit",
    "GroebnerBasis",
    "InputError",
    "LinearShift",
    "Monomial",
    "MonomialSet",
    "NextExperiments",
    "OutOfBudgetError",
    "PointSet",
    "Polynomial",
    "analyze",
    "buchberger_moller",
    "class_count",
    "design",
    "equivalence_class",
    "fan",
    "find_shift",
    "fit",
    "linear_shift_matrix",
    "next_experiments",
    "parse_experiments",
    "read_experiments",
]
