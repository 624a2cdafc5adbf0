"""Factors with their own levels: their space of settings, and both as users type them."""
