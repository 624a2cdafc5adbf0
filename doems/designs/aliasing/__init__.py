"""What least squares makes of a design: its aliases, defining relation and correlations."""
