"""A grid to a table with known columns and values."""
