"""Forgiving readers for typed notation."""
