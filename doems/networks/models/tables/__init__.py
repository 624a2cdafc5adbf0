"""The model for many cells that follow no rule: a Bayesian network."""
