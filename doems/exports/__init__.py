"""Results as files for other programs. A user's names stay text in each of them."""

from doems.exports.analysis_formats import ANALYSIS_FORMATS
from doems.exports.formats import Format, json_text
from doems.exports.gfan import gfan_input
from doems.exports.macaulay2 import fan_script
from doems.exports.model_formats import MODEL_FORMATS, choose_model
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
