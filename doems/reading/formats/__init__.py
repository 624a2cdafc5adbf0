"""Formats that are recognised by their signatures, and so need no guess."""
