"""A sparse Bayesian regression on columns of numbers. It knows no table and no network."""

from doems.regression.posterior import Posterior
from doems.regression.predictive import Predictive
from doems.regression.prior import Prior
from doems.regression.regress import regress

__all__ = ["Posterior", "Predictive", "Prior", "regress"]
