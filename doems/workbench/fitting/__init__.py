"""From measured outputs to minimal models."""
