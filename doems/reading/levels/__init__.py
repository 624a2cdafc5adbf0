"""From cells to levels."""
