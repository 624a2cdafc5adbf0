"""Logical rules: how they are held, worded and expected. Every model states its nearest ones."""
