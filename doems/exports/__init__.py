"""Results as files for other programs. A user's names stay text in each of them."""

from doems.exports.analysis_formats import ANALYSIS_FORMATS
from doems.exports.fitted import fit_network
from doems.exports.formats import Format, json_text
from doems.exports.gfan import gfan_input
from doems.exports.inferred import inferred_network, plan_sheet
from doems.exports.macaulay2 import fan_script
from doems.exports.network import Network
from doems.exports.network_formats import NETWORK_FORMATS, formats_for
from doems.exports.regression_scripts import r_formula
from doems.exports.selection_formats import SELECTION_FORMATS
from doems.exports.spreadsheet import csv_text, sheet_text
from doems.exports.wiring import (
    FAINTEST,
    GRAPHVIZ_LOCK,
    MOST_FITTED_EDGES,
    drawn_edges,
    neighbourhood,
    opening_part,
    wiring_svg,
)

__all__ = [
    "ANALYSIS_FORMATS",
    "FAINTEST",
    "GRAPHVIZ_LOCK",
    "MOST_FITTED_EDGES",
    "NETWORK_FORMATS",
    "SELECTION_FORMATS",
    "Format",
    "Network",
    "csv_text",
    "drawn_edges",
    "fan_script",
    "fit_network",
    "formats_for",
    "gfan_input",
    "inferred_network",
    "json_text",
    "neighbourhood",
    "opening_part",
    "plan_sheet",
    "r_formula",
    "sheet_text",
    "wiring_svg",
]
