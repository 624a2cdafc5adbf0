"""The questions that users ask of their own data. Each returns one result object."""

from doems.workbench.networks.constraints import MAX_BATCH
from doems.workbench.networks.infer import infer
from doems.workbench.networks.infer_result import Inference, Regulation
from doems.workbench.networks.nodes import InferredNode
from doems.workbench.networks.plan import Plan
from doems.workbench.networks.screen import screen
from doems.workbench.networks.simulation import Simulation
from doems.workbench.priors import MODES, PriorFile, embedded, names_a_file, node_names

__all__ = [
    "MAX_BATCH",
    "MODES",
    "Inference",
    "InferredNode",
    "Plan",
    "PriorFile",
    "Regulation",
    "Simulation",
    "embedded",
    "infer",
    "names_a_file",
    "node_names",
    "screen",
]
