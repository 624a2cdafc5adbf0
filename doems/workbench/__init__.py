"""The questions that users ask of their own data. Each returns one result object."""

from doems.workbench.analysis import Analysis, analyze, listed_cones, wanting_advice
from doems.workbench.candidates import Candidate
from doems.workbench.designs.design import Designs, design
from doems.workbench.factors.sheets import run_sheet
from doems.workbench.factors.space import Space
from doems.workbench.factors.typed import factors_text
from doems.workbench.factors.unpacking import Given, unpack
from doems.workbench.interactions.additions import POINTS_NAMED, Advice
from doems.workbench.interactions.checks import logical_p, modulo_note
from doems.workbench.interactions.listing import up_to_text
from doems.workbench.networks.constraints import MAX_BATCH
from doems.workbench.networks.infer import infer
from doems.workbench.networks.infer_result import Inference, Regulation
from doems.workbench.networks.nodes import InferredNode
from doems.workbench.networks.plan import Plan
from doems.workbench.networks.screen import screen
from doems.workbench.networks.simulation import Simulation
from doems.workbench.next_experiment import NextExperiments, next_experiments
from doems.workbench.priors import MODES, PriorFile, embedded, names_a_file, node_names
from doems.workbench.regression.correlations import Correlations

__all__ = [
    "MAX_BATCH",
    "MODES",
    "POINTS_NAMED",
    "Advice",
    "Analysis",
    "Candidate",
    "Correlations",
    "Designs",
    "Given",
    "Inference",
    "InferredNode",
    "NextExperiments",
    "Plan",
    "PriorFile",
    "Regulation",
    "Simulation",
    "Space",
    "analyze",
    "design",
    "embedded",
    "factors_text",
    "infer",
    "listed_cones",
    "logical_p",
    "modulo_note",
    "names_a_file",
    "next_experiments",
    "node_names",
    "run_sheet",
    "screen",
    "unpack",
    "up_to_text",
    "wanting_advice",
]
