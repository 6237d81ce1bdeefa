"""Bytes to a grid, and back."""
