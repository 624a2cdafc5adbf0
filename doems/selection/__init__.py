"""Select: the terms behind a measured response, predictions, and the runs that settle the model."""

from doems.selection.coding import Coding
from doems.selection.effects import Effect
from doems.selection.figures import HalfNormal, Interaction
from doems.selection.model import LIKELY
from doems.selection.plan import MAX_PLANNED, RunPlan
from doems.selection.prediction import GOALS, Prediction, Predictions
from doems.selection.result import Selection, details_of
from doems.selection.select import select
from doems.selection.validation import Validation
from doems.selection.wording import figure_text, interval_text, setting_text
from doems.selection.worksheet import FEWEST_RUNS

__all__ = [
    "FEWEST_RUNS",
    "GOALS",
    "LIKELY",
    "MAX_PLANNED",
    "Coding",
    "Effect",
    "HalfNormal",
    "Interaction",
    "Prediction",
    "Predictions",
    "RunPlan",
    "Selection",
    "Validation",
    "details_of",
    "figure_text",
    "interval_text",
    "select",
    "setting_text",
]
