"""DoEMS: linking design of experiments and model selection.

The names in `__all__` are the public API. Submodules are internal and may change.
"""

from doems.algebra import GroebnerBasis, Monomial, MonomialSet, PointSet, Polynomial
from doems.budget import Budget
from doems.classes import (
    EquivalenceClass,
    LinearShift,
    equivalence_class,
    find_shift,
    linear_shift_matrix,
)
from doems.designs import Analysis, Designs, NextExperiments, analyze, design, next_experiments
from doems.enumeration import class_count
from doems.errors import InputError, OutOfBudgetError
from doems.fans import Cone, Fan, buchberger_moller, fan
from doems.fitting import Fit, fit
from doems.networks import Inference, Plan, Simulation, infer, screen
from doems.reading import Experiments, parse_experiments, read_experiments
from doems.selection import Selection, select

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
    "Inference",
    "InputError",
    "LinearShift",
    "Monomial",
    "MonomialSet",
    "NextExperiments",
    "OutOfBudgetError",
    "Plan",
    "PointSet",
    "Polynomial",
    "Selection",
    "Simulation",
    "analyze",
    "buchberger_moller",
    "class_count",
    "design",
    "equivalence_class",
    "fan",
    "find_shift",
    "fit",
    "infer",
    "linear_shift_matrix",
    "next_experiments",
    "parse_experiments",
    "read_experiments",
    "screen",
    "select",
]
