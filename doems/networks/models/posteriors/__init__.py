"""Each output's posterior over its rules."""
