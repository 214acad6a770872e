"""A grid to a table."""
