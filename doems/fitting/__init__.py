"""From measured outputs to minimal models modulo p."""

from doems.fitting.data import input_levels
from doems.fitting.fit import fit
from doems.fitting.fit_result import Edge, Fit, NodeFit
from doems.fitting.regulators import regulators_text

__all__ = ["Edge", "Fit", "NodeFit", "fit", "input_levels", "regulators_text"]
