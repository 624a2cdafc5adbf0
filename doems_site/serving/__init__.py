"""What keeps the server responsive: slots, refusals, downloads and static files."""
