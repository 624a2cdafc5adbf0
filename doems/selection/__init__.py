"""Select: the terms behind a measured response, predictions, and the runs that settle the model."""

from doems.selection.effects import Effect
from doems.selection.plan import MAX_PLANNED, RunPlan
from doems.selection.prediction import GOALS, Prediction, Predictions
from doems.selection.result import Selection
from doems.selection.select import select

__all__ = [
    "GOALS",
    "MAX_PLANNED",
    "Effect",
    "Prediction",
    "Predictions",
    "RunPlan",
    "Selection",
    "select",
]
