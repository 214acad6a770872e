"""Cells to numbers, weights, dates and months."""
