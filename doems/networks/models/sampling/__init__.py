"""Sampling whole networks, and resampling rows."""
