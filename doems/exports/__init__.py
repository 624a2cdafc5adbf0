"""Results as files for other programs. A user's names stay text in each of them."""

from doems.exports.formats import ANALYSIS_FORMATS, MODEL_FORMATS, Format, choose_model, json_text
from doems.exports.gfan import gfan_input
from doems.exports.macaulay2 import fan_script
from doems.exports.spreadsheet import csv_text, design_sheet
from doems.exports.wiring import wiring_svg

__all__ = [
    "ANALYSIS_FORMATS",
    "MODEL_FORMATS",
    "Format",
    "choose_model",
    "csv_text",
    "design_sheet",
    "fan_script",
    "gfan_input",
    "json_text",
    "wiring_svg",
]
