"""A sparse Bayesian regression on columns of numbers. It knows no table and no network."""

from doems.regression.posterior import Posterior
from doems.regression.predictive import Predictive, normal_cdf
from doems.regression.prior import Prior
from doems.regression.regress import regress
from doems.regression.sampling import MAX_MODEL_COLUMNS

__all__ = ["MAX_MODEL_COLUMNS", "Posterior", "Predictive", "Prior", "normal_cdf", "regress"]
