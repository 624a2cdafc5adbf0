"""Results as files for other programs. A user's names stay text in each of them."""

from doems.exports.analysis_formats import ANALYSIS_FORMATS
from doems.exports.fitted import fit_network
from doems.exports.formats import Format, json_text
from doems.exports.gfan import gfan_input
from doems.exports.macaulay2 import fan_script
from doems.exports.network import VERBS, Arrow, Network, choose_rules
from doems.exports.network_formats import NETWORK_FORMATS, formats_for
from doems.exports.spreadsheet import csv_text, design_sheet
from doems.exports.wiring import wiring_svg

__all__ = [
    "ANALYSIS_FORMATS",
    "NETWORK_FORMATS",
    "VERBS",
    "Arrow",
    "Format",
    "Network",
    "choose_rules",
    "csv_text",
    "design_sheet",
    "fan_script",
    "fit_network",
    "formats_for",
    "gfan_input",
    "json_text",
    "wiring_svg",
]
