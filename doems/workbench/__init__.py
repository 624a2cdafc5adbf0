"""The questions that users ask of their own data. Each returns one result object."""

from doems.workbench.analysis import Analysis, analyze, listed_cones
from doems.workbench.designs.design import Designs, design
from doems.workbench.fitting.fit import fit
from doems.workbench.fitting.result import Edge, Fit, NodeFit, inputs_to_predict
from doems.workbench.next_experiment import NextExperiments, next_experiments

__all__ = [
    "Analysis",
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
    "next_experiments",
]
