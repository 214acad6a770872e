"""Strict reading: a table and its layout in, validated rows out. Nothing here chooses a column."""
