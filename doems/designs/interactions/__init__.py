"""What an analysis says about each interaction: its status, and what would improve it."""
