"""The Select page and its plots."""
