"""The questions that users ask of their own data. Each returns one result object."""

from doems.workbench.analysis import Analysis, analyze, listed_cones, wanting_advice
from doems.workbench.candidates import Candidate
from doems.workbench.designs.design import Designs, design
from doems.workbench.fitting.fit import fit
from doems.workbench.fitting.result import Edge, Fit, NodeFit, inputs_to_predict
from doems.workbench.interactions.advice import POINTS_NAMED, Advice
from doems.workbench.interactions.checks import modulo_note
from doems.workbench.interactions.listing import up_to_text
from doems.workbench.next_experiment import NextExperiments, next_experiments

__all__ = [
    "POINTS_NAMED",
    "Advice",
    "Analysis",
    "Candidate",
    "Designs",
    "Edge",
    "Fit",
    "NextExperiments",
    "NodeFit",
    "analyze",
    "design",
    "fit",
    "inputs_to_predict",
    "listed_cones",
    "modulo_note",
    "next_experiments",
    "up_to_text",
    "wanting_advice",
]
