"""Pages for the user's own data."""
