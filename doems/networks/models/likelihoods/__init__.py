"""How likely an output's rows are under a rule: as levels, measurements or counts."""
