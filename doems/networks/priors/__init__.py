"""What the user knows beforehand: lists of edges, and whole models.

`files` turns whatever was given into lines. `edge_lists` reads a list from them, and `boolnet` or
`sbml_qual` a model. `paths` and `reduction` put these in terms of the table's nodes, and
`known_edges` gathers the result as a `Prior`. `dynamics` runs a whole model.
"""

from doems.networks.priors.databases import lists_edges
from doems.networks.priors.dynamics import Dynamics
from doems.networks.priors.embedding import embedded
from doems.networks.priors.files import PriorFile, PriorLike, names_a_file
from doems.networks.priors.focus import focus_from
from doems.networks.priors.known_edges import Prior, model_in, node_names, read_prior
from doems.networks.priors.model import Model
from doems.networks.priors.paths import KnownEdge
from doems.networks.priors.reduction import ModelRule
from doems.networks.priors.relations import MODES

__all__ = [
    "MODES",
    "Dynamics",
    "KnownEdge",
    "Model",
    "ModelRule",
    "Prior",
    "PriorFile",
    "PriorLike",
    "embedded",
    "focus_from",
    "lists_edges",
    "model_in",
    "names_a_file",
    "node_names",
    "read_prior",
]
