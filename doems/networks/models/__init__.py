"""The models of a network: each is fitted to data, and gives edges and predictions."""
