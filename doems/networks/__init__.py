"""From noisy measurements to a probable network, and to the experiments that would test it."""

from doems.networks.constraints import MAX_BATCH
from doems.networks.infer import infer
from doems.networks.infer_result import Inference, Regulation
from doems.networks.models.choosing import MODELS
from doems.networks.nodes import InferredNode
from doems.networks.plan import Plan
from doems.networks.priors import (
    MODES,
    PriorFile,
    PriorLike,
    embedded,
    lists_edges,
    names_a_file,
    node_names,
)
from doems.networks.reproduction import reproduction
from doems.networks.screen import screen
from doems.networks.simulation import Simulation

__all__ = [
    "MAX_BATCH",
    "MODELS",
    "MODES",
    "Inference",
    "InferredNode",
    "Plan",
    "PriorFile",
    "PriorLike",
    "Regulation",
    "Simulation",
    "embedded",
    "infer",
    "lists_edges",
    "names_a_file",
    "node_names",
    "reproduction",
    "screen",
]
