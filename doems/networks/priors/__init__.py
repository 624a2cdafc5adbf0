"""What is known beforehand: `sources` → a list's edges or a `model` → `paths` → `Prior`."""

from doems.networks.priors.edge_lists import MODES
from doems.networks.priors.embedding import embedded
from doems.networks.priors.files import PriorFile, PriorLike, names_a_file
from doems.networks.priors.focus import focus_from
from doems.networks.priors.known_edges import Prior, node_names, read_prior
from doems.networks.priors.reduction import ModelRule

__all__ = [
    "MODES",
    "ModelRule",
    "Prior",
    "PriorFile",
    "PriorLike",
    "embedded",
    "focus_from",
    "names_a_file",
    "node_names",
    "read_prior",
]
