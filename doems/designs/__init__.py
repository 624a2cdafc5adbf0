"""Analyze, Next and Design: what a set of runs identifies, and which runs to choose."""

from doems.designs.aliasing.correlations import Correlations
from doems.designs.analysis import Analysis, analyze, listed_cones, wanting_advice
from doems.designs.candidates import Candidate
from doems.designs.design import Designs, design, design_sheet
from doems.designs.factors.sheets import RunSheet, run_sheet
from doems.designs.factors.space import Factor, Level, Space, grid
from doems.designs.factors.typed_levels import factors_text
from doems.designs.factors.unpacking import Given, unpack
from doems.designs.interactions.additions import POINTS_NAMED, Advice
from doems.designs.interactions.checks import logical_p, modulo_note
from doems.designs.interactions.listing import up_to_text
from doems.designs.next_experiment import NextExperiments, next_experiments
from doems.designs.searches.ranking import Design

__all__ = [
    "POINTS_NAMED",
    "Advice",
    "Analysis",
    "Candidate",
    "Correlations",
    "Design",
    "Designs",
    "Factor",
    "Given",
    "Level",
    "NextExperiments",
    "RunSheet",
    "Space",
    "analyze",
    "design",
    "design_sheet",
    "factors_text",
    "grid",
    "listed_cones",
    "logical_p",
    "modulo_note",
    "next_experiments",
    "run_sheet",
    "unpack",
    "up_to_text",
    "wanting_advice",
]
