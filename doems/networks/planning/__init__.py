"""Choosing a batch of experiments that tells the likely rules apart."""
