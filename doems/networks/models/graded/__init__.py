"""The model for measurements that vary by degrees: one sparse regression for each node."""
