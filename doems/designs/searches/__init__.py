"""The searches for a design that identifies given interactions."""
